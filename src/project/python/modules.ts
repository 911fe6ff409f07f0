/** The project's files and folders as modules: one object for each path, and CPython's search of a list of folders. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import type { ProjectModule } from "../../model/modules.js";
import { ancestorsOf } from "../paths.js";
import type { Workspace } from "../workspace.js";

export interface Placement {
  /** The folders from which the modules in a folder may be named. */
  namingRootsAt(directory: string): ReadonlySet<string>;
  /** Every folder in which a namespace package that has a part in this folder may have others. */
  namespaceRootsAt(directory: string, topName: string): string[];
  holdsPython(directory: string): boolean;
}

const IDENTIFIER = /^[\p{L}_][\p{L}\d_]*$/u;
const EXTENSION = /^([^.]+)(\.[\w-]+)?\.(so|pyd|pyx)$/;

export class ModuleTable {
  readonly #modules = new Map<string, ProjectModule>();
  readonly #extensions = new Map<string, Map<string, string>>();
  readonly #parents = new Map<ProjectModule, ProjectModule[]>();
  readonly #submodules = new Map<ProjectModule, Map<string, ProjectModule | undefined>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly placement: Placement,
  ) {}

  ofFile(file: string): ProjectModule {
    return remember(this.#modules, file, () => {
      const folder = posix.dirname(file);
      if (posix.basename(file) !== "__init__.py")
        return { path: file, name: this.#nameOf(file.replace(/\.[^./]+$/, "")), file };
      return { path: file, name: folder === "." ? "__init__" : this.#nameOf(folder), file, directories: [folder] };
    });
  }

  /** The package, regular or not, that a folder is. */
  ofFolder(folder: string): ProjectModule {
    if (this.#isRegular(folder) && !this.#extensionsIn(folder).has("__init__"))
      return this.ofFile(posix.join(folder, "__init__.py"));
    return remember(this.#modules, folder, () => {
      const name = this.#nameOf(folder);
      const relative = name.replaceAll(".", "/");
      const roots = this.#isRegular(folder) ? [] : this.placement.namespaceRootsAt(folder, name.split(".", 1).join(""));
      const parts = roots.map((root) => posix.join(root, relative)).filter((part) => this.#isNamespacePart(part));
      const directories = parts.includes(folder) ? [...new Set(parts)] : [folder];
      const [path = folder] = directories;
      // The parts of one namespace are one module.
      return remember(this.#modules, path, () => ({ path, name, directories }));
    });
  }

  /** The folder on `sys.path` from which a file or folder gets its dotted name. */
  baseOf(path: string): string {
    const roots = this.placement.namingRootsAt(posix.dirname(path));
    const isBase = (folder: string) =>
      roots.has(folder) || !(IDENTIFIER.test(posix.basename(folder)) || this.#isRegular(folder));
    return ancestorsOf(path).find(isBase) ?? ".";
  }

  parentsOf(module: ProjectModule): readonly ProjectModule[] {
    return remember(this.#parents, module, () => this.#findParents(module));
  }

  #findParents({ path, directories }: ProjectModule): ProjectModule[] {
    const own = directories?.[0] ?? path;
    const folders = ancestorsOf(own);
    return folders
      .slice(0, folders.indexOf(this.baseOf(own)))
      .reverse()
      .map((folder) => this.ofFolder(folder));
  }

  submodule(parent: ProjectModule, name: string): ProjectModule | undefined {
    const known = remember(this.#submodules, parent, () => new Map<string, ProjectModule | undefined>());
    const folders = parent.directories ?? [];
    return remember(known, name, () => this.findRegular(folders, name) ?? this.findNamespace(folders, name));
  }

  /** The first folder that has the name wins, and within it a package beats a module. */
  findRegular(folders: readonly string[], name: string): ProjectModule | undefined {
    for (const folder of folders) {
      const entries = this.workspace.entries(folder);
      const stem = folder === "." ? name : `${folder}/${name}`;
      if (entries.has(name) && this.#isRegular(stem)) return this.ofFolder(stem);
      // An extension beside a source file was built from it, and the source tells more.
      if (entries.get(`${name}.py`) === "file") return this.ofFile(`${stem}.py`);
      const extension = this.#extensionsIn(folder).get(name);
      if (extension) return remember(this.#modules, extension, () => ({ path: extension, name: this.#nameOf(stem) }));
    }
    return undefined;
  }

  findNamespace(folders: readonly string[], name: string): ProjectModule | undefined {
    const part = folders.map((folder) => posix.join(folder, name)).find((each) => this.#isNamespacePart(each));
    return part === undefined ? undefined : this.ofFolder(part);
  }

  #isRegular(folder: string): boolean {
    return this.workspace.entries(folder).has("__init__.py") || this.#extensionsIn(folder).has("__init__");
  }

  #isNamespacePart(folder: string): boolean {
    if (!this.workspace.isDirectory(folder) || this.#isRegular(folder)) return false;
    // Generated code is often ignored by git, and so is not among the project's files.
    const holdsModule = () => [...this.workspace.entries(folder).keys()].some((name) => /\.(pyx?|so|pyd)$/.test(name));
    return this.placement.holdsPython(folder) || holdsModule();
  }

  #extensionsIn(folder: string): Map<string, string> {
    return remember(this.#extensions, folder, () => {
      const extensions = new Map<string, string>();
      const entries = this.workspace.entries(folder);
      for (const entry of entries.keys()) {
        const name = EXTENSION.exec(entry)?.[1];
        if (name !== undefined && !entries.has(`${name}.py`)) extensions.set(name, posix.join(folder, entry));
      }
      return extensions;
    });
  }

  #nameOf(stem: string): string {
    const base = this.baseOf(stem);
    return (base === "." ? stem : stem.slice(base.length + 1)).replaceAll("/", ".");
  }
}
