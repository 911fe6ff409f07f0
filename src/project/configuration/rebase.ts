/** A config's paths start from its own folder, and those of the analysis from the workspace root. */
import fs from "node:fs";
import path, { posix } from "node:path";
import type { Settings } from "../settings.js";

const FILE_OF_FUNCTION = /^.+?\.([cm]?[jt]sx?|vue|svelte)(?=[#.]|$)/;

/** What goes before a value of the setting, for a config in `folder`. */
export function prefixOf(setting: string, folder: string): string {
  if (folder === ".") return "";
  if (setting === "testCommands") return `cd '${folder.replaceAll("'", String.raw`'\''`)}' && `;
  const isGlob = setting === "entryPoints" || setting === "databaseTests";
  return `${isGlob ? folder.replace(/[*?()[\]{}!]/g, "\\$&") : folder}/`;
}

export function rebased(written: Settings, root: string, folder: string): Settings {
  if (folder === ".") return written;
  const settings = { ...written };
  for (const name of ["pythonRoots", "entryPoints", "databaseTests", "databaseFunctions", "testCommands"] as const) {
    const rebase = (value: string): string => {
      const prefixed = prefixOf(name, folder) + value;
      if (name === "testCommands") return prefixed;
      // Any other function is named by its module or its package.
      const file = name === "databaseFunctions" ? FILE_OF_FUNCTION.exec(value)?.[0] : undefined;
      const isPath = name !== "databaseFunctions" || (file && fs.existsSync(path.join(root, folder, file)));
      return isPath && !path.isAbsolute(value) ? posix.normalize(prefixed) : value;
    };
    if (written[name]) settings[name] = written[name].map(rebase);
  }
  return settings;
}
