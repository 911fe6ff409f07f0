import { posix } from "node:path";
import { ancestorsOf } from "../../paths.js";
import type { Workspace } from "../../workspace.js";
import type { CommandSource } from "./source.js";

const MANIFESTS = ["manage.py", "pyproject.toml", "setup.py", "setup.cfg", "package.json"];
/** Where a file with no extension is worth opening to see its first line. */
const SCRIPT_PLACE = /^[^/]+$|(^|\/)\.?(bin|scripts?|tools|ci|hack|docker|compose|dev)\//;

export function isShellScript(workspace: Workspace, file: string): boolean {
  const extension = posix.extname(file);
  if (extension !== "") return extension === ".sh" || extension === ".bash";
  return /^#!.*\b(ba|da|z)?sh\b/.test(workspace.read(file) ?? "");
}

/** A script does not say where it is run from: take the nearest folder that has the files it names, or a manifest. */
function likelyFolder(workspace: Workspace, file: string, text: string): string {
  const folders = ancestorsOf(file);
  const names = text.match(/(?<=\s)[\w.][\w./-]*\.py\b/g) ?? [];
  const holds = (paths: string[]) => (folder: string) =>
    paths.some((path) => !path.includes("..") && workspace.isFile(posix.join(folder, path)));
  return folders.find(holds(names)) ?? folders.find(holds(MANIFESTS)) ?? ".";
}

export const shellScripts: CommandSource = {
  matches: (file, workspace) => (/\.(ba)?sh$/.test(file) || SCRIPT_PLACE.test(file)) && isShellScript(workspace, file),
  snippets(workspace, file) {
    const text = workspace.read(file) ?? "";
    return [{ text, cwd: likelyFolder(workspace, file, text) }];
  },
};
