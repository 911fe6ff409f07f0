/** Where a workspace's Python code lives, and what each import loads. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { nearest } from "../../model/nearest.js";
import type { ProjectModule } from "../../model/modules.js";
import { folderOf, isInside } from "../paths.js";
import { SettingsError } from "../settings.js";
import { perWorkspace, type Workspace } from "../workspace.js";
import { ProjectFolders, type ProjectFolder } from "./folders.js";
import { FoundProject, type Surroundings } from "./found-project.js";
import { pythonInvocations, type PythonInvocation } from "./invocations.js";
import { ModuleTable } from "./modules.js";
import type { PythonProject } from "./project.js";
import { normalise } from "./requirements.js";
import { ownFoldersOf, type OwnFolders } from "./search-path.js";
import { isFoundBeforePath, isStandardModule } from "./stdlib.js";
import { filesMatching } from "../text-search.js";

export type { PathEntry, PythonProject, PythonVersion } from "./project.js";

export interface Resolution {
  /** The project's modules that the import loads, parents first. Empty for something outside the project. */
  chain: ProjectModule[];
  /** The last of the chain is the module that was asked for. */
  found: boolean;
}

/** Most files of a project search the same folders, and so share what their absolute imports resolve to. */
interface SearchPath {
  project: FoundProject;
  own: OwnFolders;
  resolved: Map<string, Resolution>;
}

const OUTSIDE: Resolution = { chain: [], found: false };
const NO_FOLDERS: OwnFolders = { before: [], after: [] };

const partsOf = (dottedName: string): string[] => dottedName.split(".").filter(Boolean);

export class PythonLayout {
  readonly files: readonly string[];
  /** Outer ones first. The workspace root is always one. */
  readonly projects: PythonProject[];
  readonly #folders: ProjectFolders;
  readonly #projects = new Map<ProjectFolder, FoundProject>();
  readonly #modules: ModuleTable;
  readonly #importers = new Map<string, SearchPath>();
  readonly #relative = new Map<string, Resolution>();
  readonly #searchPaths = new Map<string, SearchPath>();
  #shipped: Map<string, string[]> | undefined;

