import { posix } from "node:path";
import type { Workspace } from "../../../project/workspace.js";

export interface PytestImport {
  /** The folder that pytest adds to `sys.path`. */
  folder: string;
  /** The first part of the dotted name. */
  name: string;
  /** The file of that top-level module: the test itself, or its outermost package's `__init__.py`. */
  top: string;
}

/** How pytest imports a file in its `prepend` and `append` modes. Undefined if the package reaches above the root. */
export function pytestImportOf(workspace: Workspace, file: string): PytestImport | undefined {
  let found = { folder: posix.dirname(file), name: posix.basename(file, ".py"), top: file };
  while (workspace.entries(found.folder).has("__init__.py")) {
    if (found.folder === ".") return undefined;
    const name = posix.basename(found.folder);
    if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name)) break;
    found = { folder: posix.dirname(found.folder), name, top: `${found.folder}/__init__.py` };
  }
  return found;
}
