/** The distributions that a folder's manifests, requirements files and lock files name. */
import { posix } from "node:path";
import {
  linesOf,
  listAt,
  readIni,
  readJson,
  readToml,
  readYaml,
  stringAt,
  stringsAt,
  tableAt,
  valueAt,
} from "../config-files.js";
import { resolvePath } from "../paths.js";
import type { Workspace } from "../workspace.js";

export interface Requirement {
  /** Normalised. */
  name: string;
  /** Such as `>=4.2,<5`. */
  specifier: string;
}

/** PEP 503's form of a distribution's name. */
export function normalise(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

export function compareVersions(a: readonly number[], b: readonly number[]): number {
  for (let index = 0; index < Math.max(a.length, b.length); index++) {
    const difference = (a[index] ?? 0) - (b[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

const BOUND = /([<>=!~^]*)\s*v?(\d+(?:\.\d+)*)[\w.*+]*/g;

/** The lowest version that a specifier of pip, Poetry or conda allows. */
export function lowerBound(specifier: string): number[] | undefined {
  const bounds = [...specifier.matchAll(BOUND)]
    .filter(([, operator = ""]) => !/[<!]/.test(operator))
    .map(([, , version = ""]) => version.split(".").map(Number));
  return bounds.sort(compareVersions)[0];
}

/** Whether a specifier of pip, Poetry or conda allows no version from this one on. */
export function staysBelow(specifier: string, version: readonly number[]): boolean {
  const isCap = ([, operator = "", written = ""]: string[]): boolean => {
    const bound = written.split(".").map(Number);
    if (operator === "<") return compareVersions(bound, version) <= 0;
    if (/[>!]/.test(operator)) return false;
    // How many of its numbers every allowed version keeps, or at most has.
    const kept = { "^": 1, "~": 2, "~=": bound.length - 1, "<=": Infinity }[operator] ?? bound.length;
    const length = operator === "<=" ? kept : Math.min(kept, bound.length);
    return compareVersions(bound.slice(0, length), version.slice(0, length)) < 0;
  };
  return specifier.split(/\|+/).every((range) => [...range.matchAll(BOUND)].some(isCap));
}

export function isPinned({ specifier }: Requirement): boolean {
  return /^(=+\s*)?\d[^,|*]*$/.test(specifier);
}

export function parseRequirement(line: string): Requirement[] {
  const egg = /[#&]egg=([\w.-]+)/.exec(line)?.[1];
  // One that is installed from a folder is the workspace's own code.
  if (egg !== undefined) return /\w\+\w+:|https?:/.test(line) ? [{ name: normalise(egg), specifier: "" }] : [];
  const [, name, specifier = ""] =
    /^([A-Za-z\d][\w.-]*)\s*(?:\[[^\]]*\])?\s*(?:\(?([<>=!~][^;#)\\]*)|$|[@;#\\])/.exec(line) ?? [];
  return name === undefined ? [] : [{ name: normalise(name), specifier: specifier.replace(/\s--.*/, "").trim() }];
}

/** Follows `-r`. */
export function readRequirementsFiles(workspace: Workspace, files: string[]): Requirement[] {
  const pending = new Set(files);
  const requirements: Requirement[] = [];
  for (const file of pending) {
    for (const line of linesOf(workspace.read(file))) {
      const included = /^(?:-r|--requirement)[\s=]*(\S+)/.exec(line)?.[1];
      const path = included && resolvePath(posix.dirname(file), included);
      if (path) pending.add(path);
      else requirements.push(...parseRequirement(line));
    }
  }
  return requirements;
}

export function isRequirementsFile(file: string): boolean {
  return /(^|\/)([^/]*requirements[^/]*|(requirements|reqs)[^/]*\/[^/]+)\.(txt|in|pip)$/.test(file);
}

/** Poetry and Pipenv map each name to a specifier, or to a table with one. */
function fromTable(table: unknown): Requirement[] {
  return Object.entries(tableAt(table))
    .filter(([name]) => name !== "python")
    .map(([name, value]) => ({
      name: normalise(name),
      specifier: stringAt(value) ?? stringAt(value, "version") ?? "",
    }));
}

/** All that a folder declares outside its packaging manifest and its requirements files. */
export function readToolRequirements(workspace: Workspace, directory: string): Requirement[] {
  const at = (name: string) => posix.join(directory, name);
  const poetry = valueAt(readToml(workspace, at("pyproject.toml")), "tool", "poetry");
  const pipfile = readToml(workspace, at("Pipfile"));
  const pipfileLock = readJson(workspace, at("Pipfile.lock"));
  const conda = ["environment.yml", "environment.yaml"].flatMap((name) =>
    listAt(readYaml(workspace, at(name)), "dependencies"),
  );
  const toxLines = Object.values(readIni(workspace, at("tox.ini")) ?? {}).flatMap((section) => linesOf(section?.deps));
  const locked = [
    ...["uv.lock", "poetry.lock", "pdm.lock"].flatMap((name) => listAt(readToml(workspace, at(name)), "package")),
    ...listAt(readToml(workspace, at("pylock.toml")), "packages"),
  ];
  return [
    ...[
      valueAt(poetry, "dependencies"),
      valueAt(poetry, "dev-dependencies"),
      ...Object.values(tableAt(poetry, "group")).map((group) => valueAt(group, "dependencies")),
      ...["packages", "dev-packages"].map((key) => valueAt(pipfile, key)),
      ...["default", "develop"].map((key) => valueAt(pipfileLock, key)),
    ].flatMap(fromTable),
    ...[...stringsAt(conda), ...conda.flatMap((entry) => stringsAt(entry, "pip"))].flatMap(parseRequirement),
    // Tox tries many versions, so none of them is the project's own.
    ...toxLines
      .flatMap((line) => parseRequirement(line.replace(/^[\w{}.,!-]+:\s+/, "")))
      .map(({ name }) => ({ name, specifier: "" })),
    ...locked.flatMap((entry) => {
      const version = stringAt(entry, "version");
      return parseRequirement(`${stringAt(entry, "name") ?? ""}${version ? `==${version}` : ""}`);
    }),
  ];
}
