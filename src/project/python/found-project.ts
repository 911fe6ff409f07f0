/** A project as inferred from its folder. Each part is worked out when it is first asked for. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import type { ProjectModule } from "../../model/modules.js";
import { optionValues } from "../commands/command.js";
import { ancestorsOf, isInside } from "../paths.js";
import { textMatches } from "../text-search.js";
import type { Workspace } from "../workspace.js";
import { isWrittenInPython2 } from "./dialect.js";
import { settingsNames } from "./django-settings.js";
import { Environment } from "./environment.js";
import { SUPPORT_FOLDER, type ProjectFolder } from "./folders.js";
import type { PythonInvocation } from "./invocations.js";
import type { PathEntry, PythonProject, PythonVersion } from "./project.js";
import { pytestConfigIn, type PytestConfig, wordsOf } from "./pytest-config.js";
import { normalise } from "./requirements.js";
import { configuredEntries, declaredEntries, inferredEntries } from "./roots.js";

/** What a project needs to know of the workspace around it. */
export interface Surroundings {
  /** The folders of this project that any project has on its path. */
  rootsInside(project: FoundProject): string[];
  /** A distribution whose source is in the workspace. */
  isLocalDistribution(name: string): boolean;
  findModule(project: FoundProject, dottedName: string): ProjectModule | undefined;
}

export class FoundProject implements PythonProject {
  readonly directory: string;
  readonly files: readonly string[];
  readonly manageScript?: string;
  /** The entries that its own files and commands give. */
  readonly ownEntries: PathEntry[];
  /** The projects directly inside it. */
  readonly inner: FoundProject[] = [];
  readonly #pytest: PytestConfig[];
  readonly #known = new Map<string, unknown>();

