/** Which config applies to a file: the nearest at or above it in its workspace, as with Ruff. Configs are not merged. */
import fs from "node:fs";
import path from "node:path";
import { remember } from "../../model/cache.js";
import { Disk } from "../disk.js";
import { findRoot, toWorkspacePath } from "../root.js";
import { parseSettings, type Settings } from "../settings.js";
import { parseConfig, type ProjectConfig } from "./project-config.js";
import { ConfigFileError, OWN_FILE, PYPROJECT } from "./source.js";

/** The first wins in a folder that has both. */
export const CONFIG_FILES = [OWN_FILE, PYPROJECT];

const MAX_AGE_MS = 1000;

/** What holds for a file, or for all that a folder has. */
export interface Scope {
  config?: ProjectConfig;
  /** The pattern of that config which excludes it, or a folder above it. */
  excludedBy?: string;
}

let isIsolated = false;
let expires = 0;
const scopes = new Map<string, Scope>();
const linted = new Set<string>();
const parsed = new Map<string, { text: string; root: string; config: ProjectConfig | undefined }>();

/** From now on this process reads no config file. */
export function ignoreConfigFiles(): void {
  isIsolated = true;
}

/** The next question reads the disk again. */
export function forgetConfigs(): void {
  scopes.clear();
  linted.clear();
}

/** A file that comes to the same step of linting a second time marks a new run, before which a config may have changed. */
export function noteLinting(step: "search" | "rules", file: string): void {
  if (linted.has(step + file)) forgetConfigs();
  linted.add(step + file);
}

/** Through a `Disk`, so that the cache knows what a run rested on. */
function textOf(file: string, root: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const text = new Disk(root).read(toWorkspacePath(root, file));
  // Nothing shows that an unreadable pyproject.toml is ours, and the analysis goes on without it.
  if (text !== undefined || path.basename(file) === PYPROJECT) return text;
  throw new ConfigFileError(`Cannot read ${path.relative(".", file)}: it is a folder, or permission is lacking.`);
}

function ownConfigOf(folder: string, root: string): ProjectConfig | undefined {
  for (const file of CONFIG_FILES.map((name) => path.join(folder, name))) {
    const text = textOf(file, root);
    if (text === undefined) continue;
    const known = parsed.get(file);
    const config = known?.text === text && known.root === root ? known.config : parseConfig(file, text, root);
    parsed.set(file, { text, root, config });
    return config;
  }
  return undefined;
}

function inside(outer: Scope, absolute: string): Scope {
  const excludedBy = outer.excludedBy ?? outer.config?.patternExcluding(absolute);
  return excludedBy === outer.excludedBy ? outer : { config: outer.config, excludedBy };
}

function folderScope(folder: string): Scope {
  return remember(scopes, folder + path.sep, () => {
    const root = findRoot(folder, process.cwd());
    const outer = folder === root ? {} : inside(folderScope(path.dirname(folder)), folder);
    // What is excluded may be someone else's project, or a broken example of one.
    const config = outer.excludedBy === undefined ? ownConfigOf(folder, root) : undefined;
    return config ? { config } : outer;
  });
}

function expire(): void {
  if (performance.now() < expires) return;
  scopes.clear();
  expires = performance.now() + MAX_AGE_MS;
}

export function scopeOfFolder(absolute: string): Scope {
  expire();
  return isIsolated ? {} : folderScope(path.resolve(absolute));
}

/** The file need not exist. */
export function scopeOfFile(file: string): Scope {
  expire();
  return remember(scopes, file, () => {
    const absolute = path.resolve(file);
    return inside(scopeOfFolder(path.dirname(absolute)), absolute);
  });
}

/** The settings for a file: those of its config, under any from ESLint's `settings.hermetic`. */
export function settingsFor(file: string, fromEslint: unknown): Settings {
  const [own, given] = [scopeOfFile(file).config?.settings, parseSettings(fromEslint)];
  if (!own) return given;
  return { ...own, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
}
