/** Who loads a file, as what, and how well that is known. */

export type Role =
  | "imported"
  | "program"
  | "test"
  /** It runs before the tests, as a `conftest.py` or a runner's set-up file does. */
  | "testSetup"
  /** A tool whose job is the database runs it, as Alembic does `env.py`. */
  | "databaseTool"
  /** Only a compiler reads it. */
  | "typesOnly"
  /** A template, a fixture, an example or a vendored copy. */
  | "data";

/**
 * `stated`: a command, a config, a manifest or an import says so. `conventional`: it is a default of the language or of
 * a tool in use. `assumed`: it may be so.
 */
export type Evidence = "stated" | "conventional" | "assumed";

export interface FileLoader {
  role: Role;
  evidence: Evidence;
  /** The kind of sign. `name` is the file's path, and `content` is what its code looks like. */
  sign:
    | "command"
    | "setting"
    | "bin"
    | "main"
    | "export"
    | "consoleScript"
    | "shebang"
    | "mainGuard"
    | "mainFile"
    | "djangoSetup"
    | "application"
    | "tool"
    | "runner"
    | "import"
    | "package"
    | "name"
    | "content";
  /** For people: "a command in Makefile". */
  reason: string;
  /** The file that holds the command, the field or the import. */
  source?: string;
  /** For a Python program. `path` puts the file's own folder first on `sys.path`, and `module` is `python -m`. */
  runAs?: "path" | "module" | "unknown";
  /** The command of a tool that loads it to build the project, or to do anything else that needs no database. */
  alsoIn?: string;
}

export const BY_SETTING: FileLoader = {
  role: "program",
  evidence: "stated",
  sign: "setting",
  reason: "the entry-points setting",
};
export const BY_SHEBANG: FileLoader = {
  role: "program",
  evidence: "conventional",
  sign: "shebang",
  reason: "its shebang",
};
export const MAKES_THE_APPLICATION: FileLoader = {
  role: "program",
  evidence: "conventional",
  sign: "application",
  reason: "it makes the application that a server runs",
};

export function byCommand(role: Role, source: string): FileLoader {
  return { role, evidence: "stated", sign: "command", reason: `a command in ${source}`, source };
}

export function hasRole(loaders: readonly FileLoader[], ...roles: Role[]): boolean {
  return loaders.some(({ role }) => roles.includes(role));
}

export function hasSign(loaders: readonly FileLoader[], ...signs: FileLoader["sign"][]): boolean {
  return loaders.some(({ sign }) => signs.includes(sign));
}

/** It is started, by a person or a tool, and not imported. */
export function isStart({ role }: FileLoader): boolean {
  return role === "program" || role === "databaseTool";
}
