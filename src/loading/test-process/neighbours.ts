import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

const FIRST_FILES = 2;
const MAX_SETTING_THE_SCENE = 6;

/**
 * Where all the test files load into one process, those whose loading bears on this one, in order: the first, which are
 * the likeliest to import the application, and any that changes the scene for all.
 */
export function loadedWith(
  workspace: Workspace,
  files: Iterable<string>,
  file: string,
  setsTheScene: RegExp,
): string[] {
  const all = [...files].sort();
  const first = all.filter((other) => other < file).slice(0, FIRST_FILES);
  const setting = all.filter((other) => textMatches(workspace, other, setsTheScene)).slice(0, MAX_SETTING_THE_SCENE);
  return [...new Set([...first, ...setting, file])].sort();
}
