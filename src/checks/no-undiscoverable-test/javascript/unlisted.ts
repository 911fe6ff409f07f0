/** A suite with no runner: the package's scripts run each test file as a program, and one was never added to them. */
import { posix } from "node:path";
import type { Finding } from "../../../model/finding.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { modulesStartedBy } from "../../../project/javascript/started-modules.js";
import { pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { packageCommands } from "../../../runners/javascript/commands.js";
import { documentedRunsOf } from "../../../loading/documented-runs.js";
import { isCopy } from "../../../loading/javascript/copies.js";
import { hasTestSuffix, isNamedAsData, isNamedAsSwitchedOff } from "../../../loading/javascript/names.js";
import { pathMeansDatabase } from "../../../loading/javascript/test-execution/intent.js";
import { runsIndirectly } from "../../../loading/javascript/test-runs/indirect.js";
import { plansAround } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { isCheckedForTypes } from "../../../loading/javascript/type-tests.js";
import { strandedMention } from "../mentions.js";
import { firstTestOf } from "./declarations.js";
import { mayHaveUnknownRunner, packageAround } from "./runs.js";

/** Fewer are single scripts, and no list that was meant to be whole. */
const MIN_LISTED = 3;
const FIRST_ASSERTION = /^[ \t]*(?:await )?(assert(?:\.\w+)*)\(/dm;

function findListed(workspace: Workspace): Set<string> {
  const scripts = packageCommands(workspace).filter(({ scriptName = "" }) => /^test($|[:_-])/.test(scriptName));
  return new Set(scripts.flatMap(({ command }) => modulesStartedBy(workspace, command)).filter(hasTestSuffix));
}

const isReached = (workspace: Workspace, file: string) =>
  plansAround(workspace, file).some((plan) => typeof reachOf(workspace, plan, file) === "string");

export function findUnlisted(workspace: Workspace, file: string): Finding<"unlisted"> | undefined {
  if (!hasTestSuffix(file) || isReached(workspace, file)) return undefined;
  const listed = workspace.get(findListed);
  const folder = posix.dirname(file);
  const tests = [...workspace.entries(folder).keys()]
    .map((name) => pathIn(folder, name))
    .filter((path) => isJavaScript(path) && hasTestSuffix(path));
  const count = tests.filter((path) => listed.has(path)).length;
  if (listed.has(file) || count < Math.max(MIN_LISTED, (tests.length * 2) / 3)) return undefined;

  const { directory } = packageAround(workspace, file);
  const declared = firstTestOf(workspace, file);
  const [start, end] = FIRST_ASSERTION.exec(workspace.read(file) ?? "")?.indices?.[1] ?? [];
  const span = declared?.span ?? (start === undefined || end === undefined ? undefined : { start, end });
  // A file that takes its functions from another runner is not one of these programs.
  if (!span || (declared && declared.api !== "node:test")) return undefined;
  const isMeant =
    isNamedAsSwitchedOff(file) ||
    isNamedAsData(directory, file) ||
    isCopy(workspace, file) ||
    /\b(live|manual|smoke|perf|bench|stress)\b/i.test(posix.basename(file)) ||
    pathMeansDatabase(posix.basename(file));
  const isRun = () =>
    runsIndirectly(workspace, file) ||
    mayHaveUnknownRunner(workspace, file, "node:test", []) ||
    documentedRunsOf(workspace, file).length > 0 ||
    isCheckedForTypes(workspace, file) ||
    strandedMention(workspace, file, file) !== undefined;
  if (isMeant || isRun()) return undefined;
  return { messageId: "unlisted", data: { source: pathIn(directory, "package.json"), count: String(count) }, span };
}
