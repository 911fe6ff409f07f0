/** The env files that a project holds. One that git ignores is never read, so findings are the same on every machine. */
import { posix } from "node:path";
import { parseEnv } from "node:util";
import { ancestorsOf, folderOf } from "./paths.js";
import { filesMatching } from "./text-search.js";
import type { Workspace } from "./workspace.js";

const ENV_FILE = /(^|\/)(\.env([._-][\w.-]+)?|[\w.-]+\.env(\.\w+)?|env[._-](example|sample|template|dist))$/;
const SOURCE_FILE = /\.([cm]?[jt]s|py|json|ya?ml)$/;
const TEMPLATE = /example|sample|template|dist|tpl/i;
const COMMENTED_VARIABLE = /^#+ *(?=[A-Z][A-Z\d_]*=)/gm;

export interface EnvFile {
  name: string;
  /** People copy it and fill it in. */
  isTemplate: boolean;
  variables: Record<string, string | undefined>;
}

/** Those in the folders that hold these files, or in a folder of such files inside one. */
export function envFilesAround(workspace: Workspace, files: readonly string[]): EnvFile[] {
  const folders = new Set(files.flatMap(ancestorsOf));
  const isNear = (folder: string) =>
    folders.has(folder) || (/(^|\/)\.?(config|envs?)$/.test(folder) && folders.has(folderOf(folder)));
  return filesMatching(workspace, ENV_FILE)
    .filter((path) => !SOURCE_FILE.test(path) && isNear(folderOf(path)))
    .map((path) => {
      const name = posix.basename(path);
      const isTemplate = TEMPLATE.test(name);
      const text = workspace.read(path) ?? "";
      return { name, isTemplate, variables: parseEnv(isTemplate ? text.replace(COMMENTED_VARIABLE, "") : text) };
    });
}
