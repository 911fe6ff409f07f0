/** The test runners that a Python program starts, such as `runtests.py` or Invoke's `tasks.py`. */
import { posix } from "node:path";
import type { Expression, Statement } from "../../model/facts.js";
import { reachable } from "../../model/graph.js";
import type { Span } from "../../model/location.js";
import { dottedName } from "../../model/walk.js";
import { UNKNOWN } from "../../project/commands/command.js";
import { pathsLoadedBy } from "../../project/python/importers.js";
import { qualifiedName, staticPaths } from "../../project/python/static-values.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import type { CommandLine } from "../run.js";
import { launchIn, type Launch, type TestCommand } from "./launches.js";
import { suiteBuiltBy } from "./own-suite.js";
import { ProgramFolders } from "./program-folders.js";
import { argumentOf, calleeName, MORE, ProgramWords, type CallFacts, type Words } from "./program-words.js";
import { wordsOf } from "../../project/python/pytest-config.js";

const FINDS_TESTS = /\b(loadTestsFromNames?|discover)\(/;
const STARTS_PROCESS = /^(run|call|check_call|check_output|Popen|system|local)$/;

/** Functions that take a runner's arguments, and how many leading words are not among them. */
const ENTRY_POINTS: Record<string, [program: Launch["program"], skipped: number] | undefined> = {
  "pytest.main": ["pytest", 0],
  "pytest.console_main": ["pytest", 0],
  "pytest.cmdline.main": ["pytest", 0],
  "py.test.cmdline.main": ["pytest", 0],
  "nose.main": ["nose", 1],
  "nose.run": ["nose", 1],
  "nose.run_exit": ["nose", 1],
  "nose.core.run": ["nose", 1],
  "nose2.discover": ["nose2", 1],
};

/** `cwd` is undefined where it is not known. */
type PlacedLaunch = Launch & { cwd: string | undefined };

class Launcher {
  constructor(
    private readonly words: ProgramWords,
    private readonly args: Words,
    private readonly qualify: (expression: Expression) => string,
  ) {}

  launchesBy(call: CallFacts): Launch[] {
    const callee = this.qualify(call.callee);
    const name = calleeName(call) ?? "";
    const [program, skipped] = (Object.hasOwn(ENTRY_POINTS, callee) && ENTRY_POINTS[callee]) || [];
    if (program) {
      const given = argumentOf(call, skipped === 0 ? 0 : undefined, skipped === 0 ? "args" : "argv");
      const lists = given ? this.words.of(given).map((words) => dropFirst(words, skipped)) : [this.args];
      return lists.map((args) => ({ program, args }));
    }
    if (/^(unittest2?\.(main|TestProgram)|nose2\.main|nose\.runmodule|absl\..*\.main)$/.test(callee)) {
      const module = argumentOf(call, 0, "module");
      if (!module || dottedName(module) === "__name__") return [{ program: "main", args: [] }];
      return [{ program: "unittest", args: [MORE] }];
    }
    if (name === "execute_from_command_line" || name === "ManagementUtility") {
      const given = argumentOf(call, 0, "argv");
      return (given ? this.words.of(given).map((words) => dropFirst(words, 1)) : [this.args]).flatMap(djangoLaunch);
    }
    if (name === "call_command") {
      const options = [...this.#option(call, "pattern"), ...this.#option(call, "testrunner")];
      return this.words
        .ofArguments(call)
        .flatMap((words) => (words[0] === "test" ? djangoLaunch([...words, ...options]) : []));
    }
    if (name === "run_tests" && call.callee.kind === "attribute") return this.#runnerLaunches(call);
    if (name === "discover") {
      const [start = [UNKNOWN]] = this.#only(argumentOf(call, 0, "start_dir"));
      const options = [...this.#option(call, "pattern", 1), ...this.#option(call, "top_level_dir", 2, "-t")];
      return [{ program: "unittest", args: ["discover", "-s", ...start, ...options] }];
    }
    if (!STARTS_PROCESS.test(name)) return [];
    return this.words
      .ofArguments(call)
      .flatMap((words) => launchIn(words.length === 1 ? wordsOf(words[0]) : words) ?? []);
  }

  /** `get_runner(settings)(…).run_tests(labels)`, or the same with a runner class. */
  #runnerLaunches(call: CallFacts): Launch[] {
    const { calls } = this.words;
    const usesSetting = calls.some((other) => calleeName(other) === "get_runner");
    const runnerClass = calls.map((other) => this.qualify(other.callee)).find((it) => /\.\w*Runner$/.test(it));
    if (!usesSetting && runnerClass === undefined) return [{ program: "unknown", args: [] }];
    const options = [
      ...calls.flatMap((other) =>
        other.args.some(({ name }) => name === "pattern") ? this.#option(other, "pattern") : [],
      ),
      ...(usesSetting ? [] : [`--testrunner=${runnerClass ?? ""}`]),
    ];
    const labels = argumentOf(call, 0, "test_labels");
    return (labels ? this.words.of(labels) : [[]]).map((words) => ({
      program: "django",
      args: [...words, ...options],
      isDirect: true,
    }));
  }

  #only(expression: Expression | undefined): Words[] {
    const possibilities = expression ? this.words.of(expression) : [];
    return possibilities.length === 1 ? possibilities : [];
  }

  #option(call: CallFacts, keyword: string, position?: number, spelling = `--${keyword}`): string[] {
    const value = argumentOf(call, position, keyword);
    if (!value) return call.args.some(({ spread }) => spread === "entries") && keyword === "pattern" ? [MORE] : [];
    const [words = [MORE]] = this.#only(value);
    return words.length > 0 ? [spelling, ...words] : [];
  }
}

