import { isBuiltin } from "node:module";
import { canonical } from "../../evaluator/declared.js";
import type { Statement } from "../../model/facts.js";
import { STATIC } from "../../model/javascript/facts.js";
import { nearest } from "../../model/nearest.js";
import { allStatements, expressionsIn, statementsInScope } from "../../model/walk.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { fileLoadedBy, sitesNaming } from "../../project/javascript/importers.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { splitSpecifier } from "../../project/javascript/specifiers.js";
import { pythonFacts } from "../../project/python/facts.js";
import { filesImportingWord } from "../../project/python/importers.js";
import { pythonLayout } from "../../project/python/layout.js";
import { isStandardModule } from "../../project/python/stdlib.js";
import type { Workspace } from "../../project/workspace.js";
import type { Mismatch } from "./mismatch.js";

/** Each file, with what comes before its functions' names in the setting. */
type Prefixes = (readonly [file: string, prefix: string])[];

function namesDefinedBy(statement: Statement): string[] {
  if (statement.kind === "function") return [statement.definition.name];
  if (statement.kind !== "assign" || statement.value?.kind !== "lambda") return [];
  return statement.targets.flatMap((target) => (target.kind === "name" ? target.name.replace(STATIC, "") : []));
}

/** `name` or `Class.name` for every function of a file. */
function functionsIn(workspace: Workspace, file: string): string[] {
  const { body } = (file.endsWith(".py") ? pythonFacts : javascriptFacts)(workspace, file);
  const statements = allStatements(body);
  const classes = statements.flatMap((each) => (each.kind === "class" ? each.definition : []));
  const members = new Set(classes.flatMap((each) => statementsInScope(each.body)));
  const others = statements.filter((each) => !members.has(each));
  return [
    ...others.flatMap(namesDefinedBy),
    ...expressionsIn(others).flatMap((each) => (each.kind === "lambda" && each.definition.name) || []),
    ...classes.flatMap((each) =>
      statementsInScope(each.body)
        .flatMap(namesDefinedBy)
        .map((name) => `${each.name}.${name}`),
    ),
  ];
}

function projectMismatch(workspace: Workspace, name: string, prefixes: Prefixes): Mismatch | undefined {
  const last = name.replace(/.*[.#]/s, "");
  const searched = prefixes.filter(
    ([file, prefix]) => canonical(name).startsWith(canonical(prefix)) || workspace.read(file)?.includes(last),
  );
  const defined = searched.flatMap(([file, prefix]) => functionsIn(workspace, file).map((each) => prefix + each));
  if (defined.some((each) => canonical(each) === canonical(name))) return undefined;
  // The same name elsewhere is what a re-export or an inherited method leads to.
  const match = nearest(name, defined) ?? defined.find((each) => each.replace(/.*[.#]/s, "") === last);
  return { problem: "is not where a function is defined", match };
}

function packageMismatch(name: string, used: string, declared: Iterable<string>): Mismatch {
  const match = nearest(used, declared);
  return { problem: "is in no module or dependency of the project", match: match && match + name.slice(used.length) };
}

function pythonMismatch(workspace: Workspace, name: string): Mismatch | undefined {
  const layout = pythonLayout(workspace);
  const [top = ""] = name.split(".");
  const dependencies = layout.projects.flatMap(({ dependencyModules }) => [...dependencyModules.keys()]);
  const prefixes = layout.files.map((file) => [file, `${layout.moduleOf(file).name}.`] as const);
  const isOwn = prefixes.some(([, prefix]) => prefix.startsWith(`${top}.`));
  const isImported = !isOwn && filesImportingWord(workspace, top).length > 0;
  if (name !== top && (isImported || dependencies.includes(top) || isStandardModule(top, undefined))) return undefined;
  const mismatch = projectMismatch(workspace, name, prefixes);
  return !mismatch || isOwn || mismatch.match ? mismatch : packageMismatch(name, top, dependencies);
}

function javascriptMismatch(workspace: Workspace, name: string): Mismatch | undefined {
  const { files, packages } = javascriptLayout(workspace);
  const specifier = name.replace(/(?<=.)#.*/s, "");
  const dependencies = packages.flatMap((each) => [...each.dependencies]);
  const sites = [...sitesNaming(workspace, specifier)];
  const isPackage =
    sites.length > 0
      ? sites.some((site) => fileLoadedBy(workspace, site) === undefined)
      : isBuiltin(specifier) || dependencies.includes(splitSpecifier(specifier).name);
  // A default export may have no name to look for.
  if (isPackage || files.includes(canonical(name))) return undefined;
  const prefixes = files.map((file) => [file, `${file}#`] as const);
  const mismatch = projectMismatch(workspace, name, prefixes);
  const isOwn = sites.length > 0 || workspace.isFile(canonical(specifier));
  return !mismatch || isOwn || mismatch.match ? mismatch : packageMismatch(name, specifier, dependencies);
}

/** What a dependency defines is not known, so only its name is checked. */
export function functionMismatch(workspace: Workspace, name: string): Mismatch | undefined {
  if (/[#/]/.test(name)) return javascriptMismatch(workspace, name);
  const mismatch = pythonMismatch(workspace, name);
  // A dot serves in place of `#`.
  return mismatch && javascriptMismatch(workspace, name.replace(/^([^.]+(\.[cm]?[jt]sx?)?)\./, "$1#")) && mismatch;
}
