import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../../support/lint.js";
import { makeProject, repository, run } from "../../support/project.js";
import { applySuggestion } from "../../support/suggestions.js";
import { ENV, JAVASCRIPT, PYTHON, type Case } from "./cases.js";

const rule = "no-env-read-before-load";
const folderOf = (name: string) => name.replace(/\W+/g, "_");

function projectOf(cases: Record<string, Case>) {
  const files = Object.entries(cases).flatMap(([name, { files }]) =>
    Object.entries({ ".env": ENV, ...files }).map(([file, text]) => [`${folderOf(name)}/${file}`, text]),
  );
  const root = makeProject(Object.fromEntries(files));
  fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"));
  return root;
}

function outcomeOf(output: string, status: number | null) {
  return status !== 0 ? "crashes" : output.trim() === "corner" ? "works" : "goes wrong";
}

function inNode(root: string, names: string[]) {
  return names.map((name) => {
    const { start } = JSON.parse(JAVASCRIPT[name].files["package.json"]).scripts;
    const { stdout, status } = run(path.join(root, folderOf(name)), start.replace(/^tsx/, "node --import tsx"));
    return outcomeOf(stdout, status);
  });
}

function inPython(root: string, names: string[]) {
  const oracle = path.join(repository, "test/oracles/start_programs.py");
  const results = JSON.parse(run(root, `python ${oracle} ${names.map(folderOf).join(" ")}`).stdout);
  return results.map(([output, status]) => outcomeOf(output, status));
}

describe.each([
  { language: "JavaScript", cases: JAVASCRIPT, start: inNode, cured: ["a kept value", "a require above the call"] },
  { language: "Python", cases: PYTHON, start: inPython, cured: ["a subscript", "a config class"] },
])("$language", ({ cases, start, cured }) => {
  const root = projectOf(cases);
  const entries = Object.entries(cases);

  it("reports each early read once, and none of the look-alikes", async () => {
    const found = (await lint(root, { rule })).map(({ file, messageId }) => `${file} ${messageId}`);
    const expected = entries.flatMap(([name, it]) => (it.found ? `${folderOf(name)}/${it.found}` : []));
    expect(found.sort()).toEqual(expected.sort());
  });

  it("agrees with the runtime", () => {
    const confirmed = entries.filter(([, { isUnconfirmed }]) => !isUnconfirmed);
    const names = confirmed.map(([name]) => name);
    const verdictOf = ({ found }: Case) => (!found ? "works" : found.endsWith("crashes") ? "crashes" : "goes wrong");
    expect(start(root, names).map((outcome, position) => [names[position], outcome])).toEqual(
      confirmed.map(([name, it]) => [name, verdictOf(it)]),
    );
  });

  it("suggests a load that cures it", async () => {
    const own = projectOf(Object.fromEntries(cured.map((name) => [name, cases[name]])));
    for (const message of await lint(own, { rule })) applySuggestion(own, message);
    expect(start(own, cured)).toEqual(["works", "works"]);
    expect(await lint(own, { rule })).toEqual([]);
  });
});

it("names the variables, the load and the program, and offers no edit for a load with options", async () => {
  const root = makeProject({
    ".env.example": "HOST=\nNAME=\n",
    "main.js": 'const db = require("./db");\nrequire("dotenv").config({ path: "/etc/shop.env" });\ndb.open();\n',
    "db.js": "exports.host = process.env.HOST;\nexports.name = process.env.NAME.trim();\n",
  });
  expect(await lint(root, { rule })).toEqual([
    {
      file: "db.js",
      line: 2,
      column: 16,
      endLine: 2,
      endColumn: 32,
      ruleId: `hermetic/${rule}`,
      severity: 1,
      messageId: "crashes",
      message:
        "This reads NAME and HOST before main.js:2 loads the env file, so main.js fails to start. " +
        "Load it in the first import of main.js, or read each variable when it is needed.",
    },
  ]);
});
