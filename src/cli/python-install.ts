/** How a copy from a Python wheel differs. It lies outside the project's node_modules, and has an ESLint of its own. */
import fs from "node:fs";
import module from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CONFIG_NAMES } from "../eslint/config-file.js";
import { isPythonInstall, manifest, manifestFile } from "../eslint/manifest.js";
import { attempt } from "../model/attempt.js";

type Resolve = (specifier: string, context: { parentURL?: string }) => { url: string; shortCircuit?: boolean };
type ResolveHook = (...args: [...Parameters<Resolve>, next: Resolve]) => ReturnType<Resolve>;

/** A wheel's Node has this, and the oldest that the npm package supports does not. */
interface WithHooks {
  registerHooks?(hooks: { resolve: ResolveHook }): void;
}

const ENTRY = "dist/src/index.js";

/** The second is where pnpm keeps what a shared config depends on. */
const PACKAGE_FOLDERS = ["node_modules", "node_modules/.pnpm/node_modules"];

function isInstalledFrom(folder: string): boolean {
  const parent = path.dirname(folder);
  return (
    PACKAGE_FOLDERS.some((packages) => fs.existsSync(path.join(folder, packages, manifest.name))) ||
    (parent !== folder && isInstalledFrom(parent))
  );
}

/** A front end's config may need another ESLint than the wheel's, and loading it rules out a run from the cache. */
export function isWorthLoading(configFile: string): boolean {
  if (!isPythonInstall) return true;
  const text = attempt(() => fs.readFileSync(configFile, "utf8"));
  return text === undefined || text.includes("hermetic") || isInstalledFrom(path.dirname(configFile));
}

/** An ESLint config may apply in the folder. */
export function hasConfigAbove(folder: string): boolean {
  const parent = path.dirname(folder);
  const configs = CONFIG_NAMES.map((name) => path.join(folder, name)).filter((file) => fs.existsSync(file));
  return configs.some(isWorthLoading) || (parent !== folder && hasConfigAbove(parent));
}

/** The manifest of the jiti that was found last. ESLint loads a config in TypeScript with it. */
let jiti: string | undefined;
let isHooked = false;

function resolveForConfig(...[specifier, context, next]: Parameters<ResolveHook>): ReturnType<Resolve> {
  // jiti asks for the file.
  if (specifier === manifest.name || specifier.endsWith(`/node_modules/${manifest.name}/${ENTRY}`)) {
    return { url: new URL(ENTRY, pathToFileURL(manifestFile)).href, shortCircuit: true };
  }
  // ESLint looks for jiti beside itself, but it is the project that has it.
  if (jiti && specifier === "jiti") return next(specifier, { ...context, parentURL: jiti });
  if (jiti && specifier === "jiti/package.json") return { url: jiti, shortCircuit: true };
  return next(specifier, context);
}

/**
 * Makes a config's import of the plugin give this copy. Rules from another would keep their chains from the report, and
 * would not see the files as `--fix` has them in memory.
 */
export function lendPluginTo(configFile: string): void {
  if (!isPythonInstall) return;
  jiti = attempt(() => pathToFileURL(module.createRequire(configFile).resolve("jiti/package.json")).href) ?? jiti;
  if (!isHooked) (module as WithHooks).registerHooks?.({ resolve: resolveForConfig });
  isHooked = true;
}
