import fs from "node:fs";
import path from "node:path";
import { ESLint, type Linter } from "eslint";
import { withSettingsPlaced } from "../eslint/config-file.js";
import { warnOfUnmatchedSettings } from "../eslint/unmatched-settings/index.js";
import { settingsFor } from "../project/configuration/lookup.js";
import { Disk } from "../project/disk.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { Workspace } from "../project/workspace.js";
import type { ConfigSample } from "./explain-config.js";
import { planBatches } from "./targets.js";

/** The workspace around a file or folder, with the settings that `hermetic check` would use there. */
export async function workspaceAround(
  given: string,
  cwd: string,
  ignoreConfig: boolean,
): Promise<{ workspace: Workspace; file?: string; sample: ConfigSample }> {
  const [batch] = await planBatches([given], cwd, ignoreConfig);
  const absolute = path.resolve(cwd, given);
  const isFolder = fs.statSync(absolute).isDirectory();
  const samples = isFolder ? ["module.py", "module.js"].map((name) => path.join(absolute, name)) : [absolute];
  const eslint = batch?.configFile ? new ESLint({ cwd: batch.cwd }) : undefined;
  const configs = await Promise.all(
    samples.map(async (sample) => (await eslint?.calculateConfigForFile(sample)) as Linter.Config | undefined),
  );
  const all = configs.find((config) => config?.settings?.hermetic)?.settings;
  const folder = isFolder ? absolute : path.dirname(absolute);
  const chosen = Math.max(
    0,
    configs.findIndex((config) => Object.keys(config?.rules ?? {}).some((id) => id.startsWith("hermetic/"))),
  );
  const sample = {
    file: samples[chosen] ?? absolute,
    eslint: batch?.configFile ? { file: batch.configFile, config: configs[chosen] } : undefined,
  };
  const root = findRoot(folder, cwd);
  const workspace = withSettingsPlaced(folder, () => {
    const opened = new Workspace(new Disk(root), settingsFor(sample.file, all?.hermetic));
    warnOfUnmatchedSettings(opened, folder, all ?? configs[0]?.settings);
    return opened;
  });
  return { workspace, sample, file: isFolder ? undefined : toWorkspacePath(root, absolute) };
}
