/** The commands that run a project's Python tests: those that it has, or else those that its files imply. */
import { posix } from "node:path";
import { UNKNOWN } from "../../project/commands/command.js";
import { programName, projectCommands, TEST_COMMANDS_SOURCE, type Command } from "../../project/commands/index.js";
import { ancestorsOf, isInside, pathFrom } from "../../project/paths.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonInvocations, type PythonInvocation } from "../../project/python/invocations.js";
import { pythonLayout, type PythonProject } from "../../project/python/layout.js";
import { pytestConfigIn } from "../../project/python/pytest-config.js";
import { TEST_FILE } from "../../project/python/search-path.js";
import { textMatches } from "../../project/text-search.js";
import { perWorkspace, type Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import type { CommandLine } from "../run.js";
import { DJANGO_OPTIONS } from "./django.js";
import { findLabel } from "./labels.js";
import { launchOf, type Launch, type TestCommand } from "./launches.js";
import { expandGlob, initOf } from "./names.js";
import { NOSE_OPTIONS, noseConfigIn } from "./nose.js";
import { NOSE2_OPTIONS, nose2ConfigIn } from "./nose2.js";
import { commandsInProgram, filesImportedFrom } from "./program-commands.js";
import { PYTEST_OPTIONS } from "./pytest/option-table.js";
import type { PythonRunner } from "./run.js";
import { setupScriptCommands } from "./setup-script.js";
import { UNITTEST_OPTIONS } from "./unittest.js";
import { spellsOption, withUnknownWords, type RunnerOptions } from "./vague-labels.js";

/** Files whose functions are the commands of Invoke or Fabric. */
const TASK_FILES = /^(tasks|fabfile)\.py$/;
const LAUNCHER_NAME = /^run[-_]?(all[-_]?)?tests?\.py$/;
const IMPORTS_PYTEST = /^(import|from) pytest\b/m;
const MENTIONS_RUNNER = /py\.?test|unittest|nose|run_tests|execute_from_command_line|["' ]test["' ]|absltest/;
const MAY_START_RUNNER =
  /py\.?test|unittest|\b(nose2?|django|subprocess|system|exec\w*|runpy|importlib|__import__|testing|run_?tests?|sh|plumbum|invoke)\b/;

const CHOOSES_OTHERWISE = /\b(pattern|testrunner|chdir|cwd|plugins|python_files|PYTEST_ADDOPTS)\b/;

const OPTIONS: Partial<Record<Launch["program"], RunnerOptions>> = {
  django: DJANGO_OPTIONS,
  nose: NOSE_OPTIONS,
  nose2: NOSE2_OPTIONS,
  pytest: PYTEST_OPTIONS,
  unittest: UNITTEST_OPTIONS,
};

function commandLineOf(workspace: Workspace, command: Command, words: readonly string[]): CommandLine {
  const { cwd, env, source, opaque, shellGlobs } = command;
  const args = words.flatMap((word) => {
    const paths = shellGlobs.includes(word) && !word.startsWith("-") ? expandGlob(workspace, cwd, word) : [];
    return paths.length > 0 ? paths.map((path) => posix.relative(`/${cwd}`, `/${path}`)) : word;
  });
  return { args, cwd, env, source, opaque };
}

/** What a launcher computes can only be labels and harmless options, if no option that chooses files is in sight. */
function withComputedLabels(workspace: Workspace, command: TestCommand, given: CommandLine): TestCommand {
  const table = OPTIONS[command.program];
  if (!command.opaque || !table || !/^(pytest|django|nose)$/.test(command.program)) return command;
  const labelSources = filesImportedFrom(workspace, command.source);
  const mayChoose = (file: string) =>
    spellsOption(workspace, file, table.choosing) || textMatches(workspace, file, CHOOSES_OTHERWISE);
  if (!labelSources || labelSources.some(mayChoose)) return command;
  if (given.args.some((word) => table.choosing.some((option) => word.startsWith(option)))) return command;
  const unknownLabels = [UNKNOWN, ...given.args.filter((word) => !word.startsWith("-"))];
  return { ...command, unknownLabels, labelSources };
}

function programCommands(workspace: Workspace, file: string, line: CommandLine): TestCommand[] {
  const name = posix.basename(file);
  if (name === "setup.py") return setupScriptCommands(workspace, file, line);
  if (name === "manage.py") {
    const launch = launchOf(name, line.args);
    return launch ? [{ ...line, ...launch, launcher: file }] : [];
  }
  const mentionsRunner = MENTIONS_RUNNER.test(workspace.read(file) ?? "");
  const found = mentionsRunner ? commandsInProgram(workspace, file, pythonFacts(workspace, file).body, line) : [];
  const isLauncher = () => LAUNCHER_NAME.test(name) || (line.args[0] === "test" && mayStartRunner(workspace, file));
  if (found.length > 0 || !isLauncher()) return found.map((it) => withComputedLabels(workspace, it, line));
  return [{ ...line, program: "unknown", launcher: file, within: ownSuiteOf(workspace, file, line.cwd) }];
}

/** `train.py test` has nothing to do with tests, unless it or the code that it imports could start some. */
function mayStartRunner(workspace: Workspace, file: string): boolean {
  const files = filesImportedFrom(workspace, file);
  return !files || files.some((each) => textMatches(workspace, each, MAY_START_RUNNER));
}

/** A launcher that lies deep in the project, among test files, is there for those. */
function ownSuiteOf(workspace: Workspace, launcher: string, cwd: string): string[] | undefined {
  const folder = posix.dirname(launcher);
  const isDeep = isInside(cwd, folder) && pathFrom(cwd, folder).includes("/");
  const hasTests = () =>
    pythonLayout(workspace).files.some((file) => file !== launcher && isInside(folder, file) && TEST_FILE.test(file));
  return isDeep && hasTests() ? [folder] : undefined;
}

/** A runner that is not modelled still keeps to the paths and packages that it is given. */
function withinLabels(workspace: Workspace, command: TestCommand): TestCommand {
  if (command.program !== "unknown" || command.opaque) return command;
  const { positional, doubtful } = parseArguments(command.args, { valued: ["-j", "-s"], flags: [] });
  const labels = positional.map((word) => findLabel(workspace, command.cwd, word));
  if (labels.length === 0 || labels.includes(undefined)) return command;
  const others = doubtful.map((word) => findLabel(workspace, command.cwd, word));
  return { ...command, within: [...labels, ...others].flatMap((label) => label?.path ?? []) };
}

/** The runner that the command starts by itself, with its unknown words sorted by what they may hide. */
function settledCommand(workspace: Workspace, { target, words, command }: PythonInvocation): TestCommand | undefined {
  const line = commandLineOf(workspace, command, words);
  const launch = launchOf(target.kind === "file" ? posix.basename(target.file) : target.name, line.args);
  const table = launch && OPTIONS[launch.program];
  if (!table) return undefined;
  const launcher = target.kind === "file" ? target.file : undefined;
  return withUnknownWords({ ...line, ...launch, launcher, hasUnknownFolder: command.hasUnknownFolder }, table);
}

function commandsOf(workspace: Workspace, invocation: PythonInvocation): TestCommand[] {
  const { target, args, command } = invocation;
  const settled = command.opaque ? settledCommand(workspace, invocation) : undefined;
  if (settled) return [settled];
  const line = commandLineOf(workspace, command, args);
  if (target.kind === "file") return programCommands(workspace, target.file, line);
  const launch = launchOf(target.name, line.args);
  if (launch) return [withinLabels(workspace, { ...line, ...launch })];
  const module = target.kind === "module" ? findLabel(workspace, line.cwd, target.name) : undefined;
  const file = module?.isPackage ? posix.join(module.path, "__main__.py") : module?.file;
  return file !== undefined && workspace.isFile(file) ? programCommands(workspace, file, line) : [];
}

/** Runners that are not among the Python tools that the project layer knows. */
function foreignCommands(workspace: Workspace, command: Command): TestCommand[] {
  const [program = "", ...args] = command.argv;
  const launch = launchOf(programName(program), args);
  if (launch?.program !== "unknown" || programName(program) === "setup.py") return [];
  return [withinLabels(workspace, { ...commandLineOf(workspace, command, args), ...launch })];
}

export function bare(cwd: string, source: string, ...args: string[]): CommandLine {
  return { args, cwd, env: {}, source, opaque: false };
}

function taskCommands(workspace: Workspace, file: string): TestCommand[] {
  if (!TASK_FILES.test(posix.basename(file)) || !/\b(invoke|fabric)\b/.test(workspace.read(file) ?? "")) return [];
  return programCommands(workspace, file, bare(posix.dirname(file), file));
}

function impliedCommands(workspace: Workspace, project: PythonProject): TestCommand[] {
  const { directory, dependencies, files, manageScript } = project;
  const folders = [...new Set([directory, ...files.flatMap(ancestorsOf)])].filter((it) => isInside(directory, it));
  const implied = (program: PythonRunner, configIn: (folder: string) => string | undefined, ...packages: string[]) => {
    const configs = folders.flatMap((folder) => configIn(folder) ?? []);
    const found = configs.map((file): TestCommand => ({ ...bare(posix.dirname(file), file), program }));
    const isDeclared = [program, ...packages].some((name) => dependencies.has(name));
    const needsOwn = isDeclared && !found.some(({ cwd }) => cwd === directory);
    return needsOwn
      ? [...found, { ...bare(directory, `its dependency on ${program}`), program, isDefault: true }]
      : found;
  };
  const conftest = files.some((file) => posix.basename(file) === "conftest.py");
  const pytest = implied("pytest", (folder) => pytestConfigIn(workspace, folder)?.file, "pytest-django");
  const setupScript = posix.join(directory, "setup.py");

  const commands: TestCommand[] = [
    ...(manageScript === undefined
      ? []
      : programCommands(workspace, manageScript, bare(posix.dirname(manageScript), manageScript, "test"))),
    ...(pytest.length === 0 && conftest
      ? [{ ...bare(directory, "its conftest.py"), program: "pytest" as const, isDefault: true }]
      : pytest),
    ...implied("nose2", (folder) => nose2ConfigIn(workspace, folder)),
    ...implied("nose", (folder) => noseConfigIn(workspace, folder), "pynose"),
    ...files
      .filter((file) => LAUNCHER_NAME.test(posix.basename(file)))
      .flatMap((file) => programCommands(workspace, file, bare(directory, file))),
    ...(files.includes(setupScript) && /\btest_suite\b/.test(workspace.read(setupScript) ?? "")
      ? setupScriptCommands(workspace, setupScript, bare(directory, setupScript, "test"))
      : []),
  ];
  if (commands.length > 0) return commands;
  const user = files.find((file) => TEST_FILE.test(file) && textMatches(workspace, file, IMPORTS_PYTEST));
  return user === undefined
    ? []
    : [{ ...bare(directory, `the import in ${user}`), program: "pytest", isDefault: true }];
}

/** A site whose `manage.py` is in a subfolder shares its tests with the repository around it. */
function findSiteAndRoot(workspace: Workspace): PythonProject[] {
  const [root, site, ...others] = pythonLayout(workspace).projects;
  if (!root || site?.manageScript === undefined || others.length > 0) return [];
  const isOneProduct = root.topPackages.length === 0 && !workspace.isFile("manage.py");
  return isOneProduct ? [root, site] : [];
}

/** The projects that a command is meant to test: where it starts, where its launcher is, and where its labels are. */
export function projectsTestedBy(
  workspace: Workspace,
  { cwd, launcher, args }: CommandLine & { launcher?: string },
): PythonProject[] {
  const labels = args.flatMap((word) =>
    word.startsWith("-") ? [] : (findLabel(workspace, cwd, word.replace(/::.*/s, "")) ?? []),
  );
  const files = [initOf(cwd), launcher ?? [], labels.map(({ file, path }) => file ?? initOf(path))].flat();
  return [...files.map((file) => pythonLayout(workspace).projectOf(file)), ...workspace.get(findSiteAndRoot)];
}

/** A module that runs its own tests says nothing about how the others are run. */
export function runsOnlyItself({ program, launcher, within }: TestCommand): boolean {
  return program === "main" || (launcher !== undefined && within?.includes(launcher) === true);
}

function commandsWhere(workspace: Workspace, counts: (command: Command) => boolean): TestCommand[] {
  return [
    ...pythonInvocations(workspace).flatMap((it) => (counts(it.command) ? commandsOf(workspace, it) : [])),
    ...projectCommands(workspace).flatMap((command) => (counts(command) ? foreignCommands(workspace, command) : [])),
  ];
}

/** Those in the settings. If there are any, they replace all others. */
export const givenTestCommands = perWorkspace((workspace) =>
  commandsWhere(workspace, ({ source }) => source === TEST_COMMANDS_SOURCE),
);

export const testCommands = perWorkspace((workspace): TestCommand[] => {
  const layout = pythonLayout(workspace);
  const isGiven = givenTestCommands(workspace).length > 0;
  const commands = isGiven
    ? givenTestCommands(workspace)
    : [...commandsWhere(workspace, () => true), ...layout.files.flatMap((file) => taskCommands(workspace, file))];

  const telling = commands.filter((it) => !runsOnlyItself(it) && !it.isLeftOver);
  const tested = new Set(telling.flatMap((it) => projectsTestedBy(workspace, it)));
  const untested = isGiven ? [] : layout.projects.filter((project) => !tested.has(project));
  const implied = untested
    .flatMap((project) => impliedCommands(workspace, project))
    .map((command) => ({ ...command, isImplied: true }));

  const unique = new Map<string, TestCommand>();
  for (const command of [...commands, ...implied]) {
    const { DJANGO_SETTINGS_MODULE, PYTEST_ADDOPTS } = command.env;
    const key = JSON.stringify({
      ...command,
      source: undefined,
      isImplied: undefined,
      isDefault: undefined,
      env: [DJANGO_SETTINGS_MODULE, PYTEST_ADDOPTS],
    });
    if (!unique.has(key)) unique.set(key, command);
  }
  return [...unique.values()];
});
