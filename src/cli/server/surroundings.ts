/** The files that decide how open files are linted. The analysis itself tells when any that it has read changes. */
import path from "node:path";
import { CONFIG_NAMES } from "../../eslint/config-file.js";
import { OWN_FILE, PYPROJECT } from "../../project/configuration/source.js";
import { MISSING, stampOf } from "../../project/stamps.js";
import { SUPPRESSIONS_NAME } from "../suppressions-file.js";

export const WATCHED_NAMES = [...CONFIG_NAMES, OWN_FILE, PYPROJECT, SUPPRESSIONS_NAME, ".gitignore", "package.json"];

/** By path. */
export type Stamps = Map<string, string>;

export function isEslintConfig(file: string): boolean {
  return CONFIG_NAMES.includes(path.basename(file));
}

/** Of these files, and of the configs at and above them. A config that cannot load may be waiting for its packages. */
export function stampsAround(files: readonly string[]): Stamps {
  const folders = new Set(files.map((file) => path.dirname(file)));
  for (const folder of folders) folders.add(path.dirname(folder));
  const configs = [...folders].flatMap((folder) =>
    [...WATCHED_NAMES, "node_modules"].map((name) => path.join(folder, name)),
  );
  const stamps = [...files, ...configs].map((file): [string, string] => [file, stampOf(file)]);
  return new Map(stamps.filter(([, stamp]) => stamp !== MISSING));
}
