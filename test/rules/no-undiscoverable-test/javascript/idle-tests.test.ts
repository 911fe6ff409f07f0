import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { makeProject, repository, run } from "../../../support/project.js";
import { findings } from "../python/scenario.js";
import { manifest } from "./scenario.js";

/** Each `ran("…")` marks a body. Gives those that the real runner never enters, and the findings. */
async function verdicts(command: string, text: string) {
  const root = makeProject({
    ...manifest(command),
    "a.test.js": `const ran = (name) => console.log("<" + name + ">");\n${text}`,
  });
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"));
  const { status, output } = run(root, `node_modules/.bin/${command}`);
  expect(status, output).toBe(0);
  const idle = [...text.matchAll(/ran\("(.*?)"\)/g)]
    .map(([, name]) => name)
    .filter((name) => !output.includes(`<${name}>`));
  return { idle, messages: (await findings(root)).messages.map(({ message }) => message) };
}

it("finds what Mocha is told of too late, or without its body", async () => {
  const text = `
    before(() => { it("early", () => ran("early")); });
    describe("cart", () => {
      before(() => { it("in a hook", () => ran("in a hook")); });
      it("outer", () => {
        [1].forEach(() => it("inner", () => ran("inner")));
        describe("late", () => it("in a late suite", () => ran("in a late suite")));
        [(title, body) => body()].forEach((it) => it("own", () => ran("own")));
      });
      it("bare"), () => ran("bare");
      it("to do");
      it.skip("off", () => { it("in a skipped test", () => {}); });
    });
  `;
  expect(await verdicts("mocha a.test.js", text)).toEqual({
    idle: ["in a hook", "inner", "bare"],
    messages: [
      "`in a hook` never runs: it is declared while `before` runs, which is too late for Mocha. Move it out, into the suite.",
      "`inner` never runs: it is declared while `outer` runs, which is too late for Mocha. Move it out, into the suite.",
      "`bare` never runs: its function stands after the closing parenthesis, so Mocha gets only a title. Move that parenthesis to the end.",
    ],
  });
});

it.each([
  ["Jest", "jest"],
  ["Vitest", "vitest run --globals --disableConsoleIntercept"],
])("finds a table that %s is never asked to run", async (_, command) => {
  const text = `
    it.each([1])("twice", () => ran("twice"));
    it.each([1], "once", () => ran("once"));
  `;
  expect(await verdicts(command, text)).toEqual({
    idle: ["once"],
    messages: [
      "`once` never runs: `it.each(…)` only makes a function, which nothing calls. Pass the title and the body in a second call.",
    ],
  });
});
