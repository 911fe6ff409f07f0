/** Helpers or conftests of one name in several folders of tests. In one pytest run, that name means only one of them. */
import { spanOf } from "../../../model/location.js";
import { folderOf, isInside, pathIn } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { conftestHolders, inWalkOrder } from "../../../runners/python/pytest/conftest-order.js";
import { pytestImportOf } from "../../../runners/python/pytest/module-names.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { absoluteModulesIn, demandFrom } from "../../../loading/python/sys-path/outside-imports.js";
import { shownPytestRuns } from "../../../loading/python/test-runs/witnesses.js";
import type { Problem } from "../problem.js";
import { defines, insertionsFor, lacks, membersTaken, topModuleOf, type TopModule } from "./top-module.js";

function importOf(workspace: Workspace, file: string, name: string) {
  return pythonFacts(workspace, file).body.find((each) => absoluteModulesIn(each).includes(name));
}

/** Those of the tests, which all import the name, that get this module. */
function testsGetting(workspace: Workspace, run: PytestRun, own: TopModule, tests: string[]): string[] {
  const { file, name, folder, project } = own;
  if (name === "conftest") {
    if (project.usesOlder("pytest", [8, 1])) return [];
    const holders = conftestHolders(workspace, run, run.conftests, tests);
    return tests.filter((test) => holders.get(test) === file);
  }
  const [first, ...later] = tests;
  if (first === undefined || pytestImportOf(workspace, first)?.folder !== folder) return [];
  if (!insertionsFor(workspace, own).some(({ by }) => by === "runner")) return [];
  const all = inWalkOrder([...run.files]);
  if (demandFrom(workspace, [...run.conftests, ...all.slice(0, all.indexOf(first))], name)) return [];
  // Versions differ on whether a folder's files come before its subfolders.
  return later.filter((test) => !isInside(folder, test) && !isInside(folderOf(test), first));
}

export function sharedHelperName(workspace: Workspace, file: string): Problem | undefined {
  const own = topModuleOf(workspace, file);
  if (own?.kind !== "module" || workspace.entries(own.folder).has("__init__.py")) return undefined;
  const { name } = own;
  for (const run of shownPytestRuns(workspace)) {
    if (run.command.opaque || run.importMode !== "prepend" || run.starts.length !== 1) continue;
    const importers = filesImportingWord(workspace, name).filter((each) => run.files.has(each));
    const tests = inWalkOrder(importers.filter((each) => importOf(workspace, each, name)));
    const meddles = (each: string) => textMatches(workspace, each, /\bsys\.(modules|path)\b/);
    if (tests.length === 0 || [...run.conftests, ...tests].some(meddles)) continue;
    for (const test of testsGetting(workspace, run, own, tests)) {
      const nearest = run.conftests.findLast((each) => isInside(folderOf(each), test));
      const other = name === "conftest" ? nearest : pathIn(folderOf(test), `${name}.py`);
      if (other === undefined || other === file || !workspace.isFile(other)) continue;
      const member = membersTaken(workspace, test, name).find(
        (it) => lacks(workspace, own, it) && defines(workspace, other, it),
      );
      const statement = importOf(workspace, test, name);
      if (member === undefined || !statement) continue;
      const at = { file: test, span: spanOf(statement) };
      return {
        messageId: "sameHelper",
        data: { name, other, member, place: describeLocation(workspace, at) },
        trace: [{ ...at, label: `import ${name}` }],
      };
    }
  }
  return undefined;
}
