/** Karma, which puts the `files` of its config into one page. */
import { posix } from "node:path";
import { locate } from "../../project/commands/command.js";
import { fileIn, pathsBelow } from "../../project/file-search.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import { isInside, pathFrom } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import { CALLS_CONTEXT, takeContexts } from "./contexts.js";
import { isExact, itemsOf, settingAt, textsOf, UNSURE } from "./data.js";
import { namedPaths, normaliseOptions } from "./filters.js";
import { globMatcher, startOf } from "./globs.js";
import {
  describeSetting,
  unknownCollector,
  withExtensions,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type RunnerContext,
} from "./runner.js";

const CONFIGS = ["karma.conf", ".config/karma.conf"].flatMap((stem) => withExtensions(stem, "js coffee ts"));
const OPTIONS = {
  valued: "--browsers --reporters --port --logLevel --captureTimeout --reportSlowerThan --formatError".split(" "),
  flags: (
    "--singleRun --no-single-run --autoWatch --no-auto-watch --colors --no-colors --detached --failOnEmptyTestSuite " +
    "--no-fail-on-empty-test-suite --failOnFailingTestSuite --no-fail-on-failing-test-suite"
  ).split(" "),
};
/** Frameworks that add no tests to the page. Any other may, as Angular's and a module loader's do. */
const NEUTRAL_FRAMEWORKS =
  /^(jasmine|mocha|qunit|chai|sinon|expect|should|power-assert|dirty-chai|jquery|webpack|browserify|karma-typescript|detectBrowsers|fixture|viewport|parallel|es[56]-shim|phantomjs-shim|source-map-support|polyfill|iframes)(-|$)/;
const TEST_PATH = /(^|[/._-])(tests?|specs?)[/._-]|(Spec|Test)s?\.\w+$/;
const INSTALLED = /(^|\/)(node_modules|bower_components)\/|^(\w+:)?\/\//;

/** A build step may have put any test into such a file. */
function isBundleOfTests(workspace: Workspace, base: string, glob: string): boolean {
  const start = startOf(base, glob);
  if (start === undefined || INSTALLED.test(glob) || !/test|spec|bundle|te?mp/i.test(glob)) return false;
  return (
    !/\.(json|css|html)$/.test(glob) && !pathsBelow(workspace, posix.dirname(start)).includes(start) && start !== "."
  );
}

function collectors({ workspace, fillConfig }: RunnerContext, invocation: Invocation): Collector[] {
  const { cwd } = invocation;
  const words = normaliseOptions(invocation.args);
  const args = parseArguments(words, OPTIONS);
  const [, written] = [...args.positional, ...args.doubtful.filter(isJavaScript)].filter(
    (word) => !/^(true|false)$/.test(word),
  );
  const file = written === undefined ? fileIn(workspace, cwd, CONFIGS) : locate(cwd, written);
  // Any option sets the setting of its name, and a config may choose its files by one of its own.
  const known = [...OPTIONS.valued, ...OPTIONS.flags];
  const own = words.flatMap((word) =>
    known.includes(word.split("=", 1).join("")) ? [] : (/^--(\w+)/.exec(word)?.[1] ?? []),
  );
  const config = file !== undefined && isJavaScript(file) ? fillConfig(file, own) : UNSURE;
  const base = locate(posix.dirname(file ?? "."), settingAt(config, "basePath") ?? ".");
  const entries = itemsOf(settingAt(config, "files"));
  const frameworks = textsOf(settingAt(config, "frameworks"));
  if (base === undefined || entries.all.length === 0 || own.some((name) => /^(files|basePath)$/.test(name)))
    return [unknownCollector(cwd, file)];

  const patternOf = (entry: unknown) => (typeof entry === "string" ? entry : (settingAt(entry, "pattern") ?? UNSURE));
  const isIncluded = (entry: unknown) => (settingAt(entry, "included") ?? true) === true;
  const globsOf = (some: unknown[]) => textsOf(some.map(patternOf));
  const [all, included] = [globsOf(entries.all), globsOf(entries.all.filter(isIncluded))];
  const globs = included.all.filter((glob) => !INSTALLED.test(glob));
  const place = { ...invocation, cwd: base, shellGlobs: [] };
  const named = namedPaths(workspace, place, globs, () => undefined);
  // What is only served is there for a module loader or a page to fetch.
  const served = all.all.map((glob) => globMatcher(base, glob));
  const loaders = named.starts
    .filter((start) => isJavaScript(start) && workspace.isFile(start))
    .map((start) => takeContexts(posix.dirname(start), workspace.read(start) ?? ""));
  const contexts = loaders.flatMap((loader) => loader.contexts);
  const exclude = textsOf(settingAt(config, "exclude"));
  const excluded = exclude.all.map((glob) => globMatcher(base, glob));
  const isOpen =
    entries.open ||
    all.open ||
    invocation.opaque ||
    loaders.some(({ text }) => CALLS_CONTEXT.test(text)) ||
    frameworks.open ||
    !frameworks.all.every((name) => NEUTRAL_FRAMEWORKS.test(name)) ||
    all.all.some((glob) => isBundleOfTests(workspace, base, glob));
  const shown = [
    ...globs.filter((glob) => TEST_PATH.test(glob) || glob.includes("*")),
    ...contexts.map((it) => it.written),
  ];
  const setting = describeSetting("`files`", file, shown.length > 0 ? shown : globs);

  const reach = (path: string): JavaScriptReach => {
    const isBundled = contexts.some(({ matches }) => matches(path));
    if (!isBundled && excluded.some((matches) => matches(path))) return "excluded";
    const found = isBundled ? "collected" : named.find(path, setting);
    // The page holds the code under test too.
    if (found === "collected") return isExact(entries) && TEST_PATH.test(pathFrom(base, path)) ? found : "possible";
    if (typeof found === "string") return found;
    if (served.some((matches) => matches(path))) return "possible";
    if (isOpen && (isInside(cwd, path) || isInside(base, path))) return "possible";
    return contexts.some(({ folder }) => isInside(folder, path)) ? { cause: "pattern", setting } : found;
  };
  const starts = [...named.starts, ...contexts.map(({ folder }) => folder)];
  return [{ configFile: file, rootDirectory: base, starts, reach, isFullyKnown: !isOpen && isExact(exclude) }];
}

export const karma: JavaScriptRunner = {
  name: "karma",
  title: "Karma",
  configNames: /^karma[.-](.*[.-])?conf(ig)?\.([cm]?[jt]s|coffee)$/,
  configArguments: (path) => ["start", path],
  options: OPTIONS,
  isInBrowser: true,
  runsOnly: ["globals", "mocha"],
  starts: (program, args) => program === "karma" && args.includes("start"),
  collectors,
};
