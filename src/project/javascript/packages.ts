/** The workspace's `package.json` files, and which of them the package manager links to one another. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { remember } from "../../model/cache.js";
import { readJson, readYaml, stringAt, stringsAt, tableAt, valueAt, type Table } from "../config-files.js";
import { ancestorsOf, resolvePath } from "../paths.js";
import { perWorkspace, type Workspace } from "../workspace.js";
import { filesMatching } from "../text-search.js";

export interface NpmPackage {
  directory: string;
  name?: string;
  /** The parsed `package.json`. Empty if it is missing or broken. */
  manifest: Table;
  /** Of every kind: its own, and those of the packages around it, whose `node_modules` it sees too. */
  dependencies: ReadonlySet<string>;
}

const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

export function rangeIn({ manifest }: NpmPackage, name: string): string | undefined {
  return DEPENDENCY_FIELDS.map((field) => stringAt(manifest, field, name)).find((range) => range !== undefined);
}

/** The range is for another major version, or another source, so the package manager downloads it. */
function excludesVersion(range: string, version: string | undefined): boolean {
  if (/^(npm|git|github|https?)[:+]/.test(range)) return true;
  const major = /^[\^~]?(\d+)[\w.-]*$/.exec(range)?.[1];
  return major !== undefined && version !== undefined && major !== version.split(".")[0];
}

export class NpmPackages {
  /** Outer ones first. The workspace root is always one. */
  readonly all: NpmPackage[] = [];
  readonly #byDirectory = new Map<string, NpmPackage>();
  readonly #members = new Map<NpmPackage, Map<string, NpmPackage>>();

  constructor(private readonly workspace: Workspace) {
    const directories = filesMatching(workspace, /\/package\.json$/).map((file) => posix.dirname(file));
    for (const directory of [".", ...directories.sort()]) {
      const manifest = tableAt(readJson(workspace, posix.join(directory, "package.json")));
      const dependencies = new Set([
        ...DEPENDENCY_FIELDS.flatMap((field) => Object.keys(tableAt(manifest, field))),
        ...(directory === "." ? [] : this.of(directory).dependencies),
      ]);
      const found = { directory, name: stringAt(manifest, "name"), manifest, dependencies };
      this.all.push(found);
      this.#byDirectory.set(directory, found);
    }
  }

  /** The nearest package above a path. */
  of(path: string): NpmPackage {
    for (const directory of ancestorsOf(path)) {
      const nearest = this.#byDirectory.get(directory);
      if (nearest) return nearest;
    }
    throw new Error(`No package holds ${path}`);
  }

  /** Nearest first. */
  around(path: string): NpmPackage[] {
    return ancestorsOf(path)
      .map((directory) => this.#byDirectory.get(directory))
      .filter((each) => each !== undefined);
  }

  /** The package of this workspace that a name stands for in a file, once everything is installed. */
  linked(file: string, name: string): NpmPackage | undefined {
    const around = this.around(file);
    const declarer = around.find((each) => rangeIn(each, name) !== undefined);
    const range = (declarer && rangeIn(declarer, name)) ?? "*";
    const path = /^(?:file:|link:|portal:|(?:workspace:)?(?=\.))(.+)/.exec(range)?.[1];
    if (declarer && path !== undefined) return this.#byDirectory.get(resolvePath(declarer.directory, path) ?? "");

    const realName = /^workspace:(@?[^@]+)@/.exec(range)?.[1] ?? name;
    for (const root of around) {
      const member = this.#membersOf(root).get(realName);
      if (member) return excludesVersion(range, stringAt(member.manifest, "version")) ? undefined : member;
    }
    // The protocol proves a workspace, even one that is declared in a way not known here.
    return range.startsWith("workspace:") ? this.all.find((each) => each.name === realName) : undefined;
  }

  #membersOf(root: NpmPackage): Map<string, NpmPackage> {
    return remember(this.#members, root, () => {
      const beside = (name: string) => posix.join(root.directory, name);
      const globs = [
        ...stringsAt(valueAt(root.manifest, "workspaces", "packages") ?? root.manifest.workspaces),
        ...stringsAt(readYaml(this.workspace, beside("pnpm-workspace.yaml")), "packages"),
        ...stringsAt(readJson(this.workspace, beside("lerna.json")), "packages"),
      ];
      const matcher = (written: string[]) =>
        picomatch(written.flatMap((glob) => resolvePath(root.directory, glob) ?? []));
      const isListed = matcher(globs.filter((glob) => !glob.startsWith("!")));
      const isLeftOut = matcher(globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)));
      const members =
        globs.length > 0 ? this.all.filter(({ directory }) => isListed(directory) && !isLeftOut(directory)) : [];
      return new Map(members.flatMap((member) => (member.name === undefined ? [] : [[member.name, member]])));
    });
  }
}

export const npmPackages = perWorkspace((workspace) => new NpmPackages(workspace));
