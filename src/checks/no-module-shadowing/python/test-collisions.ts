/** Test modules that one pytest run would import under the same name. */
import { posix } from "node:path";
import { isInside } from "../../../project/paths.js";
import { filesImportingWord } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { pytestConfigIn, wordsOf } from "../../../project/python/pytest-config.js";
import { isStandardModule } from "../../../project/python/stdlib.js";
import type { Workspace } from "../../../project/workspace.js";
import { namesLoadedBy } from "../../../libraries/python/known-imports.js";
import { displacedConftests } from "../../../runners/python/pytest/conftest-order.js";
import { pytestImportOf } from "../../../runners/python/pytest/module-names.js";
import type { PytestRun } from "../../../runners/python/pytest/runs.js";
import { absoluteNamesIn, importsIn } from "../../../loading/python/sys-path/outside-imports.js";
import { shownPytestRuns } from "../../../loading/python/test-runs/witnesses.js";
import type { Problem } from "../problem.js";

const LOADED_BY_PYTEST = namesLoadedBy(["pytest", "unittest"]);

/** Any other module that pytest imports may be the project's own, installed in place. */
const isStandardAndLoaded = (name: string) => LOADED_BY_PYTEST.has(name) && isStandardModule(name, undefined);

/** The top-level modules that a run imports, by name. */
function topModulesOf(workspace: Workspace, { files, conftests, doctestFiles }: PytestRun): Map<string, Set<string>> {
  const byName = new Map<string, Set<string>>();
  for (const file of [...conftests, ...files, ...doctestFiles]) {
    const found = pytestImportOf(workspace, file);
    // Pytest forgets a top-level conftest before it imports the next.
    if (found && found.name !== "conftest")
      byName.set(found.name, (byName.get(found.name) ?? new Set()).add(found.top));
  }
  return byName;
}

/** What else needs the name of a package of tests: pytest itself, or the code that those tests import. */
function rivalOf(workspace: Workspace, run: PytestRun, name: string, top: string): string | undefined {
  const holdsTests = [...run.files, ...run.conftests].some((file) => isInside(posix.dirname(top), file));
  if (holdsTests ? LOADED_BY_PYTEST.has(name) : isStandardAndLoaded(name))
    return `the module \`${name}\` that pytest has already imported`;
  const layout = pythonLayout(workspace);
  const tests = layout.moduleOf(top);
  const code = layout.findModule(layout.projectOf(top), name);
  if (!code?.file || code === tests) return undefined;
  const needsCode = (dotted: string) => {
    const [first, member = ""] = dotted.split(".");
    return first === name && layout.submodule(code, member) !== undefined && !layout.submodule(tests, member);
  };
  const isNeeded = filesImportingWord(workspace, name).some(
    (file) => run.files.has(file) && importsIn(workspace, file).flatMap(absoluteNamesIn).some(needsCode),
  );
  return isNeeded ? `${posix.dirname(code.file)}/, which the tests import` : undefined;
}

function findCollisions(workspace: Workspace): Map<string, Problem> {
  const problems = new Map<string, Problem>();
  for (const run of shownPytestRuns(workspace)) {
    // The part of the command that is not known may be what keeps the files apart.
    if (run.command.opaque) continue;
    const namespaces = wordsOf(pytestConfigIn(workspace, run.rootDirectory)?.values.consider_namespace_packages).join(
      "",
    );
    if (run.importMode === "importlib" || /^(true|yes|on|1)$/i.test(namespaces)) continue;
    for (const [conftest, other] of displacedConftests(workspace, run))
      problems.set(conftest, { messageId: "sameDoctestModule", data: { name: "conftest", other } });
    for (const [name, tops] of topModulesOf(workspace, run)) {
      const [first, second] = tops;
      for (const top of tops) {
        if (problems.has(top)) continue;
        const isPackage = top.endsWith("/__init__.py");
        const other = (top === first ? second : first)?.replace(/__init__\.py$/, "");
        const rival = other === undefined && isPackage ? rivalOf(workspace, run, name, top) : undefined;
        const isDoctested = (path = "") => run.doctestFiles.includes(path) && !isPackage;
        if (other && [top, other].some(isDoctested))
          problems.set(top, { messageId: "sameDoctestModule", data: { name, other } });
        else if (other)
          problems.set(top, { messageId: isPackage ? "sameTestPackage" : "sameTestModule", data: { name, other } });
        else if (isDoctested(top) && isStandardAndLoaded(name))
          problems.set(top, { messageId: "doctestModuleTaken", data: { name } });
        else if (rival) problems.set(top, { messageId: "testPackageTaken", data: { name, rival } });
      }
    }
  }
  return problems;
}

export function testCollision(workspace: Workspace, file: string): Problem | undefined {
  return workspace.get(findCollisions).get(file);
}
