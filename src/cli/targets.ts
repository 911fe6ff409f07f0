/** Decides under which ESLint config each path on the command line is linted. */
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { ESLint, Linter } from "eslint";
import picomatch from "picomatch";
import { findRoot } from "../project/root.js";
import { manifest } from "../eslint/manifest.js";
import { configError } from "./config-errors.js";
import { hasConfigAbove, isWorthLoading, lendPluginTo } from "./python-install.js";

/** Paths for one ESLint instance. */
export interface Batch {
  cwd: string;
  /** Without one, `recommended` applies. */
  configFile: string | undefined;
  /** Absolute. */
  patterns: string[];
}

/** ESLint is loaded only now, since that takes longer than checking a small commit. */
export async function newESLint(options: ESLint.Options): Promise<ESLint> {
  return new (await import("eslint")).ESLint(options);
}

/** The folder that a file is in, that a folder is, or that a glob starts from. */
function folderOf(given: string, cwd: string): string {
  const absolute = path.resolve(cwd, given);
  if (fs.existsSync(absolute)) return fs.statSync(absolute).isDirectory() ? absolute : path.dirname(absolute);
  const { isGlob, base } = picomatch.scan(given);
  if (!isGlob) throw new Error(`${given} does not exist.`);
  return path.resolve(cwd, base);
}

function registersPlugin(config: unknown): boolean {
  return [config].flat(Infinity).some((entry) => (entry as Linter.Config | undefined)?.plugins?.hermetic);
}

function isMissingPackage(error: Error): boolean {
  const { code = "", message } = error as NodeJS.ErrnoException;
  // ESLint needs jiti for a config in TypeScript, and its error has no code.
  return code.endsWith("MODULE_NOT_FOUND") || message.includes("'jiti' library");
}

async function usesPlugin(configFile: string): Promise<boolean> {
  if (!isWorthLoading(configFile)) return false;
  lendPluginTo(configFile);
  const eslint = await newESLint({ cwd: path.dirname(configFile) });
  try {
    if (registersPlugin(await eslint.calculateConfigForFile("module.py"))) return true;
  } catch (cause) {
    // A front end's own config need not have its packages installed for the rest to be checked.
    if (!(cause instanceof Error && isMissingPackage(cause))) throw configError(configFile, cause);
    if (!fs.readFileSync(configFile, "utf8").includes("hermetic")) return false;
    const { message } = configError(configFile, cause);
    throw new Error(`${message.replace(/\.?$/, ".")} Install the project's npm packages, or pass --no-config.`, {
      cause,
    });
  }
  // It may still do so for some folders only. Only ESLint can load a config written in TypeScript.
  if (configFile.endsWith("ts")) return fs.readFileSync(configFile, "utf8").includes(manifest.name);
  const loaded = (await import(pathToFileURL(configFile).href)) as { default?: unknown };
  return registersPlugin(await loaded.default);
}

export async function planBatches(paths: string[], cwd: string, ignoreConfig: boolean): Promise<Batch[]> {
  let local: ESLint | undefined;
  const verdicts = new Map<string, boolean>();

  async function configFor(folder: string): Promise<string | undefined> {
    if (![folder, cwd].some(hasConfigAbove)) return undefined;
    // ESLint 9 looks for a config from its working folder, and ESLint 10 from each file.
    const isOutside = path.relative(cwd, folder).split(path.sep)[0] === "..";
    const finder = isOutside ? await newESLint({ cwd: folder }) : (local ??= await newESLint({ cwd }));
    const configFile = await finder.findConfigFile(path.join(folder, "module.py"));
    if (configFile === undefined) return undefined;
    if (!verdicts.has(configFile)) verdicts.set(configFile, await usesPlugin(configFile));
    return verdicts.get(configFile) ? configFile : undefined;
  }

  const batches = new Map<string, Batch>();
  for (const given of paths) {
    const folder = folderOf(given, cwd);
    const configFile = ignoreConfig ? undefined : await configFor(folder);
    const base = configFile ? path.dirname(configFile) : findRoot(folder, cwd);
    const batch = batches.get(configFile ?? base) ?? {
      cwd: base,
      configFile,
      patterns: [],
    };
    batch.patterns.push(path.resolve(cwd, given));
    batches.set(configFile ?? base, batch);
  }
  return [...batches.values()];
}
