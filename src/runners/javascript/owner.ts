/** Runners that are known only well enough to say which files are theirs. */
import { locate, optionValues } from "../../project/commands/command.js";
import { fileIn } from "../../project/file-search.js";
import { UNSURE, type Items } from "./data.js";
import { globMatcher, startOf } from "./globs.js";
import type { Collector, Invocation, RunnerContext } from "./runner.js";

export function ownerConfig(
  { workspace, readConfig }: RunnerContext,
  { args, cwd }: Invocation,
  options: string[],
  names: string[],
) {
  const written = optionValues(args, ...options).at(-1);
  const path = locate(cwd, written ?? ".");
  const file = path !== undefined && workspace.isDirectory(path) ? fileIn(workspace, path, names) : path;
  return { file, data: file === undefined ? written && UNSURE : readConfig(file) };
}

/** Owns what some globs match. If they are not all known, it may own anything in its folder. */
export function ownerOf(rootDirectory: string, configFile: string | undefined, globs: Items<string>): Collector {
  const matchers = globs.all.filter((glob) => !glob.startsWith("!")).map((glob) => globMatcher(rootDirectory, glob));
  const anything = globMatcher(rootDirectory, "**");
  return {
    rootDirectory,
    configFile,
    starts: globs.all.flatMap((glob) => startOf(rootDirectory, glob) ?? []),
    reach(path) {
      if (matchers.some((matches) => matches(path))) return "collected";
      return globs.open && anything(path) ? "possible" : { cause: "outside", setting: rootDirectory };
    },
    isFullyKnown: !globs.open,
  };
}