function dropFirst(words: Words, count = 0): Words {
  return words[0] === MORE ? words : words.slice(count);
}

function djangoLaunch([subcommand, ...args]: Words): Launch[] {
  if (subcommand === "test") return [{ program: "django", args }];
  return subcommand?.includes(UNKNOWN) ? [{ program: "django", args: [MORE] }] : [];
}

/** A file, and all of the project's that its imports lead to. Undefined if one of them looks for further modules. */
export function filesImportedFrom(workspace: Workspace, file: string): string[] | undefined {
  const files = [...reachable([file], (each) => pathsLoadedBy(workspace, each).filter((it) => workspace.isFile(it)))];
  return files.some((each) => textMatches(workspace, each, FINDS_TESTS)) ? undefined : files;
}

/** `given` holds the values of parameters that a caller outside this code supplies. */
export function commandsInProgram(
  workspace: Workspace,
  file: string,
  body: Statement[],
  command: CommandLine,
  given?: ReadonlyMap<Span, Words>,
): TestCommand[] {
  const programArgs = command.opaque ? [...command.args, MORE] : command.args;
  const pathsFrom = (cwd: string) => (expression: Expression) =>
    staticPaths(workspace, file, expression, cwd)
      .filter((path) => workspace.isFile(path) || workspace.isDirectory(path))
      .map((path) => posix.relative(`/${cwd}`, `/${path}`) || ".");
  const wordsFrom = (cwd: string) => new ProgramWords(body, programArgs, pathsFrom(cwd), given);
  const launcherWith = (words: ProgramWords) =>
    new Launcher(words, programArgs, (expression) => qualifiedName(workspace, file, expression) ?? "");
  const words = wordsFrom(command.cwd);
  const { calls } = words;
  const folders = new ProgramFolders(body, calls, command.cwd, (expression, from) =>
    staticPaths(workspace, file, expression, from).find((path) => workspace.isDirectory(path)),
  );

  const launcher = launcherWith(words);
  const launches = calls.flatMap((call): PlacedLaunch[] => {
    const found = launcher.launchesBy(call);
    const cwd = found.some(({ program }) => program !== "main") ? folders.of(call) : command.cwd;
    const there = cwd === undefined || cwd === command.cwd ? found : launcherWith(wordsFrom(cwd)).launchesBy(call);
    return there.map((launch) => ({ ...launch, cwd }));
  });
  const suite = suiteBuiltBy(calls);
  if (suite && !launches.some(({ program }) => program === "main")) {
    const within = suite === "anything" ? undefined : filesImportedFrom(workspace, file);
    launches.push({ program: "unittest", args: [MORE], within, cwd: command.cwd });
  }

  const configures = calls.find((call) => dottedName(call.callee)?.endsWith("settings.configure"));
  return launches.map(({ program, args, launcher: manageScript, isDirect, within, cwd }) => ({
    ...command,
    program,
    isDirect,
    within,
    cwd: cwd ?? command.cwd,
    args: args.filter((word) => word !== MORE),
    source: file,
    launcher: manageScript === undefined ? file : posix.join(cwd ?? command.cwd, manageScript),
    opaque: args.includes(MORE) || cwd === undefined,
    configuresDjango: configures !== undefined,
  }));
}
