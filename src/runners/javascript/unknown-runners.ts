/** Signs that a package runs tests in a way that is not modelled. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { locate } from "../../project/commands/command.js";
import { programName, type Command } from "../../project/commands/index.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import { startedBy } from "../../project/javascript/invocations.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { packageCommands, runnerCommands } from "./commands.js";
import { NODE_PROGRAMS } from "./node-test.js";

/** `globals` is a runner of its own, which can run only files that take `describe` and `it` from nowhere. */
export type UnknownRunner = "any" | "globals";

const OTHER_RUNNERS =
  /^(karma|jasmine(-.*)?|wdio|wtr|web-test-runner|testem|nightwatch|protractor|detox|vscode-test|mochify|mocha-\w+|zuul|airtap|playwright-test|pw-test)$/;
const OTHER_CONFIGS =
  /^(karma|wdio|protractor|nightwatch|web-test-runner|hardhat|truffle)[.-](.*[.-])?conf(ig)?\.|^(jasmine\.(json|m?js)|\.detoxrc.*|\.vscode-test\..*|testem\.(js|json))$/;
const TEST_SCRIPT =
  /^(?!.*(lint|type|format|prettier|size|clean|setup|build))(.*[:_-])?(tests?|specs?|e2e|unit|integration)($|[:_-])/;
/** Programs that run no JavaScript tests, or only through scripts and files that are read anyway. */
const HARMLESS = new Set(
  `echo printf grep exit true false test [ rm rimraf del del-cli shx mkdir mkdirp cp cpy copyfiles mv cat sleep touch set source . open
   npm pnpm yarn bun turbo nx lerna wireit run-s run-p npm-run-all npm-run-all2 concurrently make just git docker docker-compose
   wait-on start-server-and-test tsc tsgo vue-tsc tsd tstyche attw publint babel swc esbuild tsup rollup webpack vite eslint
   prettier biome oxlint xo standard jshint stylelint knip prisma knex drizzle-kit sequelize typeorm nyc c8 codecov coveralls
   report playwright cypress python python3 pytest tox cargo go tape tap uvu`.split(/\s+/),
);
const NAMES_RUNNER = /\b(jest|vitest|mocha|jasmine|karma)\b|--test\b|\b(readdir(Sync)?|glob(Sync|by)?)\b/i;
const DRIVES_RUNNER =
  /\bnew Mocha\(|\b(startVitest|createVitest|runCLI|jest\.run|mocha\.run)\(|\brun\b[\w\s,]*\}[\w\s=(]*["']node:test["']/;

function kindOf(
  workspace: Workspace,
  { argv, cwd, opaque, shellGlobs, source }: Command,
  isInTestScript: boolean,
  isAlone: boolean,
) {
  const programs = argv.slice(0, /^(yarn|pnpm)$/.test(argv[0] ?? "") ? 3 : 1).map(programName);
  if (programs.some((program) => OTHER_RUNNERS.test(program))) return "globals";
  const [program = ""] = programs;
  if (!isInTestScript) return undefined;
  const started = startedBy(argv).paths.flatMap(
    (path) => javascriptLayout(workspace).javascriptAt(locate(cwd, path) ?? "") ?? [],
  );
  if (started.length > 0)
    return started.some((file) => NAMES_RUNNER.test(workspace.read(file) ?? "")) ? "any" : undefined;
  if (NODE_PROGRAMS.test(program)) return opaque || shellGlobs.length > 0 || isAlone ? "any" : undefined;
  // `pnpm x` with no script called x runs the installed program.
  const runsProgram =
    /^(yarn|pnpm)$/.test(program) && argv[2]?.startsWith("test") && !/^(-|run$|workspace)/.test(argv[1] ?? "");
  if (HARMLESS.has(runsProgram ? (argv[1] ?? "") : program)) return undefined;
  // A shell script is full of small programs, and any runner among them is named.
  const mayBeRunner = isAlone && posix.basename(source) === "package.json";
  return mayBeRunner || argv.some((word) => /^test(:|$)|\b(jest|vitest|mocha)\b/.test(word)) ? "any" : undefined;
}

function findUnknownRunners(workspace: Workspace): Map<string, Set<UnknownRunner>> {
  const layout = javascriptLayout(workspace);
  const byPackage = new Map<string, Set<UnknownRunner>>();
  const add = (file: string, kind: UnknownRunner | undefined) => {
    if (kind) remember(byPackage, layout.packageOf(file).directory, () => new Set()).add(kind);
  };
  const commands = packageCommands(workspace).map((found) => ({
    ...found,
    script: `${found.command.cwd} ${found.scriptName ?? ""}`,
    isKnown: runnerCommands(workspace, found).length > 0,
  }));
  const knownScripts = new Set(commands.flatMap(({ script, isKnown }) => (isKnown ? script : [])));
  for (const { command, scriptName = "", script, isKnown } of commands) {
    if (isKnown) continue;
    add(
      posix.join(command.cwd, "package.json"),
      kindOf(workspace, command, TEST_SCRIPT.test(scriptName), !knownScripts.has(script)),
    );
  }
  for (const file of workspace.files()) {
    if (OTHER_CONFIGS.test(posix.basename(file))) add(file, "globals");
    else if ((isJavaScript(file) || file.endsWith(".html")) && workspace.summary(drivesRunner, file)) add(file, "any");
  }
  return byPackage;
}

function drivesRunner(workspace: Workspace, file: string): boolean {
  const text = workspace.read(file) ?? "";
  return /["'/](mocha|vitest\/node|jest(-cli)?|@jest\/core|node:test)["'./]/.test(text) && DRIVES_RUNNER.test(text);
}

/** Empty for a folder that is no package. */
export function unknownRunnersIn(workspace: Workspace, directory: string): ReadonlySet<UnknownRunner> {
  return workspace.get(findUnknownRunners).get(directory) ?? new Set();
}
