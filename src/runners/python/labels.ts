import { posix } from "node:path";
import { resolvePath } from "../../project/paths.js";
import { pythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { initOf } from "./names.js";

/** The module, package or folder that a command's argument names. */
export interface Label {
  path: string;
  /** Absent for a folder without `__init__.py`. */
  file?: string;
  isPackage: boolean;
  /** It was a name to import, and not a path. */
  isDotted: boolean;
}

function labelAt(workspace: Workspace, path: string | undefined, isDotted: boolean): Label | undefined {
  if (path === undefined) return undefined;
  if (workspace.isFile(path)) return { path, file: path, isPackage: false, isDotted };
  if (!workspace.isDirectory(path)) return undefined;
  return { path, file: workspace.isFile(initOf(path)) ? initOf(path) : undefined, isPackage: true, isDotted };
}

/** A label that goes on to a class or a method stands for its module. */
export function findLabel(workspace: Workspace, cwd: string, written: string): Label | undefined {
  const asPath = labelAt(workspace, resolvePath(cwd, written), false);
  if (asPath || written.includes("/")) return asPath;

  const layout = pythonLayout(workspace);
  const own = layout.projectOf(initOf(cwd));
  const roots = new Set([cwd, ...own.roots, ...layout.projects.flatMap((project) => project.roots)]);
  const parts = written.split(".");
  for (let length = parts.length; length >= Math.max(1, parts.length - 2); length--) {
    const paths = [...roots].map((root) => posix.join(root, ...parts.slice(0, length)));
    const found = paths.flatMap((path) => [path, `${path}.py`].flatMap((it) => labelAt(workspace, it, true) ?? []));
    const best = found.find(({ file }) => file !== undefined) ?? found[0];
    if (length === parts.length && best) return best;
    if (best?.file !== undefined) return labelAt(workspace, best.file, true);
  }
  return undefined;
}
