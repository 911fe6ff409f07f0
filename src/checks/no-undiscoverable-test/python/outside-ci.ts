/** A folder of tests that CI's runner skips, and that only a runner which CI never starts would collect. */
import { posix } from "node:path";
import { wordsIn } from "../../../model/names.js";
import { ciFiles, isCiFile } from "../../../project/ci-files.js";
import { textMatches } from "../../../project/text-search.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { type Workspace } from "../../../project/workspace.js";
import { initOf } from "../../../runners/python/names.js";
import { isInTestFolder } from "../../../loading/python/names.js";
import { usesIn, usesOf } from "../../../loading/python/test-runs/collection.js";
import { definitionsIn, functionsIn, isClass, isTestCase } from "../../../loading/python/test-runs/definitions.js";
import { pythonRuns, runsLoading } from "../../../loading/python/test-runs/runs.js";
import type { Loss, LostTest } from "./lost.js";

/** Ways by which CI could get to another runner unseen. */
const MAY_START_MORE =
  /py\.?test|\b(tox|nox|make|just|task|inv|invoke|fab|poe|hatch|pdm|pipenv run|npm|yarn|docker|podman)\s|^(include|extends):|\btemplate:|\.sh\b|\buses:.*\.ya?ml/m;
/** Such a folder may be kept from CI on purpose. */
const SPECIAL_SUITE =
  /^(e2e|end|integrations?|functional|acceptance|slow|manual|live|external|selenium|browser|smoke|perf\w*|bench\w*|load|stress)$/;

export function findLostInCi(workspace: Workspace, file: string): LostTest[] {
  const others = runsLoading(workspace, file);
  if (others.length === 0 || others.some(({ runner, widen }) => runner !== "pytest" || widen)) return [];
  // pytest needs no `__init__.py`.
  const [miss] = pythonRuns(workspace)
    .filter(({ runner, onlyExcuses, command }) => runner !== "pytest" && !onlyExcuses && !command.opaque)
    .flatMap((run) => {
      const reach = run.reach(file);
      const [obstacle, another] = reach.kind === "missed" ? reach.obstacles : [];
      return obstacle?.cause === "missingInit" && !another && isCiFile(run.command.source) ? { run, obstacle } : [];
    });
  if (!miss) return [];

  // The folder lies in a package of tests that CI does run, and its tests are written for CI's runner.
  const [outermost = ""] = miss.obstacle.create;
  if (miss.obstacle.hidden.length > 0) return [];
  const parent = initOf(posix.dirname(posix.dirname(outermost)));
  if (!isInTestFolder(parent) || !workspace.isFile(parent) || textMatches(workspace, file, /\bpytest\b/)) return [];
  if (wordsIn(posix.dirname(file)).some((word) => SPECIAL_SUITE.test(word))) return [];
  const mayStartOthers = (ci: string) => {
    const text = workspace.read(ci)?.replace(/^\s*#.*/gm, "") ?? "";
    return MAY_START_MORE.test(text) || others.some(({ command }) => text.includes(posix.basename(command.source)));
  };
  if (ciFiles(workspace).some(mayStartOthers)) return [];

  const first = definitionsIn(pythonFacts(workspace, file).body).find(
    (it) =>
      isClass(it) &&
      functionsIn(it.body).some(({ name }) => name.startsWith("test")) &&
      usesIn(workspace, file)
        .get(it)
        ?.some(({ type }) => isTestCase(type)),
  );
  if (!first || usesOf(workspace, first).some(({ run }) => run.runner !== "pytest")) return [];
  const loss: Loss = { cause: "notInCi", source: miss.run.command.source, obstacles: [miss.obstacle] };
  return [{ definition: first, runner: miss.run.title, loss }];
}
