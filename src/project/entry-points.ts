import picomatch from "picomatch";
import { SettingsError } from "./settings.js";
import { Workspace } from "./workspace.js";

/** The files that `settings.hermetic.entryPoints` names. */
export function configuredEntryPoints(workspace: Workspace): Set<string> {
  return new Set(
    workspace.settings.entryPoints?.flatMap((glob) => {
      const matches = picomatch(glob.replace(/^\.\//, ""), { dot: true });
      const files = workspace.files().filter((file) => matches(file));
      if (files.length === 0)
        throw new SettingsError("entryPoints", `has ${JSON.stringify(glob)}, which matches no file`);
      return files;
    }),
  );
}
