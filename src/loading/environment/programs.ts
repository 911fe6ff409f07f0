/** What both languages ask about the programs that load an env file. */
import { posix } from "node:path";
import { hasRole, type FileLoader } from "../../model/loaders.js";
import type { Command } from "../../project/commands/index.js";
import { ancestorsOf, pathIn } from "../../project/paths.js";
import { filesMatching, textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { EXPORTS_ENV_FILE, FOLDER_TOOL_FILES, STARTS_WITH_VARIABLES } from "../../libraries/env-variables.js";
import { languageOf } from "../loaders.js";

/** A settings module may have thousands of importers. The programs among the nearest stand for the rest. */
const MAX_IMPORTERS = 150;
const CONTAINER_FILE = /(^|[/.])(Docker|Container|docker)file[^/]*$|compose[\w.-]*\.ya?ml$/;
const COMPOSE_FILE = /compose[\w.-]*\.ya?ml$/;
const VARIABLE_KEY = /\b[A-Z][A-Z\d_]+(?=["']?\s*:)/g;

export function isNamedAsTest(workspace: Workspace, file: string): boolean {
  return hasRole(languageOf(file).pathLoaders(workspace, file), "test", "testSetup", "data");
}

/** The files that load an env file, and those that lead to them. */
export function withImporters(loaders: readonly string[], importersOf: (file: string) => string[]): string[] {
  const found = new Set(loaders);
  for (const file of found) {
    if (found.size >= loaders.length + MAX_IMPORTERS) break;
    for (const importer of importersOf(file)) found.add(importer);
  }
  return [...found];
}

/** Tells whether a file, or one that it imports, passes a test. It looks no further than it must. */
export function importSearch(
  importsOf: (file: string) => readonly string[],
  passes: (file: string) => boolean,
): (file: string) => boolean {
  const barren = new Set<string>();
  return (start) => {
    const found = new Set([start]);
    for (const file of found) {
      if (barren.has(file)) continue;
      if (passes(file)) return true;
      for (const next of importsOf(file)) found.add(next);
    }
    for (const file of found) barren.add(file);
    return false;
  };
}

/**
 * The variables that a program has from its start. Undefined if it may have them all. One such command is enough: the
 * others are then for hosts that set the variables themselves.
 */
export function variablesGiven(
  workspace: Workspace,
  file: string,
  commands: readonly Command[],
  loaders: readonly FileLoader[],
): string[] | undefined {
  const stated = loaders.flatMap(({ sign, source }) => (sign === "command" ? (source ?? []) : []));
  const sources = [...new Set([...stated, ...commands.map(({ source }) => source)])];
  const folderTools = ancestorsOf(file)
    .flatMap((folder) => FOLDER_TOOL_FILES.map((name) => pathIn(folder, name)))
    .filter((path) => workspace.isFile(path));
  const isInContainer = sources.length > 0 && sources.every((source) => CONTAINER_FILE.test(source));
  const configs = [
    ...sources.filter((source) => posix.basename(source) !== "package.json" && !CONTAINER_FILE.test(source)),
    ...folderTools,
    ...(isInContainer ? filesMatching(workspace, COMPOSE_FILE) : []),
  ];
  const shebang = /^#!(?:\S*env +(?:-S +)?)?(.*)/.exec(workspace.read(file) ?? "")?.[1] ?? "";
  const hasAll =
    STARTS_WITH_VARIABLES.test(shebang) ||
    commands.some(({ argv, hasEnvFile }) => hasEnvFile ?? STARTS_WITH_VARIABLES.test(argv.join(" "))) ||
    configs.some((config) => textMatches(workspace, config, EXPORTS_ENV_FILE));
  if (hasAll) return undefined;
  const listing = configs.filter((config) => /\.(c?js|json)$/.test(config) || COMPOSE_FILE.test(config));
  return [
    ...commands.flatMap(({ env }) => Object.keys(env)),
    ...listing.flatMap((config) => workspace.read(config)?.match(VARIABLE_KEY) ?? []),
  ];
}
