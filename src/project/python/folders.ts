/** Splits a workspace into the folders that are projects of their own. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { readIni, readToml, valueAt } from "../config-files.js";
import { ancestorsOf } from "../paths.js";
import { stored, type Workspace } from "../workspace.js";
import { isSetupScript, readManifest, type Manifest } from "./manifest.js";
import { isRequirementsFile } from "./requirements.js";

export interface ProjectFolder {
  directory: string;
  outer: ProjectFolder | undefined;
  manifest: Manifest;
  files: string[];
  requirementsFiles: string[];
}

/** Folders that serve the project around them, even if they have requirements of their own. */
export const SUPPORT_FOLDER = /^(docs?|tests?|testing|scripts|tools|ci|bin|examples?|benchmarks?|requirements|\..*)$/;

/** A `manage.py` that names its settings through its own folder's name is run with the folder above on the path. */
function isManageRoot(workspace: Workspace, directory: string): boolean {
  const entries = workspace.entries(directory);
  if (!entries.has("manage.py")) return false;
  if (entries.has("__init__.py") && workspace.isFile(posix.join(directory, "../__init__.py"))) return false;
  const text = workspace.read(`${directory}/manage.py`) ?? "";
  const top = /DJANGO_SETTINGS_MODULE["'\]\s,=]+(\w+)\./.exec(text)?.[1];
  if (top !== undefined) return entries.has(top) || !directory.split("/").includes(top);
  return !entries.has("__init__.py") || text.includes("django");
}

function hasManifest(workspace: Workspace, directory: string): boolean {
  const toml = readToml(workspace, posix.join(directory, "pyproject.toml"));
  return (
    [["project"], ["build-system"], ["tool", "poetry"]].some((keys) => valueAt(toml, ...keys) !== undefined) ||
    readIni(workspace, posix.join(directory, "setup.cfg"))?.metadata !== undefined ||
    isSetupScript(workspace, posix.join(directory, "setup.py"))
  );
}

function isProject(workspace: Workspace, directory: string): boolean {
  if (isManageRoot(workspace, directory)) return true;
  const entries = workspace.entries(directory);
  if (entries.has("__init__.py")) return false;
  if (hasManifest(workspace, directory)) return true;
  return (
    ["requirements.txt", "Pipfile", "pyproject.toml"].some((name) => entries.has(name)) &&
    !SUPPORT_FOLDER.test(posix.basename(directory)) &&
    !ancestorsOf(directory).some((folder) => workspace.entries(folder).has("manage.py"))
  );
}

const requirementsFiles = stored("requirements files", (workspace) => workspace.files().filter(isRequirementsFile));

export class ProjectFolders {
  /** Outer ones first. The root is always one. */
  readonly all: ProjectFolder[] = [];
  readonly #owners = new Map<string, ProjectFolder>();
  readonly #withPython: Set<string>;

  constructor(
    private readonly workspace: Workspace,
    pythonFiles: readonly string[],
  ) {
    this.#withPython = new Set(pythonFiles.flatMap(ancestorsOf));
    this.at(".");
    for (const file of pythonFiles) this.at(posix.dirname(file)).files.push(file);
    for (const file of requirementsFiles(workspace)) this.at(posix.dirname(file)).requirementsFiles.push(file);
  }

  holdsPython(directory: string): boolean {
    return this.#withPython.has(directory);
  }

  /** The innermost project that holds a folder. */
  at(directory: string): ProjectFolder {
    return remember(this.#owners, directory, () => {
      const outer = directory === "." ? undefined : this.at(posix.dirname(directory));
      if (outer && !(this.holdsPython(directory) && isProject(this.workspace, directory))) return outer;
      const manifest = readManifest(this.workspace, directory);
      const folder: ProjectFolder = { directory, outer, manifest, files: [], requirementsFiles: [] };
      this.all.push(folder);
      return folder;
    });
  }
}
