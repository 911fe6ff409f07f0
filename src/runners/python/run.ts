/** What Python's runners add to a run: which of a loaded module's classes and functions are tests. */
import { POSSIBLE, type CommandLine, mayLeadTo, outside, type Reach } from "../run.js";

export type PythonRunner = "django" | "unittest" | "pytest" | "nose2" | "nose";

export interface NameRule {
  accepts: (name: string) => boolean;
  /** For messages: the rule, and where it comes from. */
  setting: string;
  /** What a name could start with to be accepted. */
  prefix?: string;
}

export interface Conventions {
  /** For the methods of a `unittest.TestCase`. */
  caseMethods: NameRule;
  /** For other classes. Absent if the runner collects none. */
  classes?: NameRule;
  /** For functions, and the methods of other classes. Absent if the runner collects none. */
  functions?: NameRule;
  obeysDunderTest?: boolean;
  obeysLoadTests?: boolean;
  entersNestedClasses?: boolean;
  refusesConstructors?: boolean;
  refusesParameters?: boolean;
  ignoresImportedTests?: boolean;
}

export interface PythonRun {
  /** The runner's name in messages. */
  title: string;
  command: CommandLine;
  /** The files and folders where it starts. */
  starts: readonly string[];
  reach: (file: string) => Reach;
  /** If that is known: it neither loads a file outside these paths nor may, unless a conftest's hook chooses files. */
  bounds?: readonly string[];
  /** Absent for a runner that is not modelled. */
  runner?: PythonRunner;
  /** Undefined where a plugin or a custom loader decides. */
  conventions: (file: string) => Conventions | undefined;
  /** The file name pattern that `load_tests` is given. */
  pattern?: string;
  /** An `__init__.py` that ends the search if it holds any test. */
  firstChoice?: string;
  /** If the command chooses what to run: the runs that it would make without that choice. */
  widen?: () => PythonRun[];
  /** So little is known of it that it may show that a test is not lost, but never that one is. */
  onlyExcuses?: boolean;
}

export function prefixRule(prefix: string, setting = `\`${prefix}*\``): NameRule {
  return { accepts: (name) => name.startsWith(prefix), setting, prefix };
}

/** A run that may collect anything that its command may lead to. */
export function unknownRun(command: CommandLine): PythonRun {
  const setting = `\`${command.cwd}\``;
  return {
    title: "the test runner",
    command,
    starts: [command.cwd],
    reach: (file) => (mayLeadTo(command, file) ? POSSIBLE : outside(setting)),
    conventions: () => undefined,
    onlyExcuses: command.within !== undefined,
  };
}

/** For messages: where a command starts to look, and why there. */
export function describeStart(command: CommandLine, labels: readonly string[]): string {
  if (labels.length === 0) return `\`${command.cwd}\` (its working folder, going by ${command.source})`;
  const shown = labels.length > 5 ? [...labels.slice(0, 5), "…"] : labels;
  return `\`${shown.join(" ")}\` (named in ${command.source})`;
}
