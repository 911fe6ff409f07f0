import fc from "fast-check";
import { expect, it } from "vitest";
import { rules } from "../../rules/index.js";
import { pythonInterpreter } from "../../src/evaluator/python/interpreter.js";
import { findingsOf } from "../../src/eslint/rule.js";
import { Workspace } from "../../src/project/workspace.js";
import { makeProject, workspaceAt } from "../support/project.js";
import { mutate, mutation, root } from "./mutations.js";

const WATCHED = /^(books\/(forms|left|right|tests\/test_1?[0-4])\.py|(left|right|db\.test|case-[0-4])\.ts)$/;

it("finds after each edit what a fresh workspace finds", () => {
  const live = workspaceAt(root);
  const watched = live.files().filter((file) => WATCHED.test(file));
  const findings = (workspace) =>
    watched.flatMap((file) => Object.values(rules).flatMap((rule) => findingsOf(rule, workspace, file, {})));
  const shared = live.files().filter((file) => /\.(py|[jt]s)$/.test(file) && !/^case-|\/test_/.test(file));
  const edit = fc.record({ file: fc.constantFrom(...watched, ...shared), mutation, isEmptied: fc.boolean() });

  const seen = new Set([JSON.stringify(findings(live))]);
  for (const { file, mutation, isEmptied } of fc.sample(edit, { seed: 3, numRuns: 80 })) {
    const unsaved = { file, text: isEmptied ? "" : mutate(live.disk.read(file), mutation) };
    live.edit(unsaved);
    const fresh = findings(new Workspace(live.disk, {}, unsaved));
    expect(findings(live), JSON.stringify(unsaved)).toEqual(fresh);
    seen.add(JSON.stringify(fresh));
  }
  expect(seen.size).toBeGreaterThan(15);
});

it("loads again only the modules that used what was edited", () => {
  const files = {
    "limits.py": "SIZE = 1\n",
    "user.py": "from limits import SIZE\nDOUBLE = [SIZE]\n",
    "importer.py": "from limits import SIZE\ndef size():\n    return SIZE\n",
  };
  const workspace = workspaceAt(makeProject(files));
  const loads = () => {
    const program = pythonInterpreter(workspace);
    return Object.keys(files).map((file) => program.load(program.layout.moduleOf(file)));
  };
  const before = loads();
  workspace.edit({ file: "limits.py", text: "SIZE = 2\n" });
  expect(loads().map((load, index) => load === before[index])).toEqual([false, false, true]);
});
