/** JavaScript and TypeScript files that declare tests, and that no runner collects. */
import { posix } from "node:path";
import type { Finding } from "../../../model/finding.js";
import { TEST_COMMANDS_SOURCE } from "../../../project/commands/index.js";
import { pathsBelow } from "../../../project/file-search.js";
import { isJavaScript, sourcesBeside } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, isInside, pathFrom } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { JUDGED_RUNNERS } from "../../../runners/javascript/index.js";
import type { Miss } from "../../../runners/javascript/runner.js";
import { documentedRunsOf } from "../../../loading/documented-runs.js";
import { isCopy } from "../../../loading/javascript/copies.js";
import { dataFoldersAround, hasTestSuffix, isNamedAsSwitchedOff } from "../../../loading/javascript/names.js";
import { pathMeansDatabase } from "../../../loading/javascript/test-execution/intent.js";
import { runsIndirectly } from "../../../loading/javascript/test-runs/indirect.js";
import { plansAround, type Plan } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { isCheckedForTypes } from "../../../loading/javascript/type-tests.js";
import { isTestTemplate } from "../../../loading/templates.js";
import { firstTestOf } from "./declarations.js";
import { findIdleTests, type IdleCause } from "./idle-tests.js";
import type { DeclaredTest, TestApi } from "./origins.js";
import { answersFor, canRun, collectsIn, mayHaveUnknownRunner, packageAround } from "./runs.js";
import { runsSkipping } from "./skipped-packages.js";
import { freeMatchingName } from "./rename.js";
import { findUnlisted } from "./unlisted.js";

export type MessageId = Miss["cause"] | IdleCause | "fileName" | "inSource" | "noScript" | "unlisted";

export interface LostFile {
  test: DeclaredTest;
  /** The runner that comes nearest to collecting it. */
  runner: string;
  plan: Plan;
  miss: Miss | { cause: "noScript"; setting: string };
  /** A free path in the same folder that the runner would collect. */
  rename?: string;
}

const MAY_DECLARE =
  /(?<![.\w])[fx]?(it|test|specify|describe|suite)(\.\w+)*\s*[(`<]|\b(vitest|mocha|(node|bun):test|jest\/globals)\b|["']ava["']/;
const IMPORTS_VITEST = /^import \{[^}]*\b(it|test)\b[^}]*\} from ["']vitest["']/m;
/** Commands that leave out more test files than this, and more than they name, cannot be how the suite is run. */
const MAX_FORGOTTEN_FILES = 8;
/** The causes, from the nearest miss to the farthest. */
const NEARNESS: Miss["cause"][] = ["shellGlob", "ignored", "filtered", "notRecursive", "pattern", "outside"];

function isSample(workspace: Workspace, file: string, plans: Plan[]): boolean {
  if (
    javascriptLayout(workspace).sourceOf(file) !== undefined ||
    sourcesBeside(file).some((source) => workspace.isFile(source))
  )
    return true;
  const { directory } = packageAround(workspace, file);
  if (isTestTemplate(pathFrom(directory, file)) || isCopy(workspace, file)) return true;
  // Bower installs into any folder, and projects commit what it installs.
  const isInstalled = (folder: string) => !isInside(folder, directory) && workspace.isFile(`${folder}/.bower.json`);
  if (ancestorsOf(file).some(isInstalled)) return true;
  return dataFoldersAround(directory, file).some(
    (folder) => !plans.some((plan) => isInside(folder, plan.home) || collectsIn(workspace, plan, folder)),
  );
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

function inSkippedPackage(workspace: Workspace, file: string, test: DeclaredTest): LostFile | undefined {
  const { plan, setting = "" } = runsSkipping(workspace, file).find((each) => canRun(each.plan, test.api)) ?? {};
  if (!plan || test.api === "inSource" || isSample(workspace, file, [])) return undefined;
  if (dataFoldersAround(".", file).length > 0) return undefined;
  const isRun =
    mayHaveUnknownRunner(workspace, file, test.api, []) ||
    runsIndirectly(workspace, file) ||
    documentedRunsOf(workspace, file).length > 0 ||
    isCheckedForTypes(workspace, file);
  return isRun ? undefined : { test, runner: plan.runner.title, plan, miss: { cause: "noScript", setting } };
}

export function findLostFile(workspace: Workspace, file: string): LostFile | undefined {
  const text = workspace.read(file) ?? "";
  if (!MAY_DECLARE.test(text) || /\bcy\.\w+\(/.test(text) || isNamedAsSwitchedOff(file)) return undefined;
  const approaches = plansAround(workspace, file).map((plan) => ({ plan, reach: reachOf(workspace, plan, file) }));
  const reaching = approaches.flatMap(({ plan, reach }) => (typeof reach === "string" ? plan : []));
  const loading = approaches.filter(
    ({ plan, reach }) => typeof reach === "string" && JUDGED_RUNNERS.includes(plan.runner) && !plan.runner.runsOnly,
  );
  // A runner that loads another's file fails aloud, so the file is not lost.
  if (loading.some(({ reach }) => reach === "collected")) return undefined;
  // Only Vitest can run a file that imports it, so another runner's doubts do not bear on that.
  const claims = IMPORTS_VITEST.test(text)
    ? loading.filter(({ plan, reach }) => reach === "excluded" || plan.runner.name === "vitest")
    : loading;
  if (claims.some(({ reach }) => reach !== "excluded")) return undefined;
  if (approaches.length === 0 && runsSkipping(workspace, file).length === 0) return undefined;
  const test = javascriptLayout(workspace).isOwn(file) ? firstTestOf(workspace, file) : undefined;
  if (!test || reaching.some((plan) => canRun(plan, test.api))) return undefined;
  // The unit tests' config often excludes Playwright's folder, which switches nothing off.
  if (claims.length > 0 && test.api !== "playwright") return undefined;
  const misses = approaches.flatMap(({ plan, reach }) =>
    typeof reach === "object" && canRun(plan, test.api) && answersFor(workspace, plan, file)
      ? { plan, miss: reach }
      : [],
  );
  if (misses.length === 0) return inSkippedPackage(workspace, file, test);
  const plans = misses.map(({ plan }) => plan);
  if (isSample(workspace, file, plans)) return undefined;
  if (mayHaveUnknownRunner(workspace, file, test.api, plans)) return undefined;
  // `import.meta.vitest` is undefined in a file that is only imported.
  if (test.api !== "inSource" && runsIndirectly(workspace, file, test.api !== "node:test" && test.api !== "ava"))
    return undefined;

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
  if (!lost) return [findUnlisted(workspace, file) ?? findIdleTests(workspace, file)].flat();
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
