import { beforeAll, describe, expect, it } from "vitest";
import { makeProject } from "../../../support/project.js";
import { CRASHES, LOADS } from "./cases.js";
import { analyse, askNode, essenceOf } from "./support.js";

const real = new Map();

beforeAll(() => {
  const projects = [...Object.values(CRASHES), ...Object.values(LOADS).map(([files]) => files)];
  const outcomes = askNode(projects.map((files) => ({ files, starts: ["main.js"] })));
  projects.forEach((files, position) => real.set(files, outcomes[position]["main.js"]));
});

describe("an error", () => {
  it.each(Object.entries(CRASHES))("names Node's own exception for %s", (_, files) => {
    const essence = (crash) => essenceOf(crash, "tsconfig.json" in files);
    expect(real.get(files)).not.toBeNull();
    expect(analyse(makeProject(files)).errors.map(essence)).toEqual([essence(real.get(files))]);
  });

  it("has the cycle, the copy and the calls as its trace", () => {
    const { errors, warnings } = analyse(makeProject(CRASHES["a destructured copy, used after loading"]));
    expect(errors).toMatchObject([
      {
        start: "Running main.js",
        cycle: "a.js → b.js → a.js",
        trace: ["a.js:1 a.js imports b.js", "b.js:1 a.js has not finished loading", "main.js:2 a.run()", "b.js:2 f"],
      },
    ]);
    expect(warnings).toEqual([]);
  });
});

describe("a program that loads", () => {
  it.each(Object.entries(LOADS))("gets no error for %s", (_, [files, warning]) => {
    const { errors, warnings } = analyse(makeProject(files));
    expect(real.get(files)).toBeNull();
    expect(errors).toEqual([]);
    expect(warnings.map(({ messageId, when, outcome }) => [messageId, when, outcome].join(" "))).toEqual(
      warning ? [expect.stringMatching(warning)] : [],
    );
  });
});
