/** What every test runner tells the analysis: which files one run of it loads, and why not the others. */
import { isInside } from "../project/paths.js";

/** A reason why a run never loads a file. A `setting` is a phrase for messages, with where it comes from. */
export type Obstacle =
  /** `rename` is a free path in the same folder whose name the run accepts. */
  | { cause: "fileName"; setting: string; rename?: string }
  /** `hidden` are modules that the new packages would hide, such as `tests.py` beside `tests/`. */
  | { cause: "missingInit"; create: string[]; hidden: string[] }
  | { cause: "outside"; setting: string }
  | { cause: "skippedFolder"; folder: string; setting: string }
  /** A package above the file chooses its own tests, and the search goes no deeper. */
  | { cause: "stoppedAbove"; setting: string };

export type Reach =
  | { kind: "collected" }
  /** Something about the run could not be worked out. */
  | { kind: "possible" }
  /** Left out on purpose. */
  | { kind: "excluded" }
  | { kind: "missed"; obstacles: Obstacle[] };

export const COLLECTED: Reach = { kind: "collected" };
export const POSSIBLE: Reach = { kind: "possible" };
export const EXCLUDED: Reach = { kind: "excluded" };

export function reachDespite(obstacles: Obstacle[]): Reach {
  return obstacles.length > 0 ? { kind: "missed", obstacles } : COLLECTED;
}

export function outside(setting: string): Reach {
  return reachDespite([{ cause: "outside", setting }]);
}

/** One command line, or the one that a project's files imply. */
export interface CommandLine {
  /** What follows the runner's name. */
  args: readonly string[];
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
  /** The file that holds or implies it. */
  source: string;
  /** No command says so: the project's files imply it. */
  isImplied?: boolean;
  /** Not even a config implies it, only that the project uses the runner. */
  isDefault?: boolean;
  /** It has further arguments that could not be worked out. */
  opaque: boolean;
  /** If that much is known: the files and folders outside which those arguments name nothing. */
  within?: readonly string[];
}

/** Whether what is not known about a command may lead it to a file. */
export function mayLeadTo({ cwd, within = [cwd] }: Pick<CommandLine, "cwd" | "within">, file: string): boolean {
  return within.some((path) => isInside(path, file));
}

export function without(command: CommandLine, words: readonly string[]): CommandLine {
  return { ...command, args: command.args.filter((word) => !words.includes(word)) };
}
