import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { makeProject, writeFiles } from "../../support/project.js";
import { commitIn, ecosystem, queries } from "./support.js";

it("counts a bug that its fix takes away, and keeps each first look", () => {
  const root = makeProject({});
  const clone = path.join(root, "clones/acme+shop");
  const before = commitIn(clone, { "a.py": queries("count"), "b.py": queries("count") });
  const fix = commitIn(clone, { "a.py": "VALUE = 0\n" });
  const bugIn = (file: string, fields = {}) => ({
    ...{ repository: "acme/shop", language: "python", rule: "no-import-time-query", description: "It counts." },
    ...{ before, fix, files: [file], filesAfter: [file], isPartialFix: false, ...fields },
  });
  const firstLook = { analyzer: "0123456789", isCaught: false };
  writeFiles(root, {
    "records/bugs/1/cured.json": JSON.stringify(bugIn("a.py", { firstLook })),
    "records/bugs/1/stays.json": JSON.stringify(bugIn("b.py")),
  });

  expect(ecosystem(root, "--bugs --records records --clones clones --record")).toMatchObject({
    status: 0,
    output: [
      "cured no-import-time-query: now caught",
      "stays no-import-time-query: missed",
      "",
      "Batch 1: 0 of 2 at first look, 1 now",
      "  no-import-time-query, python: 0 of 2 at first look, 1 now",
      "",
    ].join("\n"),
  });
  const recorded = (name: string) =>
    JSON.parse(fs.readFileSync(path.join(root, `records/bugs/1/${name}.json`), "utf8"));
  expect(recorded("cured")).toEqual(bugIn("a.py", { firstLook, isCaught: true }));
  expect(recorded("stays")).toEqual(bugIn("b.py", { firstLook: { analyzer: expect.any(String), isCaught: false } }));
});
