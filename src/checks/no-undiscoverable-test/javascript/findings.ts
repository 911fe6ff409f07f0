/** JavaScript and TypeScript files that declare tests, and that no runner collects. */
import { posix } from "node:path";
import type { Finding } from "../../../model/finding.js";
import { TEST_COMMANDS_SOURCE } from "../../../project/commands/index.js";
import { valueAt } from "../../../project/config-files.js";
import { pathsBelow } from "../../../project/file-search.js";
import { isJavaScript, sourcesBeside } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { ancestorsOf, isInside, pathFrom } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { JUDGED_RUNNERS } from "../../../runners/javascript/index.js";
import type { Miss } from "../../../runners/javascript/runner.js";
import { unknownRunnersIn } from "../../../runners/javascript/unknown-runners.js";
import { documentedRunsOf } from "../../../loading/documented-runs.js";
import { isCopy } from "../../../loading/javascript/copies.js";
import { dataFoldersAround, hasTestSuffix, isNamedAsSwitchedOff } from "../../../loading/javascript/names.js";
import { pathMeansDatabase } from "../../../loading/javascript/test-execution/intent.js";
import { runsIndirectly } from "../../../loading/javascript/test-runs/indirect.js";
import { plansAround, type Plan } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { runOf } from "../../../loading/javascript/test-runs/runs.js";
import { isCheckedForTypes } from "../../../loading/javascript/type-tests.js";
import { isTestTemplate } from "../../../loading/templates.js";
import { firstTestOf, type DeclaredTest, type TestApi } from "./declarations.js";
import { freeMatchingName } from "./rename.js";

export type MessageId = Miss["cause"] | "fileName" | "inSource";

export interface LostFile {
  test: DeclaredTest;
  /** The runner that comes nearest to collecting it. */
  runner: string;
  plan: Plan;
  miss: Miss;
  /** A free path in the same folder that the runner would collect. */
  rename?: string;
}

