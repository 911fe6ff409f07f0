import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { rules } from "../../rules/index.js";
import { findingsOf } from "../../src/eslint/rule.js";
import { Workspace } from "../../src/project/workspace.js";
import { parseJavaScript } from "../../src/syntax/javascript/parse.js";
import { makeProject, run, workspaceAt } from "../support/project.js";
import { mutate, mutation, root } from "./mutations.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const SEED = Number(process.env.FUZZ_SEED ?? 11);

function applied(text, edits) {
  return edits
    .toSorted((a, b) => b.start - a.start || b.end - a.end)
    .reduce((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);
}

it("survives mutated sources and configs, and no fix breaks a file that parsed", () => {
  const saved = workspaceAt(root);
  const sources = saved.files().filter((file) => /\.(py|ts)$/.test(file));
  const configs = saved.files().filter((file) => !/^case-|\/test_|__init__/.test(file));
  const rounds = fc.sample(
    fc.record({
      file: fc.constantFrom(...sources, ...configs),
      mutations: fc.array(mutation, { minLength: 1, maxLength: 3 }),
    }),
    { seed: SEED, numRuns: ROUNDS },
  );
  const pythonEdits = [];

  for (const { file, mutations } of rounds) {
    const text = mutations.reduce(mutate, saved.read(file));
    const workspace = new Workspace(saved.disk, {}, { file, text });
    for (const linted of sources.includes(file) ? [file] : ["books/tests/test_0.py", "db.test.ts"]) {
      let findings;
      expect(
        () => (findings = Object.values(rules).flatMap((rule) => findingsOf(rule, workspace, linted, {}))),
        `${file}:\n${text}`,
      ).not.toThrow();
      const before = workspace.read(linted);
      for (const edits of findings.flatMap(({ fix, suggestions = [] }) => [
        ...(fix ? [fix] : []),
        ...suggestions.map((each) => each.edits),
      ])) {
        const after = applied(before, edits);
        if (linted.endsWith(".py")) pythonEdits.push([before, after]);
        else if (!parseJavaScript(linted, before).syntaxError)
          expect(parseJavaScript(linted, after).syntaxError, after).toBeUndefined();
      }
    }
  }

  expect(pythonEdits.length).toBeGreaterThan(ROUNDS / 20);
  const folder = makeProject({
    "judge.py": `
      import ast, json

      def parses(text):
          try:
              return bool(ast.parse(text))
          except (SyntaxError, ValueError):
              return False

      print(json.dumps([after for before, after in json.load(open("edits.json")) if parses(before) and not parses(after)]))
    `,
  });
  fs.writeFileSync(path.join(folder, "edits.json"), JSON.stringify(pythonEdits));
  expect(JSON.parse(run(folder, "python -W ignore judge.py").stdout)).toEqual([]);
});
