/** The version of a dependency that a package manager has recorded. */
import { posix } from "node:path";
import { reader, readJson, stringAt, valueAt } from "../config-files.js";
import { parseYaml } from "../config-syntax.js";
import { pathFrom, pathIn, upFrom } from "../paths.js";
import type { Workspace } from "../workspace.js";

export interface Dependency {
  name: string;
  /** The folder of the package that uses it, from the lock file's. */
  member: string;
  /** As that package declares it. */
  range?: string;
}

type LockReader = (workspace: Workspace, file: string, dependency: Dependency) => string | undefined;

const npm: LockReader = (workspace, file, { name, member }) => {
  const lock = readJson(workspace, file);
  const places = upFrom(member).map((folder) => ["packages", posix.join(folder, "node_modules", name)]);
  return [...places, ["dependencies", name]].map((keys) => stringAt(lock, ...keys, "version")).find(Boolean);
};

/** The lists of all packages are most of the file, and slow to parse. The project's own document is the last. */
const readPnpmImporters = reader((text) =>
  parseYaml(
    text
      .split(/^---$/m)
      .at(-1)
      ?.split(/^packages:/m)[0] ?? "",
  ),
);

const pnpm: LockReader = (workspace, file, { name, member }) => {
  const lock = readPnpmImporters(workspace, file);
  const importer = valueAt(lock, "importers", member) ?? lock;
  const entry = valueAt(importer, "devDependencies", name) ?? valueAt(importer, "dependencies", name);
  return stringAt(entry) ?? stringAt(entry, "version");
};

/** Yarn 1's format is no YAML, but in every version an entry is a line of `name@range`s with its version below. */
const yarn: LockReader = (workspace, file, { name, range }) => {
  const entries = [...(workspace.read(file) ?? "").matchAll(/^(\S.*):\r?\n +version:? "?([^"\s]+)/gm)].flatMap(
    ([, header = "", version]) => {
      const requests = header.split(", ").map((request) => request.replace(/"|(?<=@)npm:/g, ""));
      return requests.some((request) => request.startsWith(`${name}@`)) ? { requests, version } : [];
    },
  );
  const asked = entries.find(({ requests }) => requests.includes(`${name}@${range ?? ""}`));
  return (asked ?? (entries.length === 1 ? entries[0] : undefined))?.version;
};

const bun: LockReader = (workspace, file, { name, member }) => {
  const owner = stringAt(readJson(workspace, posix.join(posix.dirname(file), member, "package.json")), "name");
  const text = workspace.read(file) ?? "";
  const after = (key: string) => /^[^"]*/.exec(text.split(`"${key}": ["${name}@`)[1] ?? "")?.[0];
  return [after(`${owner ?? ""}/${name}`), after(name)].find(Boolean);
};

const LOCK_FILES: Record<string, LockReader> = {
  "pnpm-lock.yaml": pnpm,
  "yarn.lock": yarn,
  "bun.lock": bun,
  "npm-shrinkwrap.json": npm,
  "package-lock.json": npm,
};

/** The lock file in a package's folder puts a package of this name at the top of its `node_modules`. */
export function isHoisted(workspace: Workspace, directory: string, name: string): boolean {
  const [lockFile, ...others] = Object.keys(LOCK_FILES).filter((each) => workspace.isFile(pathIn(directory, each)));
  if (lockFile === undefined || others.length > 0 || lockFile === "pnpm-lock.yaml") return false;
  const file = pathIn(directory, lockFile);
  // Later versions of Yarn may make no `node_modules`.
  if (lockFile === "yarn.lock" && workspace.read(file)?.includes("__metadata:")) return false;
  const version = LOCK_FILES[lockFile]?.(workspace, file, { name, member: "." });
  return version !== undefined && /^\d/.test(version);
}

/** By the nearest lock file that has it. `directory` is the folder of the package that declares it. */
export function lockedVersion(
  workspace: Workspace,
  directory: string,
  name: string,
  range?: string,
): string | undefined {
  for (const folder of upFrom(directory)) {
    const member = folder === directory ? "." : pathFrom(folder, directory);
    for (const [lockFile, read] of Object.entries(LOCK_FILES)) {
      const file = pathIn(folder, lockFile);
      const version = workspace.isFile(file) ? read(workspace, file, { name, member, range }) : undefined;
      if (version !== undefined) return version;
    }
  }
  return undefined;
}
