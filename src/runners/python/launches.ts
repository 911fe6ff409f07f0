/** The programs that run Python tests. */
import { programName } from "../../project/commands/command.js";
import type { CommandLine } from "../run.js";
import type { PythonRunner } from "./run.js";
import type { PythonCommandLine } from "./vague-labels.js";

export interface Launch {
  /** `main` is a module that runs its own tests, and `unknown` is a runner that is not modelled. */
  program: PythonRunner | "main" | "unknown";
  args: readonly string[];
  /** The program that starts the runner, such as `manage.py`. */
  launcher?: string;
  /** Django's runner class is called directly, so the `test` command supplies no options. */
  isDirect?: boolean;
  within?: CommandLine["within"];
  /** `setup.py` starts it, which today's setuptools no longer does. */
  isLeftOver?: boolean;
}

export interface TestCommand extends PythonCommandLine, Launch {
  /** The program calls `settings.configure()`, so no settings module applies. */
  configuresDjango?: boolean;
}

/** By the name of a console script or of a module. */
const PROGRAMS = new Map<string, Launch["program"]>([
  ["pytest", "pytest"],
  ["py.test", "pytest"],
  ["unittest", "unittest"],
  ["unittest2", "unittest"],
  ["nose2", "nose2"],
  ["nose", "nose"],
  ["nosetests", "nose"],
  ["pynose", "nose"],
  ["xmlrunner", "unittest"],
  ...`trial twisted.trial green stestr testr testtools.run zope-testrunner zope.testrunner unittest-parallel
    unittest_parallel ward rut ptw pytest-watch pants bazel`
    .split(/\s+/)
    .map((name) => [name, "unknown"] as const),
]);

/** They do many other things. */
const BUILD_TOOLS = new Set(["pants", "bazel"]);

const DJANGO_PROGRAMS = new Set(["manage.py", "django-admin", "django-admin.py", "django", "django-cadmin"]);

/** The command of `setup.py` that runs tests, if these arguments have one. */
export function setupCommandIn(args: readonly string[]): string | undefined {
  return args.find((word) => /^(py|nose)?tests?$/.test(word));
}

/** What a program does with these arguments, if that is to run tests. */
export function launchOf(name: string, args: readonly string[]): Launch | undefined {
  const [subcommand = "", ...rest] = args;
  if (DJANGO_PROGRAMS.has(name)) return subcommand === "test" ? { program: "django", args: rest } : undefined;
  if (name === "setup.py") return setupCommandIn(args) === undefined ? undefined : { program: "unknown", args };
  if (BUILD_TOOLS.has(name) && !args.some((word) => /^(test|coverage|run)$/.test(word))) return undefined;
  const program = PROGRAMS.get(name);
  if (args.some((word) => /^(--version|--help|-h|--collect-only|--co|--fixtures|--markers)$/.test(word)))
    return undefined;
  return program && { program, args };
}

/** Finds a runner in a whole command line, behind any interpreter or wrapper. */
export function launchIn(words: readonly string[]): Launch | undefined {
  for (const [index, word] of words.entries()) {
    if (word === "install" || word === "add") return undefined;
    const launch = launchOf(programName(word), words.slice(index + 1));
    if (launch) return { ...launch, launcher: word.endsWith(".py") ? word : undefined };
  }
  return undefined;
}
