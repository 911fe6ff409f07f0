/** Which config file pytest reads, and what it holds. */
import { posix } from "node:path";
import { isTable, readIni, readToml, tableAt, valueAt, type Table } from "../../../project/config-files.js";
import { ancestorsOf, isInside } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";

/** In order of precedence. */
const CONFIG_FILES = [
  "pytest.toml",
  ".pytest.toml",
  "pytest.ini",
  ".pytest.ini",
  "pyproject.toml",
  "tox.ini",
  "setup.cfg",
];

export interface PytestConfig {
  rootDirectory: string;
  file?: string;
  values: Table;
  /** The file cannot be parsed, or may not be the one that is read. */
  isUnknown?: boolean;
}

/** Only pytest 9 reads these tables. An older version may be just a lower bound, so either reading may hold. */
function nativeToml(workspace: Workspace, file: string, values: Table): Table | "unknown" {
  const [major = Infinity] = pythonLayout(workspace).projectOf(file).versionOf("pytest") ?? [];
  return major < 9 && Object.keys(values).some((key) => /^(python_|testpaths$)/.test(key)) ? "unknown" : values;
}

/** Undefined if the file is no config for pytest. */
function valuesIn(workspace: Workspace, file: string): Table | "unknown" | undefined {
  const name = posix.basename(file);
  const document = name.endsWith(".toml") ? readToml(workspace, file) : readIni(workspace, file);
  if (!document) return workspace.read(file)?.includes("pytest") || name.includes("pytest") ? "unknown" : undefined;

  const section = valueAt(document, name.endsWith(".cfg") ? "tool:pytest" : "pytest");
  if (/^\.?pytest\.toml$/.test(name)) return nativeToml(workspace, file, tableAt(section));
  if (/^\.?pytest\.ini$/.test(name)) return tableAt(section);
  if (isTable(section) && name !== "pyproject.toml") return section;
  const { ini_options: iniOptions, ...native } = tableAt(document, "tool", "pytest");
  if (Object.keys(native).length > 0) return nativeToml(workspace, file, native);
  return isTable(iniOptions) ? iniOptions : undefined;
}

function configFrom(file: string, values: Table | "unknown"): PytestConfig {
  const isUnknown = values === "unknown";
  return { rootDirectory: posix.dirname(file), file, values: isUnknown ? {} : values, isUnknown };
}

/** The config file that a folder holds itself. */
export function configIn(workspace: Workspace, directory: string): PytestConfig | undefined {
  for (const name of CONFIG_FILES) {
    const file = posix.join(directory, name);
    const values = workspace.isFile(file) ? valuesIn(workspace, file) : undefined;
    if (values) return configFrom(file, values);
  }
  return undefined;
}

/** `pytest -c file` */
export function namedConfig(workspace: Workspace, file: string): PytestConfig {
  return configFrom(file, workspace.isFile(file) ? (valuesIn(workspace, file) ?? {}) : "unknown");
}

function upFrom(directory: string): string[] {
  return [directory, ...ancestorsOf(directory)];
}

function commonAncestor(directories: readonly string[]): string | undefined {
  const [first] = directories;
  return first && upFrom(first).find((ancestor) => directories.every((directory) => isInside(ancestor, directory)));
}

/** The config for a run whose arguments lie in these folders. */
export function locateConfig(workspace: Workspace, cwd: string, directories: readonly string[]): PytestConfig {
  const ancestor = commonAncestor(directories) ?? cwd;
  const firstConfig = (folders: string[]) => folders.map((folder) => configIn(workspace, folder)).find(Boolean);
  const markedBy = (name: string) => {
    const rootDirectory = upFrom(ancestor).find((folder) => workspace.isFile(posix.join(folder, name)));
    return rootDirectory === undefined ? undefined : { rootDirectory, values: {} };
  };
  return (
    firstConfig(upFrom(ancestor)) ??
    // Before pytest 8.1 a pyproject.toml without pytest's table did not end the search.
    (markedBy("setup.py") ? undefined : firstConfig(directories.flatMap(upFrom))) ??
    markedBy("pyproject.toml") ??
    markedBy("setup.py") ?? { rootDirectory: commonAncestor([cwd, ancestor]) ?? cwd, values: {} }
  );
}

/** An option that is a list: either a TOML array, or text that pytest splits as a shell would. */
export function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(String);
  const words = typeof value === "string" ? value.match(/(?:[^\s"']+|"[^"]*"|'[^']*')+/g) : undefined;
  return (words ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}
