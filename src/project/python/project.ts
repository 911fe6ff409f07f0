import type { ProjectModule } from "../../model/modules.js";

export type PythonVersion = [major: number, minor: number];

/** A folder on `sys.path`, and why it is there. */
export interface PathEntry {
  directory: string;
  /** It comes before the standard library and the installed packages. */
  first: boolean;
  cause: "setting" | "manage" | "edit" | "pytest" | "environment" | "folder" | "packaging" | "inferred";
  /** The file that puts it there. */
  source?: string;
}

/** Code that shares one `sys.path` and one set of dependencies. A repository may hold several. */
export interface PythonProject {
  readonly directory: string;
  /** Its own `.py` files, without those of the projects inside it. */
  readonly files: readonly string[];
  /** The folders on `sys.path`, first to last. */
  readonly roots: string[];
  readonly pathEntries: readonly PathEntry[];
  /** The lowest that it supports. */
  readonly pythonVersion: PythonVersion | undefined;
  /** Normalised distribution names: declared, locked, or installed in a virtualenv of the workspace. */
  readonly dependencies: ReadonlySet<string>;
  /** The top-level modules of the dependencies that come from outside the workspace, each with its distribution. */
  readonly dependencyModules: ReadonlyMap<string, string>;
  /** Pinned, locked or installed, else the lower bound. */
  versionOf(distribution: string): number[] | undefined;
  /** What an install gives is below this version: it is pinned, locked or installed so, or a range stops short of it. */
  usesOlder(distribution: string, version: readonly number[]): boolean;
  readonly usesDjango: boolean;
  readonly manageScript?: string;
  /** Django settings, best first. */
  readonly settingsModules: ProjectModule[];
  /** What a library ships. Empty for an application. */
  readonly topPackages: ProjectModule[];
  readonly consoleScripts: ProjectModule[];
}
