/** What a file's path says about who loads it, in any language. */
import { posix } from "node:path";
import type { FileLoader, Role } from "../model/loaders.js";
import { folderOf, pathFrom } from "../project/paths.js";
import { follows, type Tool } from "../libraries/tool.js";
import { isMarkedAsTemplate, namesSubjectOf } from "./templates.js";

/** Folders of code that is generated from, fed to tests, shown, or borrowed. */
const DATA_FOLDER =
  /^[._#]*((test[._-]?)?fixtures?|test[._-]?data|(\w+_)?templates?|template[._-].*|schematics|scaffolds?|(tests?|specs?)[.-]templates?|(tests?|specs?)[._-]skeletons?|(\w+[._-])?boilerplates?|examples?|samples?|demos?)_*$/i;
const BORROWED_FOLDER = /^(_?vendor(ed)?|third[_-]?party|bower_components|site-packages|.*\{\{.*)$/i;
/** These are ordinary names anywhere but at the top of a package or a project. */
const TOP_DATA_FOLDER = /^(docs?|dist|build|out|coverage|skeleton|skel)$/;
const EXAMPLE_FOLDER = /(^|\/)(examples?|samples?|demos?)\//i;
const PROGRAM_FOLDER = /(^|\/)(scripts?|bin|tools|seeds?|seeders)\//;

export function isBorrowedFolder(folder: string): boolean {
  return BORROWED_FOLDER.test(posix.basename(folder));
}

/** Whether a folder above a file makes it data. `home` is the folder of the package or the project. */
export function isDataFolder(home: string, folder: string, file: string): boolean {
  const name = posix.basename(folder);
  if (isMarkedAsTemplate(name)) return true;
  if (namesSubjectOf(pathFrom(home, folder), pathFrom(home, file))) return false;
  return (
    DATA_FOLDER.test(name) || isBorrowedFolder(folder) || (folderOf(folder) === home && TOP_DATA_FOLDER.test(name))
  );
}

/** Nobody edits it, so nobody needs to hear that it is too large to analyse. */
export const isBundle = (file: string): boolean => /(^|\/)(dist|vendor)\/.*js$|[.-]min\.js$/.test(file);

export const isInExample = (file: string): boolean => EXAMPLE_FOLDER.test(file);

export function isInProgramFolder(file: string): boolean {
  return PROGRAM_FOLDER.test(file);
}

export function byName(role: Role, what: string): FileLoader {
  return { role, evidence: "assumed", sign: "name", reason: `its path is that of ${what}` };
}

/** The tools that find a file by its path. If the project declares none of them, one stands for them all. */
export function toolLoaders(
  tools: readonly Tool[],
  path: string,
  isDeclared: (name: string) => boolean,
  holds: (pattern: RegExp) => boolean,
): FileLoader[] {
  const found = tools.flatMap(({ name, packages, loads = [], buildCommand }): FileLoader[] => {
    const convention = loads.find((each) => follows(each, path) && (!each.holds || holds(each.holds)));
    if (!convention) return [];
    const { role, as, byPath } = convention;
    const isUsed = packages.length === 0 || packages.some(isDeclared);
    const reason = isUsed ? `${name} takes it for ${as}` : `${name} would take it for ${as}`;
    const evidence = isUsed ? "conventional" : "assumed";
    const alsoIn = isUsed && role === "imported" ? buildCommand : undefined;
    return [{ role, evidence, sign: "tool", reason, runAs: byPath ? "path" : undefined, alsoIn }];
  });
  const sure = found.filter(({ evidence }) => evidence !== "assumed");
  return sure.length > 0 ? sure : found.slice(0, 1);
}

export function importedBy(source: string): FileLoader {
  return { role: "imported", evidence: "stated", sign: "import", reason: `an import in ${source}`, source };
}
