/** Jest: where its own search finds a config. */
import { posix } from "node:path";
import { locate } from "../../../project/commands/command.js";
import { fileAbove } from "../../../project/file-search.js";
import { settingAt } from "../data.js";
import { withExtensions, type RunnerContext } from "../runner.js";
import type { JestConfig } from "./project.js";

const CONFIGS = withExtensions("jest.config", "js ts mjs mts cjs cts json");

export function configAt({ readConfig }: RunnerContext, file: string): JestConfig {
  const data = posix.basename(file) === "package.json" ? settingAt(readConfig(file), "jest") : readConfig(file);
  return { file, directory: posix.dirname(file), data };
}

/** The search goes up, and ends at the first package. */
export function configFor(context: RunnerContext, path: string): JestConfig {
  const { workspace } = context;
  if (!workspace.isDirectory(path)) return configAt(context, path);
  const file = fileAbove(workspace, path, [...CONFIGS, "package.json"]);
  if (file === undefined) return { directory: path, data: undefined };
  const config = configAt(context, file);
  if (config.data === undefined) return { ...config, file: undefined };
  const named = typeof config.data === "string" ? locate(config.directory, config.data) : undefined;
  return named === undefined ? config : configAt(context, named);
}
