/** Which runs bear on a test file. */
import { posix } from "node:path";
import { TEST_COMMANDS_SOURCE } from "../../../project/commands/index.js";
import { valueAt } from "../../../project/config-files.js";
import { pathsBelow } from "../../../project/file-search.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { JUDGED_RUNNERS } from "../../../runners/javascript/index.js";
import { scopesOf, type Plan } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { runOf } from "../../../loading/javascript/test-runs/runs.js";
import { unknownRunsIn } from "../../../loading/javascript/test-runs/unknown-runs.js";
import type { TestApi } from "./origins.js";

const DRIVES_BROWSER_OR_SERVER =
  /\bbrowser\.(get|url)\(|\belement\(by\.|["'](protractor|puppeteer|selenium-webdriver|supertest|(node:)?(fs|child_process|http))["']/;
const OTHER_KIND = /e2e|server|node|backend|integration|functional|acceptance|bench|perf|manual/i;

export function canRun({ runner: { name, runsOnly } }: Plan, api: TestApi): boolean {
  if (api === "inSource") return name === "vitest";
  return runsOnly?.includes(api) ?? (name === api || (api === "globals" && name !== "playwright"));
}

/** A `package.json` that only sets the module format starts no package. */
export function packageAround(workspace: Workspace, file: string) {
  const packages = npmPackages(workspace);
  return packages.around(file).find(({ name, manifest }) => name ?? manifest.scripts) ?? packages.of("package.json");
}

export function mayHaveUnknownRunner(workspace: Workspace, file: string, api: TestApi, plans: Plan[]): boolean {
  if (plans.some(({ source }) => source === TEST_COMMANDS_SOURCE)) return false;
  const folders = ancestorsOf(file);
  // A run from further up is taken to stay out of a package that has its own, unless it names the file.
  const nearest = folders.find((folder) => plans.some(({ home }) => home === folder)) ?? ".";
  return folders.some((folder) =>
    unknownRunsIn(workspace, folder).some(({ needsGlobals, scope, limit, vitestLimit }) => {
      if (needsGlobals && api !== "globals" && api !== "mocha") return false;
      const fits = (api === "vitest" ? vitestLimit : undefined) ?? limit;
      return scope?.(file) ?? (isInside(nearest, folder) && (fits?.(file) ?? true));
    }),
  );
}

const foldersOf = (workspace: Workspace, plan: Plan) => new Set([...runOf(workspace, plan).files].flatMap(ancestorsOf));

export function collectsIn(workspace: Workspace, plan: Plan, folder: string): boolean {
  return workspace.getFor(foldersOf, plan).has(folder);
}

/** Its tests elsewhere may be for a hosted service, and one that prepares the others must not become one of them. */
function isMisnamedForPlaywright(workspace: Workspace, plan: Plan, file: string): boolean {
  const reach = reachOf(workspace, plan, file);
  if (typeof reach === "string" || reach.cause !== "pattern" || /setup|teardown/i.test(posix.basename(file)))
    return false;
  return collectsIn(workspace, plan, posix.dirname(file));
}

/** A run that finds no test at all fails, unless it runs a bundle that a build makes. */
function findsTests(workspace: Workspace, plan: Plan): boolean {
  return scopesOf(plan)
    .flatMap((scope) => [scope, ...pathsBelow(workspace, scope)])
    .some((path) => {
      const reach = isJavaScript(path) && reachOf(workspace, plan, path);
      return reach === "collected" || (typeof reach === "string" && /test|spec/i.test(path));
    });
}

/** A project that tests in a browser often has others, for its server or from end to end, that are run by hand. */
function isMeantForBrowser(workspace: Workspace, plan: Plan, file: string): boolean {
  const text = workspace.read(file) ?? "";
  if (DRIVES_BROWSER_OR_SERVER.test(text)) return false;
  const reach = reachOf(workspace, plan, file);
  if ((typeof reach === "object" && reach.cause === "pattern") || text.includes("@angular/")) return true;
  const [folder, parent] = [posix.dirname(file), posix.dirname(posix.dirname(file))];
  if (collectsIn(workspace, plan, folder)) return true;
  return parent !== plan.home && collectsIn(workspace, plan, parent) && !OTHER_KIND.test(posix.basename(folder));
}

/** A run answers for its own package, for those where it finds tests, and for members with no way to test of their own. */
export function answersFor(workspace: Workspace, plan: Plan, file: string): boolean {
  if (plan.isGuess) return false;
  if (plan.runner.name === "playwright") return isMisnamedForPlaywright(workspace, plan, file);
  if (!JUDGED_RUNNERS.includes(plan.runner)) return false;
  if (plan.runner.runsOnly && !workspace.getFor(findsTests, plan)) return false;
  if (plan.runner.isInBrowser && !isMeantForBrowser(workspace, plan, file)) return false;
  const { directory, name = "", manifest } = packageAround(workspace, file);
  if (isInside(directory, plan.home) || plan.collector.rootDirectory === directory) return true;
  const isMember = npmPackages(workspace).linked(posix.join(plan.home, "package.json"), name)?.directory === directory;
  return (isMember && valueAt(manifest, "scripts", "test") === undefined) || collectsIn(workspace, plan, directory);
}
