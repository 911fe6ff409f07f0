import { isPython, mountedPaths, programName, type Command } from "../commands/command.js";
import { projectCommands } from "../commands/index.js";
import { resolvePath } from "../paths.js";
import { perWorkspace, type Workspace } from "../workspace.js";

export type InvocationTarget =
  /** `python tools/x.py` or `./manage.py`. The file exists. */
  | { kind: "file"; file: string }
  /** `python -m name`, which puts the current folder on `sys.path`. `python -m pytest` is one of these. */
  | { kind: "module"; name: string }
  /** A console script, by its usual name. */
  | { kind: "tool"; name: string };

export interface PythonInvocation {
  target: InvocationTarget;
  /** What follows the target. */
  args: string[];
  /** The same, with the words that could not be expanded in their places. */
  words: string[];
  command: Command;
  /** `-I`, `-P` or `PYTHONSAFEPATH` keeps the program's folder, or the current one, off `sys.path`. */
  safePath: boolean;
}

const TOOLS = new Set(
  `pytest nose2 nosetests pynose django-admin trial green gunicorn uvicorn daphne hypercorn granian uwsgi waitress-serve
  celery flask fastapi alembic streamlit`.split(/\s+/),
);
const ALIASES = new Map([
  ["py.test", "pytest"],
  ["django-admin.py", "django-admin"],
]);

function toolIn(word: string): InvocationTarget | undefined {
  const written = programName(word).replace(/-[23](\.\d+)?$/, "");
  const name = ALIASES.get(written) ?? written;
  return TOOLS.has(name) ? { kind: "tool", name } : undefined;
}

function programIn(workspace: Workspace, { cwd }: Command, word: string): InvocationTarget | undefined {
  const file = (word.startsWith("/") ? mountedPaths(word) : [word])
    .flatMap((spelling) => [resolvePath(cwd, spelling), resolvePath(cwd, `${spelling}/__main__.py`)])
    .find((path) => path?.endsWith(".py") && workspace.isFile(path));
  return file === undefined ? toolIn(word) : { kind: "file", file };
}

/** `args` is the end of the command's `argv`. */
function wordsAfter({ argv, words }: Command, args: readonly string[]): string[] {
  const before = argv.slice(0, argv.length - args.length);
  return words.slice(before.reduce((from, word) => words.indexOf(word, from) + 1, 0));
}

function invocationOf(workspace: Workspace, command: Command): PythonInvocation[] {
  const [program = "", ...words] = command.argv;
  let safePath = Boolean(command.env.PYTHONSAFEPATH);
  const found = (target: InvocationTarget | undefined, args: string[]) =>
    target ? [{ target, args, words: wordsAfter(command, args), command, safePath }] : [];
  if (!isPython(program)) {
    return found(program.endsWith(".py") ? programIn(workspace, command, program) : toolIn(program), words);
  }
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (!word.startsWith("-")) return found(programIn(workspace, command, word), words);
    // Short options may be run together, and the last may take a value.
    const [, flags = "", valued, attached] = /^-(?!-)([^cmWX]*)([cmWX])?(.*)$/s.exec(word) ?? [];
    safePath ||= /[IP]/.test(flags);
    const value = valued && (attached || words.shift());
    if (word === "-" || valued === "c") return [];
    if (valued === "m") return found(value ? { kind: "module", name: value } : undefined, words);
  }
  return [];
}

/** The project's commands that start Python. */
export const pythonInvocations = perWorkspace((workspace): PythonInvocation[] =>
  projectCommands(workspace).flatMap((command) => invocationOf(workspace, command)),
);
