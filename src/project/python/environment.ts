/** The interpreter and the distributions that a project runs with. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { readToml, stringAt } from "../config-files.js";
import type { Workspace } from "../workspace.js";
import { modulesOfDistribution } from "./distributions.js";
import type { ProjectFolder } from "./folders.js";
import type { PythonVersion } from "./project.js";
import {
  compareVersions,
  isPinned,
  lowerBound,
  normalise,
  parseRequirement,
  readRequirementsFiles,
  readToolRequirements,
  staysBelow,
  type Requirement,
} from "./requirements.js";
import { installedIn, modulesInstalledBy, virtualenvsIn, type Installed } from "./virtualenvs.js";

/** Files that name the interpreter, most telling first, and where in each the version is. */
const VERSION_FILES: [string, RegExp][] = [
  [".python-version", /^\D*(\d+\.\d+)/m],
  ["runtime.txt", /python-(\d+\.\d+)/],
  [".tool-versions", /^python\s+(\d+\.\d+)/m],
  ["environment.yml", /-\s*python\s*>?=+\s*(\d+\.\d+)/],
  ["Dockerfile", /^FROM\s.*\bpython:(\d+\.\d+)/im],
];

function lowest(specifiers: (string | undefined)[]): number[] | undefined {
  return specifiers
    .map((specifier) => lowerBound(specifier ?? ""))
    .filter((version) => version !== undefined)
    .sort(compareVersions)[0];
}

export class Environment {
  readonly #versions = new Map<string, number[] | undefined>();
  readonly #requirements: Requirement[];
  readonly #virtualenvs: string[];
  readonly #installed: Installed[];
  readonly dependencies: ReadonlySet<string>;

  /** A project inside another one has the outer one's dependencies too. */
  constructor(
    private readonly workspace: Workspace,
    private readonly folder: ProjectFolder,
    private readonly outer: Environment | undefined,
  ) {
    this.#requirements = [
      ...folder.manifest.requirements.flatMap(parseRequirement),
      ...readRequirementsFiles(workspace, folder.requirementsFiles),
      ...readToolRequirements(workspace, folder.directory),
    ];
    this.#virtualenvs = virtualenvsIn(workspace, folder.directory);
    this.#installed = this.#virtualenvs.flatMap((virtualenv) => installedIn(workspace, virtualenv));
    const own = [...this.#requirements, ...this.#installed].map(({ name }) => name);
    this.dependencies = new Set([...own, ...(outer?.dependencies ?? [])]);
  }

  versionOf(distribution: string): number[] | undefined {
    const name = normalise(distribution);
    const { djangoVersion } = this.workspace.settings;
    if (name === "django" && djangoVersion !== undefined) return lowerBound(djangoVersion);
    return remember(
      this.#versions,
      name,
      () => this.#exactVersionOf(name) ?? lowest(this.#specifiersOf(name)) ?? this.outer?.versionOf(name),
    );
  }

  usesOlder(distribution: string, version: readonly number[]): boolean {
    const name = normalise(distribution);
    const exact = this.#exactVersionOf(name);
    if (exact) return compareVersions(exact, version) < 0;
    const specifiers = this.#specifiersOf(name);
    return specifiers.some((it) => staysBelow(it, version)) || (this.outer?.usesOlder(name, version) ?? false);
  }

  #specifiersOf(name: string): string[] {
    return this.#requirements.flatMap((each) => (each.name === name ? each.specifier : []));
  }

  #exactVersionOf(name: string): number[] | undefined {
    const pinned = this.#requirements.filter((each) => each.name === name && isPinned(each));
    return (
      lowest(pinned.map(({ specifier }) => specifier)) ??
      lowest(this.#installed.filter((each) => each.name === name).map(({ version }) => version))
    );
  }

  modulesOf(distribution: string): string[] {
    const installed = this.#installed.find(({ name }) => name === distribution);
    if (installed) return modulesInstalledBy(this.workspace, installed);
    return this.outer?.modulesOf(distribution) ?? modulesOfDistribution(distribution);
  }

  pythonVersion(): PythonVersion | undefined {
    const { workspace, folder } = this;
    const read = (directory: string, name: string) =>
      workspace.entries(directory).has(name) ? (workspace.read(posix.join(directory, name)) ?? "") : "";
    const candidates = [
      [workspace.settings.pythonVersion],
      folder.manifest.python,
      folder.manifest.classifiers.map((classifier) => /Python :: (\d+\.\d+)/.exec(classifier)?.[1]),
      [stringAt(readToml(workspace, posix.join(folder.directory, "Pipfile")), "requires", "python_version")],
      ...VERSION_FILES.map(([name, pattern]) => [pattern.exec(read(folder.directory, name))?.[1]]),
      this.#virtualenvs.map((each) => /^version(?:_info)?\s*=\s*(\d+\.\d+)/m.exec(read(each, "pyvenv.cfg"))?.[1]),
    ];
    const [major, minor] = candidates.map(lowest).find((version) => version && version.length > 1) ?? [];
    return major === undefined || minor === undefined ? this.outer?.pythonVersion() : [major, minor];
  }
}
