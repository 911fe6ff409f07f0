import picomatch from "picomatch";
import type { Workspace } from "./workspace.js";

export function entryPointMatcher(glob: string): (file: string) => boolean {
  const matches = picomatch(glob.replace(/^\.\//, ""), { dot: true });
  return (file) => matches(file);
}

/** The files that `settings.hermetic.entryPoints` names. */
export function configuredEntryPoints(workspace: Workspace): Set<string> {
  return new Set(workspace.settings.entryPoints?.flatMap((glob) => workspace.files().filter(entryPointMatcher(glob))));
}
