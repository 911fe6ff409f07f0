/** Which version of a tool a package runs. */
import { posix } from "node:path";
import { readJson, readYaml, stringAt, valueAt } from "../config-files.js";
import { fileAbove } from "../file-search.js";
import { pathIn, upFrom } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { lockedVersion } from "./lock-files.js";
import { npmPackages, rangeIn } from "./packages.js";

/** The major version that a range such as `^29.7.0` or `20.x` fixes. */
function majorOf(range: string | undefined): number | undefined {
  const major = /^[v^~=]?(\d+)(\.[\w*.+-]*)?$/.exec(range?.trim() ?? "")?.[1];
  return major === undefined ? undefined : Number(major);
}

/** What `catalog:` or `catalog:name` stands for under pnpm, Yarn or Bun. */
function catalogRange(
  workspace: Workspace,
  directory: string,
  catalog: string,
  dependency: string,
): string | undefined {
  const named = ["catalogs", catalog || "default", dependency];
  const places = /^(default)?$/.test(catalog) ? [["catalog", dependency], named] : [named];
  return upFrom(directory)
    .flatMap((folder) => {
      const manifest = readJson(workspace, pathIn(folder, "package.json"));
      const settings = ["pnpm-workspace.yaml", ".yarnrc.yml"].map((name) => readYaml(workspace, pathIn(folder, name)));
      return [...settings, manifest, valueAt(manifest, "workspaces")];
    })
    .flatMap((holder) => places.map((keys) => stringAt(holder, ...keys)))
    .find(Boolean);
}

/** A lock file is read only on request, since it may be large. */
function requirementOf(workspace: Workspace, key: string): { range?: string; locked?: () => string | undefined } {
  const [directory = ".", dependency = ""] = key.split("\n");
  const declarer = npmPackages(workspace)
    .around(pathIn(directory, "package.json"))
    .find((each) => rangeIn(each, dependency) !== undefined);
  const home = declarer?.directory ?? directory;
  const written = declarer && rangeIn(declarer, dependency);
  const catalog = /^catalog:(.*)/.exec(written ?? "")?.[1];
  const range = catalog === undefined ? written : catalogRange(workspace, home, catalog, dependency);
  // Another package under its name has versions of its own.
  if (range?.startsWith("npm:")) return { range: range.replace(`npm:${dependency}@`, "") };
  return { range, locked: () => lockedVersion(workspace, home, dependency, range)?.split(/[(_]/)[0] };
}

function findMajor(workspace: Workspace, key: string): number | undefined {
  const { range, locked } = requirementOf(workspace, key);
  return majorOf(range) ?? majorOf(locked?.());
}

function findVersion(workspace: Workspace, key: string): string | undefined {
  const { range, locked } = requirementOf(workspace, key);
  return locked?.() ?? range;
}

/** The locked version, else the declared range. */
export function versionInUse(workspace: Workspace, directory: string, dependency: string): string | undefined {
  return workspace.getFor(findVersion, `${directory}\n${dependency}`);
}

/** The one that the declared range fixes, else the locked one. */
export function majorInUse(workspace: Workspace, directory: string, dependency: string): number | undefined {
  return workspace.getFor(findMajor, `${directory}\n${dependency}`);
}

/** The locked version's numbers, else the lowest that the declared range allows within the major that it fixes. */
export function versionNumbers(workspace: Workspace, directory: string, dependency: string): number[] | undefined {
  const major = majorInUse(workspace, directory, dependency);
  if (major === undefined) return undefined;
  const numbers = /\d+(\.\d+)*/
    .exec(versionInUse(workspace, directory, dependency) ?? "")?.[0]
    .split(".")
    .map(Number);
  return numbers?.[0] === major ? numbers : [major];
}

export function nodeMajor(workspace: Workspace, cwd: string): number | undefined {
  const pinned = fileAbove(workspace, cwd, [".nvmrc", ".node-version"]);
  if (pinned !== undefined) return majorOf(workspace.read(pinned));
  const tools = fileAbove(workspace, cwd, [".tool-versions"]);
  const ranges = npmPackages(workspace)
    .around(posix.join(cwd, "package.json"))
    .map(({ manifest }) => stringAt(manifest, "volta", "node") ?? stringAt(manifest, "engines", "node"));
  return majorOf(/^node(?:js)?\s+(\S+)/m.exec((tools && workspace.read(tools)) ?? "")?.[1] ?? ranges.find(Boolean));
}