const MAY_DECLARE =
  /(?<![.\w])[fx]?(it|test|specify|describe|suite)(\.\w+)*\s*[(`<]|\b(vitest|mocha|node:test|jest\/globals)\b/;
/** Commands that leave out more test files than this, and more than they name, cannot be how the suite is run. */
const MAX_FORGOTTEN_FILES = 8;
/** The causes, from the nearest miss to the farthest. */
const NEARNESS: Miss["cause"][] = ["shellGlob", "ignored", "filtered", "notRecursive", "pattern", "outside"];

function canRun({ runner: { name } }: Plan, api: TestApi): boolean {
  if (api === "inSource") return name === "vitest";
  if (name === "bun" || name === api) return true;
  return api === "globals" && name !== "playwright" && name !== "ava";
}

const foldersOf = (workspace: Workspace, plan: Plan) => new Set([...runOf(workspace, plan).files].flatMap(ancestorsOf));

function collectsIn(workspace: Workspace, plan: Plan, folder: string): boolean {
  return workspace.getFor(foldersOf, plan).has(folder);
}

/** A `package.json` that only sets the module format starts no package. */
function packageAround(workspace: Workspace, file: string) {
  const packages = npmPackages(workspace);
  return packages.around(file).find(({ name, manifest }) => name ?? manifest.scripts) ?? packages.of("package.json");
}

/** Its tests elsewhere may be for a hosted service, and one that prepares the others must not become one of them. */
function isMisnamedForPlaywright(workspace: Workspace, plan: Plan, file: string): boolean {
  const reach = reachOf(workspace, plan, file);
  if (typeof reach === "string" || reach.cause !== "pattern" || /setup|teardown/i.test(posix.basename(file)))
    return false;
  return collectsIn(workspace, plan, posix.dirname(file));
}

/** A run answers for its own package, for those where it finds tests, and for members with no way to test of their own. */
function answersFor(workspace: Workspace, plan: Plan, file: string): boolean {
  if (plan.isGuess) return false;
  if (plan.runner.name === "playwright") return isMisnamedForPlaywright(workspace, plan, file);
  if (!JUDGED_RUNNERS.includes(plan.runner)) return false;
  const { directory, name = "", manifest } = packageAround(workspace, file);
  if (isInside(directory, plan.home) || plan.collector.rootDirectory === directory) return true;
  const isMember = npmPackages(workspace).linked(posix.join(plan.home, "package.json"), name)?.directory === directory;
  return (isMember && valueAt(manifest, "scripts", "test") === undefined) || collectsIn(workspace, plan, directory);
}

function isSample(workspace: Workspace, file: string, plans: Plan[]): boolean {
  if (
    javascriptLayout(workspace).sourceOf(file) !== undefined ||
    sourcesBeside(file).some((source) => workspace.isFile(source))
  )
    return true;
  const { directory } = packageAround(workspace, file);
  if (isTestTemplate(pathFrom(directory, file)) || isCopy(workspace, file)) return true;
  return dataFoldersAround(directory, file).some(
    (folder) => !plans.some((plan) => isInside(folder, plan.home) || collectsIn(workspace, plan, folder)),
  );
}

function mayHaveUnknownRunner(workspace: Workspace, file: string, api: TestApi, plans: Plan[]): boolean {
  if (plans.some(({ source }) => source === TEST_COMMANDS_SOURCE)) return false;
  for (const folder of ancestorsOf(file)) {
    const kinds = unknownRunnersIn(workspace, folder);
    if (kinds.has("any") || (kinds.has("globals") && (api === "globals" || api === "mocha"))) return true;
    if (plans.some(({ home }) => home === folder)) return false;
  }
  return false;
}

function forgetsMostTests(workspace: Workspace, home: string): boolean {
  const named = pathsBelow(workspace, home).filter((path) => isJavaScript(path) && hasTestSuffix(path));
  const forgotten = named.filter((file) =>
    plansAround(workspace, file).every((plan) => typeof reachOf(workspace, plan, file) === "object"),
  );
  return forgotten.length > Math.max(MAX_FORGOTTEN_FILES, named.length / 2);
}

/** Jest and Vitest take a path only as a filter, where the others load any file that they are given. */
function isRunByHand(workspace: Workspace, file: string, api: TestApi, { cause }: Miss): boolean {
  return documentedRunsOf(workspace, file).some(({ runner, namesFile }) => {
    if (runner === undefined) return api === "node:test";
    if (runner === "jest" || runner === "vitest") return cause === "filtered";
    return namesFile || cause === "outside";
  });
}

function depthOfStart({ collector }: Plan, file: string): number {
  return Math.max(0, ...collector.starts.map((start) => (isInside(start, file) ? start.length : 0)));
}

/** A unit test is not cured by a name that hands it to the end-to-end run. */
function changesKind(file: string, rename: string | undefined): boolean {
  return rename !== undefined && pathMeansDatabase(rename) && !pathMeansDatabase(file);
}

export function findLostFile(workspace: Workspace, file: string): LostFile | undefined {
  const text = workspace.read(file) ?? "";
  if (!MAY_DECLARE.test(text) || /\bcy\.\w+\(/.test(text) || isNamedAsSwitchedOff(file)) return undefined;
  const approaches = plansAround(workspace, file).map((plan) => ({ plan, reach: reachOf(workspace, plan, file) }));
  const reaching = approaches.flatMap(({ plan, reach }) => (typeof reach === "string" ? plan : []));
  const claims = approaches.filter(
    ({ plan, reach }) => typeof reach === "string" && JUDGED_RUNNERS.includes(plan.runner),
  );
  // A runner that loads another's file fails aloud, so the file is not lost.
  if (approaches.length === 0 || claims.some(({ reach }) => reach !== "excluded")) return undefined;
  const test = javascriptLayout(workspace).isOwn(file) ? firstTestOf(workspace, file) : undefined;
  if (!test || reaching.some((plan) => canRun(plan, test.api))) return undefined;
  // The unit tests' config often excludes Playwright's folder, which switches nothing off.
  if (claims.length > 0 && test.api !== "playwright") return undefined;
  const misses = approaches.flatMap(({ plan, reach }) =>
    typeof reach === "object" && canRun(plan, test.api) && answersFor(workspace, plan, file)
      ? { plan, miss: reach }
      : [],
  );
  const plans = misses.map(({ plan }) => plan);
  if (plans.length === 0 || isSample(workspace, file, plans)) return undefined;
  if (mayHaveUnknownRunner(workspace, file, test.api, plans)) return undefined;
  // `import.meta.vitest` is undefined in a file that is only imported.
  if (test.api !== "inSource" && runsIndirectly(workspace, file)) return undefined;

  const [nearest] = misses
    .map((each) => ({
      ...each,
      rename:
        each.miss.cause === "pattern" && test.api !== "inSource"
          ? freeMatchingName(workspace, each.plan, file)
          : undefined,
    }))
    .sort(
      (a, b) =>
        Number(changesKind(file, a.rename)) - Number(changesKind(file, b.rename)) ||
        Number(b.rename !== undefined) - Number(a.rename !== undefined) ||
        NEARNESS.indexOf(a.miss.cause) - NEARNESS.indexOf(b.miss.cause) ||
        depthOfStart(b.plan, file) - depthOfStart(a.plan, file) ||
        Number(b.plan.scriptName === "test") - Number(a.plan.scriptName === "test"),
    );
  if (!nearest) return undefined;
  const { plan, miss, rename } = nearest;
  if (isRunByHand(workspace, file, test.api, miss) || isCheckedForTypes(workspace, file)) return undefined;
  const isChosenByCommand =
    miss.cause === "filtered" || (miss.cause === "outside" && plan.collector.configFile === undefined);
  if (isChosenByCommand && plan.source !== TEST_COMMANDS_SOURCE && workspace.getFor(forgetsMostTests, plan.home))
    return undefined;
  return { test, runner: plan.runner.title, plan, miss, rename };
}

export function findUndiscoverableJavaScriptTests(workspace: Workspace, file: string): Finding<MessageId>[] {
  const lost = findLostFile(workspace, file);
  if (!lost) return [];
  const { test, runner, miss, rename } = lost;
  const name = test.title ?? workspace.read(file)?.slice(test.span.start, test.span.end) ?? "";
  const messageId = test.api === "inSource" ? "inSource" : rename === undefined ? miss.cause : "fileName";
  const data = {
    name: name.replace(/\s+/g, " "),
    runner,
    setting: miss.setting,
    target: `\`${posix.basename(rename ?? "")}\``,
  };
  return [{ messageId, data, span: test.span }];
}