  constructor(
    private readonly workspace: Workspace,
    readonly folder: ProjectFolder,
    readonly outer: FoundProject | undefined,
    private readonly invocations: PythonInvocation[],
    private readonly surroundings: Surroundings,
  ) {
    this.directory = folder.directory;
    this.files = folder.files;
    const folders = new Set([folder.directory, ...folder.files.flatMap(ancestorsOf)]);
    this.#pytest = [...folders]
      .filter((each) => isInside(folder.directory, each))
      .flatMap((each) => pytestConfigIn(workspace, each) ?? []);
    this.manageScript = this.#findManageScript();
    const configured = configuredEntries(workspace);
    const declared = configured ?? declaredEntries(workspace, folder, this.#pytest, invocations);
    this.ownEntries = configured ?? [...declared, ...inferredEntries(workspace, folder, declared)];
  }

  get pathEntries(): PathEntry[] {
    return this.#once("pathEntries", () => {
      const borrowed = [...this.surroundings.rootsInside(this), ...(this.outer?.roots ?? [])];
      const own = new Set(this.ownEntries.map(({ directory }) => directory));
      const inherited = [...new Set(borrowed)]
        .filter((directory) => !own.has(directory))
        .map((directory): PathEntry => ({ directory, first: false, cause: "inferred" }));
      return [...this.ownEntries, ...inherited];
    });
  }

  get roots(): string[] {
    return this.#once("roots", () => [...new Set(this.pathEntries.map(({ directory }) => directory))]);
  }

  get firstRoots(): string[] {
    return this.#once("firstRoots", () => [
      ...new Set(this.ownEntries.filter(({ first }) => first).map(({ directory }) => directory)),
    ]);
  }

  /** Tests and programs beside a repository's only project import from it. */
  get innerRoots(): string[] {
    return this.inner.length === 1 ? this.inner.flatMap(({ roots }) => roots) : [];
  }

  /** The roots that give modules their names. One that the code reaches through its own name, as `src.x`, does not. */
  get namingRoots(): ReadonlySet<string> {
    return this.#once("namingRoots", () => {
      const inner = this.roots.filter((root) => !isInside(root, this.directory) && isInside(this.directory, root));
      const importedThrough = inner.filter((root) => this.#isImportedByName(root, this.directory));
      // A `manage.py` inside a package gives each module a second, shorter name. The package's own is the one that counts.
      const { directory, outer } = this;
      const isPackage = outer && this.workspace.entries(directory).has("__init__.py");
      if (isPackage && this.#isImportedByName(directory, posix.dirname(directory))) importedThrough.push(directory);
      return new Set(this.roots.filter((root) => !importedThrough.includes(root)));
    });
  }

  get pythonVersion(): PythonVersion | undefined {
    return this.#once("pythonVersion", () => {
      const declared = this.#environment.pythonVersion();
      // Django 2 dropped Python 2.
      if (declared || (this.versionOf("django")?.[0] ?? 0) >= 2) return declared;
      return isWrittenInPython2(this.workspace, this.files) ? [2, 7] : undefined;
    });
  }

  get dependencies(): ReadonlySet<string> {
    return this.#environment.dependencies;
  }

  get dependencyModules(): ReadonlyMap<string, string> {
    return this.#once("dependencyModules", () => {
      const provided = [...this.dependencies]
        .filter((name) => !this.surroundings.isLocalDistribution(name))
        .flatMap((name) => this.#environment.modulesOf(name).map((module): [string, string] => [module, name]));
      const given = this.workspace.settings.pythonDependencies ?? [];
      return new Map([...given.map((name): [string, string] => [name, name]), ...provided]);
    });
  }

  versionOf(distribution: string): number[] | undefined {
    return this.#environment.versionOf(distribution);
  }

  usesOlder(distribution: string, version: readonly number[]): boolean {
    return this.#environment.usesOlder(distribution, version);
  }

  get usesDjango(): boolean {
    const importsDjango = (file: string) => textMatches(this.workspace, file, /^\s*(from|import) django\b/m);
    return this.#once(
      "usesDjango",
      () => this.dependencies.has("django") || this.settingsModules.length > 0 || this.files.some(importsDjango),
    );
  }

  /** Pytest runs its tests, and puts their folders first on `sys.path`. */
  get pytestPrepends(): boolean {
    return this.#once("pytestPrepends", () => {
      const runs = this.invocations.filter(({ target }) => target.kind !== "file" && target.name === "pytest");
      const words = [
        ...this.#pytest.flatMap((config) => wordsOf(config.values.addopts)),
        ...runs.flatMap(({ args }) => args),
      ];
      if (optionValues(words, "--import-mode").some((mode) => mode !== "prepend")) return false;
      return this.#pytest.length + runs.length > 0 || (this.outer?.pytestPrepends ?? this.dependencies.has("pytest"));
    });
  }

  get settingsModules(): ProjectModule[] {
    return this.#once("settingsModules", () => {
      const found = this.#modules(settingsNames(this.workspace, this.files, this.#pytest, this.invocations));
      return found.length > 0 ? found : (this.outer?.settingsModules ?? []);
    });
  }

  /** The top-level names that its manifest ships, each with the folder that holds it. */
  get shipped(): { name: string; root: string }[] {
    return this.#once("shipped", () => {
      const { name, builds, disowned, packages, sourceFolders } = this.folder.manifest;
      if (disowned || (name === undefined && !builds)) return [];
      const source = posix.join(this.directory, "src");
      const roots = sourceFolders.length > 0 ? sourceFolders : [source, this.directory];
      const present = (names: (root: string) => string[]) =>
        roots.flatMap((root) =>
          names(root)
            .filter((each) => this.#holdsModule(root, each))
            .map((each) => ({ name: each, root })),
        );
      const discovered = (root: string) =>
        [...this.workspace.entries(root).keys()].filter(
          (each) =>
            !SUPPORT_FOLDER.test(each) &&
            (root !== this.directory || this.workspace.entries(posix.join(root, each)).has("__init__.py")),
        );
      const choices = [
        present(() => packages),
        present(() => (name === undefined ? [] : [normalise(name).replaceAll("-", "_")])),
        builds ? present(discovered) : [],
      ];
      return choices.find((choice) => choice.length > 0) ?? [];
    });
  }

  get topPackages(): ProjectModule[] {
    return this.#once("topPackages", () => {
      const packages = this.#modules(this.shipped.map(({ name }) => name));
      const isManaged = this.shipped.some(({ root, name }) =>
        [root, posix.join(root, name)].some((folder) => this.workspace.entries(folder).has("manage.py")),
      );
      // A reusable app may have a manage.py too, but it is published, and its settings are not part of it.
      const holdsSettings = packages.some(({ name }) => this.settingsModules[0]?.name.startsWith(`${name}.`));
      const isReusableApp =
        this.folder.manifest.classifiers.length > 0 && this.settingsModules.length > 0 && !holdsSettings;
      return isManaged && !isReusableApp ? [] : packages;
    });
  }

  get consoleScripts(): ProjectModule[] {
    return this.#once("consoleScripts", () => this.#modules(this.folder.manifest.scriptModules));
  }

  get #environment(): Environment {
    const { outer } = this;
    return this.#once("environment", () => new Environment(this.workspace, this.folder, outer && outer.#environment));
  }

  #holdsModule(root: string, name: string): boolean {
    const stem = posix.join(root, name);
    if (this.workspace.isFile(`${stem}.py`)) return true;
    return this.workspace.isDirectory(stem) && this.files.some((file) => isInside(stem, file));
  }

  #findManageScript(): string | undefined {
    const own = posix.join(this.directory, "manage.py");
    const isDjangos = (file: string) => /django/i.test(this.workspace.read(file) ?? "");
    if (this.files.includes(own) && (isDjangos(own) || this.dependencies.has("django"))) return own;
    return this.files.find(
      (file) =>
        posix.basename(file) === "manage.py" && this.workspace.read(file)?.includes("execute_from_command_line"),
    );
  }

  #isImportedByName(root: string, base: string): boolean {
    const name = posix.relative(`/${base}`, `/${root}`);
    if (!/^[\w/]+$/.test(name) || this.workspace.entries(root).has(name.split("/", 1).join(""))) return false;
    const dotted = name.replaceAll("/", String.raw`\.`);
    const mention = new RegExp(String.raw`^\s*(from|import) ${dotted}[. ]|SETTINGS_MODULE\W+${dotted}\.`, "m");
    return this.files.some((file) => textMatches(this.workspace, file, mention));
  }

  #modules(names: string[]): ProjectModule[] {
    return [...new Set(names.flatMap((name) => this.surroundings.findModule(this, name) ?? []))];
  }

  #once<T>(key: string, compute: () => T): T {
    return remember(this.#known, key, compute) as T;
  }
}
