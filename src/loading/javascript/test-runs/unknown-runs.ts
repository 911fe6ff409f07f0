/** Signs that a package runs tests in a way that is not modelled, and which files each such run could load. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { scriptsOfPage } from "../../../syntax/html-scripts.js";
import { isAmong, locate, UNKNOWN } from "../../../project/commands/command.js";
import { programName, type Command } from "../../../project/commands/index.js";
import { tableAt } from "../../../project/config-files.js";
import { pathsBelow } from "../../../project/file-search.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { modulesStartedBy } from "../../../project/javascript/started-modules.js";
import { isInside, pathIn } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { packageCommands, runnerCommands } from "../../../runners/javascript/commands.js";
import { alternativesOf, entriesOf, itemsOf, settingAt, textsOf, UNSURE } from "../../../runners/javascript/data.js";
import { globMatcher, matchesWithin, partlyKnown, startOf, type Matcher } from "../../../runners/javascript/globs.js";
import { launchesJest } from "../../../runners/javascript/jest/wrappers.js";
import { NODE_PROGRAMS } from "../../../runners/javascript/node-test.js";
import { OTHER_RUNNERS, type OtherRunner } from "../../../runners/javascript/other-runners.js";
import { hasTestSuffix } from "../names.js";
import { readRunnerConfig } from "./config-values.js";
import { scopeOfJake } from "./jake.js";
import { configuredScope, programAt, runsNoFiles, scopeOfStarter, scopeOfTasks } from "./launchers.js";

export interface UnknownRun {
  /** It can run only files that take `describe` and `it` from nowhere, or from Mocha. */
  needsGlobals: boolean;
  /** The files that it could be given. Undefined if that is any in its package. */
  scope?: Matcher;
  /** Where there is no `scope`: those of the files in its package that it could load. */
  limit?: Matcher;
  /** The same among the files that import Vitest, which nothing else can run. */
  vitestLimit?: Matcher;
}

const OTHER_JOB = /lint|type|format|prettier|size|clean|setup|build|prepare|install/;
const TEST_SCRIPT = /^(.*[:_-])?(tests?|specs?|e2e|unit|integration)($|[:_-])/;
/** Programs that run no JavaScript tests, or only through scripts and files that are read anyway. */
const HARMLESS = new Set(
  `echo printf grep exit true false test [ rm rimraf del del-cli shx mkdir mkdirp cp cpy copyfiles mv cat sleep touch set source . open
   npm pnpm yarn bun turbo nx lerna wireit run-s run-p npm-run-all npm-run-all2 concurrently make just git docker docker-compose
   wait-on start-server-and-test tsc tsgo vue-tsc tsd tstyche attw publint babel swc esbuild tsup rollup webpack vite eslint
   prettier biome oxlint xo standard jshint stylelint knip prisma knex drizzle-kit sequelize typeorm nyc c8 codecov coveralls
   report playwright cypress python python3 pytest tox cargo go tape tap uvu ng karma nodemon husky
   test-storybook chromatic lhci backstop pa11y pa11y-ci k6 artillery autocannon newman stryker cucumber-js maestro bats forge
   depcheck depcruise madge size-limit bundlesize markdownlint markdownlint-cli2 cspell tslint jscs svelte-check flow snyk
   next astro serve http-server curl wget psql mysql createdb dropdb kill sed ls pwd ln chmod dotnet mvn php phpunit rspec`.split(
    /\s+/,
  ),
);
/** These only format what a runner prints. */
const REPORTER =
  /^(tap-(?!run|puppeteer|browser|webpack)[\w-]+|faucet|tnyan|colortape|pino-(pretty|colada)|bunyan|tee|head|tail)$/;
