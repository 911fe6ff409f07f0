/** The files that are there to be type-checked, by the word of a command, a config or their own imports. */
import { posix } from "node:path";
import { byCommand, type FileLoader } from "../../model/loaders.js";
import { locate, optionValues, programName, type Command } from "../../project/commands/command.js";
import { projectCommands } from "../../project/commands/index.js";
import { stringAt, stringsAt } from "../../project/config-files.js";
import { fileIn } from "../../project/file-search.js";
import { isTypeScript } from "../../project/javascript/extensions.js";
import { likelySpecifiers } from "../../project/javascript/importers.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { compilerConfig } from "../../project/javascript/tsconfig.js";
import { pathFrom, pathIn } from "../../project/paths.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { TSTYCHE_CONFIGS, TYPE_ASSERTION, TYPE_ASSERTION_MODULES } from "../../libraries/javascript/type-testers.js";
import { globMatcher, matchesWithin, type Matcher } from "../../runners/javascript/globs.js";
import { isNamedAsTestCode, speaksOfTypes } from "./names.js";
import { readRunnerConfig } from "./test-runs/config-values.js";
import { allPlans } from "./test-runs/plans.js";

interface TypeCheck {
  covers: Matcher;
  loader: FileLoader;
  /** It checks the project's other code too, so it says nothing about what a file is for. */
  isGeneral?: boolean;
}

function anyOf(base: string, globs: readonly string[]): Matcher {
  const matchers = globs.map((glob) => globMatcher(base, glob, { nocase: true }));
  return (file) => matchers.some((matches) => matchesWithin(matches, file));
}

function byConfig(tool: string, source: string, covers: Matcher): TypeCheck {
  const reason = `${tool}, going by ${source}`;
  return { covers, loader: { role: "typesOnly", evidence: "stated", sign: "tool", reason, source } };
}

function tstycheCheck(workspace: Workspace, config: string | undefined, root: string): TypeCheck[] {
  if (config === undefined) return [];
  const data = readRunnerConfig(workspace, config);
  const base = locate(posix.dirname(config), stringAt(data, "rootPath")) ?? root;
  return [byConfig("TSTyche", config, anyOf(base, stringsAt(data, "testFileMatch")))];
}

function compilerCheck(workspace: Workspace, { cwd, source }: Command, args: string[]): TypeCheck[] {
  const loader = byCommand("typesOnly", source);
  const files = args.filter(isTypeScript);
  if (files.length > 0)
    return args.includes("--noEmit") ? [{ covers: anyOf(cwd, files), loader, isGeneral: true }] : [];
  const named = optionValues(args, "-p", "--project", "-b", "--build").find((word) => !word.startsWith("-"));
  const path = locate(cwd, named ?? ".");
  const config = path && compilerConfig(workspace, workspace.isDirectory(path) ? pathIn(path, "tsconfig.json") : path);
  if (!config || !(args.includes("--noEmit") || config.options.noEmit)) return [];
  const own = pathFrom(npmPackages(workspace).of(config.file).directory, config.file);
  const isGeneral = !speaksOfTypes(own) || !isNamedAsTestCode(own);
  // It may list the code under test too.
  return [{ covers: (file) => config.covers(file) && isNamedAsTestCode(file), loader, isGeneral }];
}

function checksBy(workspace: Workspace, command: Command): TypeCheck[] {
  const { argv, cwd, source } = command;
  // A package manager may come first.
  const at = argv.slice(0, 3).findIndex((word) => /^(tsc|tsgo|vue-tsc|tsd|tstyche)$/.test(programName(word)));
  if (at < 0) return [];
  const [program = "", ...args] = argv.slice(at);
  switch (programName(program)) {
    case "tsd":
      return [{ covers: anyOf(cwd, optionValues(args, "-f", "--files")), loader: byCommand("typesOnly", source) }];
    case "tstyche": {
      const root = locate(cwd, optionValues(args, "--root").at(-1)) ?? cwd;
      const config = locate(cwd, optionValues(args, "--config").at(-1)) ?? fileIn(workspace, root, TSTYCHE_CONFIGS);
      // Before version 7 its patterns start from the config's folder.
      const roots = new Set([root, posix.dirname(config ?? ".")]);
      return [...roots].flatMap((base) => tstycheCheck(workspace, config, base));
    }
    default:
      return compilerCheck(workspace, command, args);
  }
}

function findTypeChecks(workspace: Workspace): TypeCheck[] {
  const byPackage = npmPackages(workspace).all.flatMap(({ directory, manifest }) => [
    ...tstycheCheck(workspace, fileIn(workspace, directory, TSTYCHE_CONFIGS), directory),
    ...stringsAt(manifest, "tsd", "directory").map((folder) =>
      byConfig("tsd", pathIn(directory, "package.json"), anyOf(directory, [folder])),
    ),
  ]);
  const byVitest = allPlans(workspace).flatMap(({ source, collector: { configFile = source, typeTests } }) =>
    typeTests ? byConfig("Vitest's type check", configFile, typeTests) : [],
  );
  return [...byPackage, ...byVitest, ...projectCommands(workspace).flatMap((command) => checksBy(workspace, command))];
}

/** A tool is told to check it as a test of types. */
export function isCheckedForTypes(workspace: Workspace, file: string): boolean {
  return isTypeScript(file) && workspace.get(findTypeChecks).some((check) => !check.isGeneral && check.covers(file));
}

export function typeTestLoaders(workspace: Workspace, file: string): FileLoader[] {
  if (!isTypeScript(file)) return [];
  const path = pathFrom(npmPackages(workspace).of(file).directory, file);
  const looksLikeOne = isNamedAsTestCode(path) && (speaksOfTypes(path) || textMatches(workspace, file, TYPE_ASSERTION));
  const check = workspace.get(findTypeChecks).find((it) => (looksLikeOne || !it.isGeneral) && it.covers(file));
  if (check) return [check.loader];
  const library = likelySpecifiers(workspace, file).find((name) => TYPE_ASSERTION_MODULES.test(name));
  return library === undefined
    ? []
    : [{ role: "typesOnly", evidence: "conventional", sign: "content", reason: `it imports ${library}` }];
}
