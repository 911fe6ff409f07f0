/** What pytest's config files hold. It is read here, below the runner, because it decides `sys.path` too. */
import { posix } from "node:path";
import { isTable, readIni, readToml, tableAt, valueAt, type Table } from "../config-files.js";
import type { Workspace } from "../workspace.js";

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
  file: string;
  values: Table;
  /** The file cannot be parsed. */
  isBroken?: boolean;
  /** Its values are in a table that only pytest 9 reads. */
  isNativeToml?: boolean;
}

/** Undefined if the file is no config for pytest. */
export function readPytestConfig(workspace: Workspace, file: string): PytestConfig | undefined {
  const name = posix.basename(file);
  const document = name.endsWith(".toml") ? readToml(workspace, file) : readIni(workspace, file);
  const mayBeOne = name.includes("pytest") || workspace.read(file)?.includes("pytest");
  if (!document) return mayBeOne ? { file, values: {}, isBroken: true } : undefined;

  const section = valueAt(document, name.endsWith(".cfg") ? "tool:pytest" : "pytest");
  if (/^\.?pytest\.(toml|ini)$/.test(name))
    return { file, values: tableAt(section), isNativeToml: name.endsWith(".toml") };
  if (isTable(section) && name !== "pyproject.toml") return { file, values: section };
  const { ini_options: iniOptions, ...native } = tableAt(document, "tool", "pytest");
  if (Object.keys(native).length > 0) return { file, values: native, isNativeToml: true };
  return isTable(iniOptions) ? { file, values: iniOptions } : undefined;
}

/** The config file that a folder holds itself. */
export function pytestConfigIn(workspace: Workspace, directory: string): PytestConfig | undefined {
  const names = CONFIG_FILES.filter((name) => workspace.entries(directory).get(name) === "file");
  return names.map((name) => readPytestConfig(workspace, posix.join(directory, name))).find(Boolean);
}

/** An option that is a list: either a TOML array, or text that pytest splits as a shell would. */
export function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.map(String);
  const words = typeof value === "string" ? value.match(/(?:[^\s"']+|"[^"]*"|'[^']*')+/g) : undefined;
  return (words ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}