const NAMES_RUNNER = /\b(jest|vitest|mocha|jasmine|karma)\b|--test\b|\b(readdir(Sync)?|glob(Sync|by)?)\b/i;
const DRIVES_RUNNER =
  /\bnew Mocha\(|\b(startVitest|createVitest|runCLI|jest\.run|mocha\.run)\(|\brun\b[\w\s,]*\}[\w\s=(]*["']node:test["']/;

const DRIVES_OWN_GLOBALS = /\bnew Jasmine\(|(require\(|from )["']karma["']|\bkarma\.Server\b/;
/** The value of such an option is no test. */
const NAMES_OTHER_FILES =
  /^-(r|c|x|-[\w-]*(config|require|import|setup|watch|ignore|exclude|include|src|cover)[\w-]*)$/i;
const LEAVES_OUT = /^--(exclude|ignore)$/;
const TASK_FILES = new Map([
  ["gulp", /^gulpfile(\.babel|\.esm)?\.[cm]?[jt]s$/i],
  ["grunt", /^gruntfile\.[cm]?[jt]s$/i],
]);
const DECLARES_TESTS = /^\s*(describe|suite|it|test)\(\s*["'`]/m;

const anyOf =
  (matchers: Matcher[]): Matcher =>
  (path) =>
    matchers.some((matches) => matches(path));

/** Undefined if none of the project's own files are there, so that a build may put any test there. */
function scopeOf(workspace: Workspace, base: string, written: string): Matcher | undefined {
  const start = startOf(base, written.replaceAll(UNKNOWN, "*"));
  if (start === undefined || (start !== "." && !pathsBelow(workspace, posix.dirname(start)).includes(start)))
    return undefined;
  if (written.includes(UNKNOWN)) return partlyKnown(base, written).matches;
  // Only a whole `**` goes into folders.
  const matches = globMatcher(base, written.replace(/(?<=^|\/)\*\*(?=[^/])/g, "*"));
  return (path) =>
    workspace.isDirectory(start) && !/[*?{(]/.test(written) ? isInside(start, path) : matchesWithin(matches, path);
}

/** Browserify's way to give a plugin arguments of its own, `--plugin [ name --option ]`, as one word. */
function withoutSubarguments(words: readonly string[]): string[] {
  let depth = 0;
  return words.filter((word) => {
    if (word === "[") depth++;
    if (word === "]") depth--;
    return depth <= 0;
  });
}

/** The tests that a command's operands name: none if it has no such operand, and undefined if one may lead anywhere. */
function operandsOf(workspace: Workspace, command: Command, runner?: OtherRunner) {
  const { cwd, hasUnknownFolder } = command;
  const words = withoutSubarguments(command.words);
  const configs = runner?.configs;
  const [sure, doubtful]: [Matcher[], Matcher[]] = [[], []];
  for (const [index, whole] of words.entries()) {
    const [, option = words[index - 1] ?? "", word = whole] = /^(--[\w-]+)=(.*)$/s.exec(whole) ?? [];
    if (hasUnknownFolder) return undefined;
    if (LEAVES_OUT.test(option) || isAmong(runner?.valued, option)) continue;
    if (whole.startsWith(UNKNOWN)) return undefined;
    const isPath = /[/*]/.test(word) || isJavaScript(word);
    if (index === 0 || !isPath || word.includes("://") || configs?.test(posix.basename(word))) continue;
    const scope = scopeOf(workspace, cwd, word);
    const isPattern = word.includes("*") || word.includes(UNKNOWN);
    // Any other file may be a config, or a program that finds the tests.
    const file = locate(cwd, word) ?? ".";
    if (workspace.isFile(file) && !hasTestSuffix(word) && !isPlainTest(workspace.read(file) ?? "")) {
      if (/^-(r|-require|-import)$/.test(option)) continue;
      return undefined;
    }
    const isOperand = !option.startsWith("-") || (isPattern && !NAMES_OTHER_FILES.test(option));
    if (isOperand && !scope) return undefined;
    if (scope) (isOperand ? sure : doubtful).push(scope);
  }
  return { isNarrowed: sure.length > 0, scope: anyOf([...sure, ...doubtful]) };
}

const isPlainTest = (text: string) => DECLARES_TESTS.test(text) && !NAMES_RUNNER.test(text);

/** What the text of the launcher or of the task runner's file says of a command that names no tests. */
function limitsOf(workspace: Workspace, command: Command): Pick<UnknownRun, "limit" | "vitestLimit"> {
  const { argv, cwd, hasUnknownFolder } = command;
  if (hasUnknownFolder || argv.some((word) => /^-(c|-config|-cwd|-dir|-root|-g(ulp|runt)file)\b/.test(word))) return {};
  const home = javascriptLayout(workspace).packageOf(pathIn(cwd, "package.json")).directory;
  const [launcher] = modulesStartedBy(workspace, command);
  if (launcher !== undefined) {
    const program = { ...programAt(workspace, launcher), home };
    if (runsNoFiles(program)) return { limit: () => false };
    const limit = scopeOfStarter(workspace, program);
    const mayStartVitest = [program.text, ...argv].some((text) => /vitest/i.test(text));
    return { limit, vitestLimit: mayStartVitest ? limit : configuredScope(workspace, "vitest", home, true) };
  }
  if (programName(argv[0] ?? "") === "jake") return { limit: scopeOfJake(workspace, command) };
  const names = TASK_FILES.get(programName(argv[0] ?? ""));
  const tasks =
    names && workspace.files().find((file) => posix.dirname(file) === cwd && names.test(posix.basename(file)));
  if (tasks !== undefined) return { limit: scopeOfTasks(workspace, programAt(workspace, tasks)) };
  const isInstalled = !NODE_PROGRAMS.test(programName(argv[0] ?? "")) && !argv.some((word) => /vitest|\//.test(word));
  return isInstalled && !command.opaque ? { vitestLimit: configuredScope(workspace, "vitest", home, true) } : {};
}

function mayRunTests(workspace: Workspace, command: Command, isAlone: boolean) {
  const { argv, opaque, shellGlobs, source } = command;
  const program = programName(argv[0] ?? "");
  const started = modulesStartedBy(workspace, command);
  if (started.length > 0) return started.some((file) => NAMES_RUNNER.test(workspace.read(file) ?? ""));
  if (NODE_PROGRAMS.test(program)) {
    const code = /^-(e|p|-eval|-print)$/.test(argv[1] ?? "") ? argv[2] : undefined;
    if (code !== undefined) return NAMES_RUNNER.test(code) || /["'`]\.\.?\/|child_process/.test(code);
    return opaque || shellGlobs.length > 0 || isAlone;
  }
  // `pnpm x` with no script called x runs the installed program.
  const runsProgram =
    /^(yarn|pnpm)$/.test(program) && argv[2]?.startsWith("test") && !/^(-|run$|workspace)/.test(argv[1] ?? "");
  if (REPORTER.test(program)) return false;
  if (HARMLESS.has(runsProgram ? (argv[1] ?? "") : program)) return false;
  // A shell script is full of small programs, and any runner among them is named.
  const mayBeRunner = isAlone && posix.basename(source) === "package.json";
  return mayBeRunner || argv.some((word) => /^test(:|$)|\b(jest|vitest|mocha)\b/.test(word));
}

function valuesAt(value: unknown, [key, ...rest]: string[]): unknown[] {
  if (key === undefined) return [value];
  if (key !== "*") return valuesAt(settingAt(value, key), rest);
  return alternativesOf(value).flatMap((option) => {
    if (option === undefined || option === UNSURE || typeof option === "string") return [option];
    const items = Array.isArray(option) ? itemsOf(option) : entriesOf(option);
    const values = Array.isArray(option) ? items.all : entriesOf(option).all.map(([, item]) => item);
    return [...values.flatMap((item) => valuesAt(item, rest)), ...(items.open ? [UNSURE] : [])];
  });
}

/** The folders that a config names, from its own folder or its package's. Undefined if they are not all known. */
function configuredScopes(workspace: Workspace, runner: OtherRunner, file: string): Matcher[] | undefined {
  const { settings, folder, host, signs, needsSetting } = runner;
  const { directory, dependencies } = javascriptLayout(workspace).packageOf(file);
  if (host && dependencies.has(host.name)) return [(path) => isInside(pathIn(directory, host.folder), path)];
  if (signs) return [(path) => isInside(directory, path) && (signs.test(path) || textMatches(workspace, path, signs))];
  if (!settings || !/\.(json|[cm]?[jt]s)$/.test(file)) return undefined;
  const config = readRunnerConfig(workspace, file);
  const lists = settings.flatMap((path) => valuesAt(config, path.split("."))).map((value) => textsOf(value));
  if (lists.some(({ open }) => open)) return undefined;
  const written = lists.flatMap(({ all }) => all).filter((glob) => !glob.startsWith("!"));
  if (needsSetting && written.length === 0) return undefined;
  const bases = [posix.dirname(file), directory];
  const scopes = (written.length > 0 || folder === undefined ? written : [folder]).map((glob) =>
    bases.flatMap((base) => scopeOf(workspace, base, glob) ?? []),
  );
  return scopes.some((found) => found.length === 0) ? undefined : scopes.flat();
}

const sourcesIn = (page: string) => scriptsOfPage(page).flatMap(({ source }) => source ?? []);

/** A page that loads Jasmine runs the scripts that it names, unless a loader or a bundle brings others. */
function runOfPage(workspace: Workspace, file: string, text: string): UnknownRun {
  const scopes = sourcesIn(text)
    .filter((path) => !/\/\/|jasmine|node_modules|bower_components/.test(path))
    .map((path) => scopeOf(workspace, posix.dirname(file), path));
  const isListed = !/\b(data-main|require|import|document\.write)\b/.test(text) && !scopes.includes(undefined);
  return { needsGlobals: true, scope: isListed ? anyOf(scopes.filter((scope) => scope !== undefined)) : undefined };
}

const kindOfDriver = stored("kind of driver", (workspace, file): "any" | "globals" | "page" | undefined => {
  const text = workspace.read(file) ?? "";
  if (/["'/](mocha|vitest\/node|jest(-cli)?|@jest\/core|node:test)["'./]/.test(text) && DRIVES_RUNNER.test(text)) {
    if (launchesJest(workspace, ".", file)) return undefined;
    return /vitest|jest|node:test/.test(text) ? "any" : "globals";
  }
  if (file.endsWith(".html"))
    return text.includes("jasmine") && sourcesIn(text).some((path) => path.includes("jasmine")) ? "page" : undefined;
  // A config may take Karma's types or constants.
  return DRIVES_OWN_GLOBALS.test(text) && /\b(Jasmine|Server)\b/.test(text) ? "globals" : undefined;
});

function findUnknownRuns(workspace: Workspace): Map<string, UnknownRun[]> {
  const layout = javascriptLayout(workspace);
  const byPackage = new Map<string, UnknownRun[]>();
  const add = (file: string, run: UnknownRun) =>
    remember(byPackage, layout.packageOf(file).directory, () => []).push(run);
  /** The runners whose config in a package says where their tests are. */
  const placed = new Map<string, Set<OtherRunner>>();

  for (const file of workspace.files()) {
    const other = OTHER_RUNNERS.find(({ configs }) => configs?.test(posix.basename(file)));
    if (other) {
      const scopes = configuredScopes(workspace, other, file);
      add(file, { needsGlobals: true, scope: scopes && anyOf(scopes) });
      if (scopes?.length) remember(placed, layout.packageOf(file).directory, () => new Set()).add(other);
    } else if (isJavaScript(file) || file.endsWith(".html")) {
      const kind = kindOfDriver(workspace, file);
      if (kind === "page") add(file, runOfPage(workspace, file, workspace.read(file) ?? ""));
      else if (kind) add(file, { needsGlobals: kind !== "any" });
    }
  }
  for (const { directory, manifest } of layout.packages) {
    const names = Object.keys(tableAt(manifest, "devDependencies"));
    if (OTHER_RUNNERS.some(({ plugins }) => names.some((name) => plugins?.test(name))))
      add(pathIn(directory, "package.json"), { needsGlobals: true });
  }

  const commands = packageCommands(workspace).map((found) => ({
    ...found,
    script: `${found.command.cwd} ${found.scriptName ?? ""}`,
    isKnown: runnerCommands(workspace, found).length > 0,
  }));
  const knownScripts = new Set(commands.flatMap(({ script, isKnown }) => (isKnown ? script : [])));
  for (const { command, scriptName = "", holderName = "", script, isKnown } of commands) {
    if (isKnown) continue;
    const { argv, cwd } = command;
    const manifest = pathIn(cwd, "package.json");
    const programs = argv.slice(0, /^(yarn|pnpm)$/.test(argv[0] ?? "") ? 3 : 1).map(programName);
    const other = OTHER_RUNNERS.find(
      (each) =>
        programs.some((program) => each.programs.test(program)) || each.host?.command.test(argv.join(" ")) === true,
    );
    // A test script may call one that builds.
    const isForTests = TEST_SCRIPT.test(scriptName) && !OTHER_JOB.test(`${scriptName} ${holderName}`);
    if (programs[0] === "vue-cli-service" && argv[1] === "test:e2e") {
      add(manifest, { needsGlobals: true, scope: (path) => /(^|\/)e2e\//.test(path) });
    } else if (other ?? (isForTests && mayRunTests(workspace, command, !knownScripts.has(script)))) {
      const operands = operandsOf(workspace, command, other);
      const isPlaced = other !== undefined && placed.get(layout.packageOf(manifest).directory)?.has(other) === true;
      add(manifest, {
        needsGlobals: other !== undefined,
        scope: operands?.isNarrowed || isPlaced ? operands?.scope : undefined,
        ...limitsOf(workspace, command),
      });
    } else if (!OTHER_JOB.test(holderName) && !HARMLESS.has(programs[0] ?? "")) {
      // Whatever is handed test files may run them, as a benchmark tool does.
      const given = argv.slice(1).filter((word) => hasTestSuffix(word) && word.includes("*"));
      const scopes = given.flatMap((word) => scopeOf(workspace, cwd, word) ?? []);
      if (scopes.length > 0) add(manifest, { needsGlobals: true, scope: anyOf(scopes) });
    }
  }
  return byPackage;
}

/** Empty for a folder that is no package. */
export function unknownRunsIn(workspace: Workspace, directory: string): readonly UnknownRun[] {
  return workspace.get(findUnknownRuns).get(directory) ?? [];
}
