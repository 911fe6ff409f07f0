import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ESLINT_CONFIG = /^eslint\.config\.[cm]?[jt]s$/;
const MANIFEST = /^(pyproject\.toml|setup\.(py|cfg)|manage\.py|requirements\.txt|tox\.ini|pytest\.ini|package\.json)$/;

function namesIn(directory: string): string[] {
  try {
    return fs.readdirSync(directory);
  } catch {
    return [];
  }
}

/** Folders that hold unrelated projects, whatever stray manifest or dotfile repository is in them. */
function isSharedFolder(directory: string): boolean {
  return directory === path.dirname(directory) || directory === os.homedir() || directory === os.tmpdir();
}

/**
 * The folder whose contents decide the findings for the files in `directory`: the git repository, else the folder of
 * the ESLint config, else the outermost folder with a manifest. `cwd` matters only if there is none of these.
 */
export function findRoot(directory: string, cwd: string): string {
  let configured: string | undefined;
  let manifested: string | undefined;
  for (let current = directory; !isSharedFolder(current); current = path.dirname(current)) {
    const names = namesIn(current);
    if (names.includes(".git")) return current;
    if (names.some((name) => ESLINT_CONFIG.test(name))) configured = current;
    if (names.some((name) => MANIFEST.test(name))) manifested = current;
  }
  const marked = configured ?? manifested;
  if (marked) return marked;

  let root = (directory + path.sep).startsWith(cwd + path.sep) ? cwd : directory;
  while (namesIn(root).includes("__init__.py") && !isSharedFolder(root)) root = path.dirname(root);
  return root;
}

export function toWorkspacePath(root: string, absolute: string): string {
  return path.relative(root, absolute).split(path.sep).join("/") || ".";
}
