import { resolvePath } from "../paths.js";

/** One program that the project runs, with its wrappers (`uv run`, `env`, `npx`) taken off. */
export interface Command {
  /** Paths that were written through a variable such as `$PWD` are relative to `cwd`, here and in `env`. */
  argv: string[];
  cwd: string;
  /** What the project sets for it. A part that could not be expanded is left out. */
  env: Record<string, string>;
  /** A wrapper such as `dotenv run` gives it more variables. */
  hasEnvFile?: true;
  /** The file that holds the command. */
  source: string;
  /**
   * The folder, or an argument, held something that could not be expanded. Such words are not in `argv`.
   * The value in `--name=value` does not count: it stays, with `UNKNOWN` for what is missing.
   */
  opaque: boolean;
  /** `argv` with those words in their places, each as one word that has `UNKNOWN` for what is missing. */
  words: string[];
  /** The folder could not be worked out, and `cwd` is the last one that was known. */
  hasUnknownFolder: boolean;
  /** The words of `argv` with an unquoted glob, which the shell expands. The program sees any other glob as written. */
  shellGlobs: string[];
}

/** Stands, in a snippet's text, for something whose value is not known. */
export const UNKNOWN = "\uE000";
/** Stands for the absolute path of the workspace root, which may hold spaces and must not decide anything. */
export const ROOT = "/\uE001";

export function absolute(path: string): string {
  return path === "." ? ROOT : `${ROOT}/${path}`;
}

/** The workspace path for one that is relative, or absolute under `ROOT`. */
export function locate(base: string, written: unknown): string | undefined {
  if (typeof written !== "string" || written.includes(UNKNOWN)) return undefined;
  return written.startsWith(ROOT) ? resolvePath(".", `.${written.slice(ROOT.length)}`) : resolvePath(base, written);
}

/** In a container the project is mounted somewhere, so only the end of an absolute path can be matched. */
export function mountedPaths(written: string): string[] {
  const parts = written.split("/").slice(2);
  return parts.map((_, index) => parts.slice(index).join("/"));
}

/** Whether a word is one of some that are written with spaces between them. */
export function isAmong(words: string | undefined, word: string): boolean {
  return words !== undefined && words.includes(word) && words.split(" ").includes(word);
}

/** Shell text that a file of the project would run, with that file's own variables already put in. */
export interface Snippet {
  text: string;
  /** The folder that it starts in. */
  cwd: string;
  /** A folder to change to first, as the file wrote it. */
  chdir?: string;
  env?: Record<string, string>;
}

/** Quotes words so that the shell reads them back unchanged. */
export function shellText(words: readonly string[]): string {
  return words.map((word) => `'${word.replaceAll("'", String.raw`'\''`)}'`).join(" ");
}

/** The name of the program in a word such as `.venv/bin/pytest` or `python.exe`. */
export function programName(word: string): string {
  return word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf("\\")) + 1).replace(/\.(exe|cmd)$/i, "");
}

export function isPython(word: string): boolean {
  return /^(python|pypy|py)[\d.]*[tw]?$/.test(programName(word));
}

/** The values given to an option, as `--name value` or `--name=value`. */
export function optionValues(args: readonly string[], ...names: string[]): string[] {
  return args.flatMap((arg, index) => {
    if (names.includes(arg)) return args.slice(index + 1, index + 2);
    return names.some((name) => arg.startsWith(`${name}=`)) ? [arg.slice(arg.indexOf("=") + 1)] : [];
  });
}

/** Beyond this a value is no command, and a variable that doubles itself would fill the memory. */
export const MAX_LENGTH = 10_000;