  constructor(private readonly workspace: Workspace) {
    this.files = filesMatching(workspace, /\.py$/);
    this.#folders = new ProjectFolders(workspace, this.files);
    this.#modules = new ModuleTable(workspace, {
      namingRootsAt: (directory) => this.#projectAt(directory).namingRoots,
      namespaceRootsAt: (directory, name) => [...this.#projectAt(directory).roots, ...this.#rootsShipping(name)],
      holdsPython: (directory) => this.#folders.holdsPython(directory),
    });
    this.projects = this.#findProjects();
    this.#checkSettings();
  }

  projectOf(file: string): PythonProject {
    return this.#projectAt(folderOf(file));
  }

  moduleOf(file: string): ProjectModule {
    return this.#modules.ofFile(file);
  }

  /** The packages that are imported before a module, outermost first. */
  parentsOf(module: ProjectModule): readonly ProjectModule[] {
    return this.#modules.parentsOf(module);
  }

  submodule(parent: ProjectModule, name: string): ProjectModule | undefined {
    return this.#modules.submodule(parent, name);
  }

  /** `level` counts leading dots, and the chain of a relative import starts at the package that they name. */
  resolve(importerFile: string, level: number, dottedName: string): Resolution {
    if (level > 0) {
      const key = `${folderOf(importerFile)}\0${level} ${dottedName}`;
      return remember(this.#relative, key, () =>
        this.#descend(this.#packageAbove(importerFile, level), partsOf(dottedName)),
      );
    }
    const path = this.#importers.get(importerFile) ?? this.#searchPathOf(importerFile);
    const mayBeItself = dottedName.startsWith(importerFile.slice(importerFile.lastIndexOf("/") + 1, -".py".length));
    if (mayBeItself) return this.#search(path, dottedName, importerFile);
    return remember(path.resolved, dottedName, () => this.#search(path, dottedName));
  }

  /** The module that an import asks for, if the project has it. */
  imported(importerFile: string, level: number, dottedName: string): ProjectModule | undefined {
    const { chain, found } = this.resolve(importerFile, level, dottedName);
    return found ? chain.at(-1) : undefined;
  }

  /** The module that a dotted name in a project's settings or manifest stands for. */
  findModule(project: PythonProject, dottedName: string): ProjectModule | undefined {
    const [top, ...names] = dottedName.split(".");
    const { chain, found } = this.#descend(this.#topLevel(this.#projectAt(project.directory), NO_FOLDERS, top), names);
    return found ? chain.at(-1) : undefined;
  }

  #searchPathOf(file: string): SearchPath {
    const project = this.#projectAt(folderOf(file));
    const own = ownFoldersOf(this.workspace, project, file);
    const key = JSON.stringify([project.directory, own]);
    const path = remember(this.#searchPaths, key, () => ({ project, own, resolved: new Map() }));
    this.#importers.set(file, path);
    return path;
  }

  #search({ project, own }: SearchPath, dottedName: string, importer?: string): Resolution {
    const [top, ...rest] = partsOf(dottedName);
    const from = (folders: OwnFolders) => this.#descend(this.#topLevel(project, folders, top, importer), rest);
    const nearest = from(own);
    if (nearest.found || nearest.chain.length === 0) return nearest;
    // Its own folder is only a guess, and `tests.models` is not in `tests/tests.py`.
    const farther = from({ ...own, after: [] });
    return farther.found ? farther : nearest;
  }

  #descend(start: ProjectModule | undefined, names: string[]): Resolution {
    if (!start) return OUTSIDE;
    const chain = [start];
    let parent = start;
    for (const name of names) {
      const child = this.#modules.submodule(parent, name);
      if (!child) return { chain, found: false };
      chain.push((parent = child));
    }
    return { chain, found: true };
  }

  #packageAbove(file: string, level: number): ProjectModule | undefined {
    const folder = posix.join(posix.dirname(file), ...Array<string>(level - 1).fill(".."));
    if (folder.startsWith("..")) return undefined;
    const isPackage =
      this.workspace.entries(folder).has("__init__.py") || !isInside(folder, this.#modules.baseOf(file));
    return isPackage ? this.#modules.ofFolder(folder) : undefined;
  }

  #topLevel(project: FoundProject, own: OwnFolders, name = "", importer?: string): ProjectModule | undefined {
    if (name === "" || isFoundBeforePath(name, project.pythonVersion)) return undefined;
    const first = [...own.before, ...project.firstRoots];
    const early = this.#modules.findRegular(first, name);
    if (early) return early;
    if (isStandardModule(name, project.pythonVersion) || project.dependencyModules.has(name)) return undefined;

    const late = [...project.roots, ...own.after, ...this.#rootsShipping(name), ...project.innerRoots];
    const found = this.#modules.findRegular(late, name) ?? this.#modules.findNamespace([...first, ...late], name);
    // A module that imports its own name, from a folder that is not known to come first, means another one.
    return found?.path === importer && !found?.directories ? undefined : found;
  }

  /** The projects of a repository may install one another. */
  #rootsShipping(name: string): string[] {
    if (!this.#shipped) {
      this.#shipped = new Map();
      for (const { name, root } of [...this.#projects.values()].flatMap(({ shipped }) => shipped))
        remember(this.#shipped, name, () => []).push(root);
    }
    return this.#shipped.get(name) ?? [];
  }

  #projectAt(directory: string): FoundProject {
    const project = this.#projects.get(this.#folders.at(directory));
    if (!project) throw new Error(`No project holds ${directory}`);
    return project;
  }

  #findProjects(): FoundProject[] {
    const folders = this.#folders;
    const invocations = new Map<ProjectFolder, PythonInvocation[]>(folders.all.map((folder) => [folder, []]));
    for (const invocation of pythonInvocations(this.workspace)) {
      const { target, command } = invocation;
      invocations.get(folders.at(target.kind === "file" ? posix.dirname(target.file) : command.cwd))?.push(invocation);
    }
    const localNames = new Set(folders.all.flatMap(({ manifest }) => (manifest.name ? normalise(manifest.name) : [])));
    const lent = new Map<ProjectFolder, string[]>(folders.all.map((folder) => [folder, []]));
    const surroundings: Surroundings = {
      rootsInside: ({ folder }) => lent.get(folder) ?? [],
      isLocalDistribution: (name) => localNames.has(name),
      findModule: (project, name) => this.findModule(project, name),
    };
    for (const folder of folders.all) {
      const outer = folder.outer && this.#projects.get(folder.outer);
      const project = new FoundProject(this.workspace, folder, outer, invocations.get(folder) ?? [], surroundings);
      this.#projects.set(folder, project);
      outer?.inner.push(project);
      for (const { directory } of project.ownEntries) lent.get(folders.at(directory))?.push(directory);
    }
    return [...this.#projects.values()];
  }

  #checkSettings(): void {
    const { djangoSettings } = this.workspace.settings;
    if (
      djangoSettings !== undefined &&
      !this.projects.some((project) => this.findModule(project, djangoSettings)?.file)
    ) {
      throw new SettingsError(
        "djangoSettings",
        `is ${JSON.stringify(djangoSettings)}, which is no module of the project`,
        {
          value: djangoSettings,
          match: nearest(
            djangoSettings,
            this.files.map((file) => this.moduleOf(file).name),
          ),
        },
      );
    }
  }
}

// Nearly all that is known of Python rests on it, so a new template or translation must not disturb it.
export const pythonLayout = perWorkspace((workspace) => new PythonLayout(workspace.withoutAssets()));
