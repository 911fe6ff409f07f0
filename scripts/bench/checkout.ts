import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CACHE_FOLDER } from "../../src/project/cache/folder.js";
import { Disk } from "../../src/project/disk.js";
import { Workspace } from "../../src/project/workspace.js";
import { own, writeConfig } from "./peers.js";
import type { RunOptions } from "./timing.js";

export interface Checkout {
  root: string;
  files: readonly string[];
  isPython: boolean;
  /** The files in its main language. */
  sources: string[];
  /** The top-level folders that hold them. */
  folders: string[];
  glob: string;
}

export const CHECK = ["node", own("dist/src/cli/main.js"), "check", "--no-config"];

/** A run that finds no cache, and so pays for writing one. */
export const FIRST_RUN: RunOptions = {
  prepare(root) {
    fs.rmSync(path.join(root, CACHE_FOLDER), { recursive: true, force: true });
  },
};

export const importOf = (name: string, file: string): string =>
  `import ${name} from "${pathToFileURL(own(file)).href}";`;

export const IMPORT_PLUGIN = importOf("hermetic", "dist/src/index.js");

export function surveyCheckout(root: string): Checkout {
  const files = new Workspace(new Disk(root), {}).files();
  const python = files.filter((file) => file.endsWith(".py"));
  const typescript = files.filter((file) => /(?<!\.d)\.tsx?$/.test(file));
  const isPython = python.length > typescript.length;
  const sources = isPython ? python : typescript;
  const folders = [...new Set(sources.flatMap((file) => /^[^./][^/]*(?=\/)/.exec(file) ?? []))];
  return { root, files, isPython, sources, folders, glob: isPython ? "**/*.py" : "**/*.{ts,tsx}" };
}

export function eslintWith({ glob }: Checkout, config: string): string[] {
  return ["node", own("node_modules/eslint/bin/eslint.js"), "-c", writeConfig("eslint.config.mjs", config), glob];
}
