import fs from "node:fs";
import path from "node:path";
import { ESLint, type Linter } from "eslint";
import { Disk } from "../project/disk.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { parseSettings } from "../project/settings.js";
import { Workspace } from "../project/workspace.js";
import { planBatches } from "./targets.js";

/** The workspace around a file or folder, with the settings that `hermetic check` would use there. */
export async function workspaceAround(
  given: string,
  cwd: string,
  ignoreConfig: boolean,
): Promise<{ workspace: Workspace; file?: string }> {
  const [batch] = await planBatches([given], cwd, ignoreConfig);
  const absolute = path.resolve(cwd, given);
  const isFolder = fs.statSync(absolute).isDirectory();
  const samples = isFolder ? ["module.py", "module.js"].map((name) => path.join(absolute, name)) : [absolute];
  const eslint = batch?.usesOwnConfig ? new ESLint({ cwd: batch.cwd }) : undefined;
  const configs = await Promise.all(
    samples.map(async (sample) => (await eslint?.calculateConfigForFile(sample)) as Linter.Config | undefined),
  );
  const settings = parseSettings(configs.map((config) => config?.settings?.hermetic).find(Boolean));
  const root = findRoot(isFolder ? absolute : path.dirname(absolute), cwd);
  return {
    workspace: new Workspace(new Disk(root), settings),
    file: isFolder ? undefined : toWorkspacePath(root, absolute),
  };
}
