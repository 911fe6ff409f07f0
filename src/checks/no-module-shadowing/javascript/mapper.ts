/** A key of Jest's `moduleNameMapper` that is an alias for the project's code, and matches more than it spells. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { locate, ROOT } from "../../../project/commands/command.js";
import {
  fileLoadedBy,
  importedSpecifiers,
  sitesNaming,
  type ImportSite,
} from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { isInstalled, isRelative, splitSpecifier } from "../../../project/javascript/specifiers.js";
import { isInside } from "../../../project/paths.js";
import { describeLocation } from "../../../project/positions.js";
import type { Workspace } from "../../../project/workspace.js";
import { entriesOf, regExpOf, settingAt } from "../../../runners/javascript/data.js";
import { readRunnerConfig } from "../../../loading/javascript/test-runs/config-values.js";
import { allPlans, type Plan } from "../../../loading/javascript/test-runs/plans.js";
import type { Problem } from "../problem.js";
import { isLoadedByTests } from "./reach.js";
import { isErased } from "./syntax.js";

/** A stand-in is often meant for a whole family of modules. */
const STAND_IN = /mock|stub|fake|dummy|empty|noop|shim|test/i;

interface Rule {
  key: string;
  pattern: RegExp;
  /** The name that the key spells, if it is one that the key's target has too. */
  alias: string | undefined;
}

function rulesOf(workspace: Workspace, configFile: string): Rule[] {
  const keys = posix.basename(configFile) === "package.json" ? ["jest"] : [];
  const table = settingAt(readRunnerConfig(workspace, configFile), ...keys, "moduleNameMapper");
  return entriesOf(table).certain.flatMap(([key, target]) => {
    const alias = /^\^?([@~]?\w[\w-]*\w|[@~])(?=$|\\?\/|\(\.[*+]\)|\$)/.exec(key)?.[1];
    const isClosed = /^\^[^(]*(\/|\$$)/.test(key);
    const parts = typeof target === "string" ? target.split(/[/.$]/) : [];
    const isAlias =
      !isClosed && parts.length > 0 && (alias?.length === 1 || parts.includes(alias?.replace(/^\W/, "") ?? "/"));
    const pattern = regExpOf(key);
    return pattern ? { key, pattern, alias: isAlias ? alias : undefined } : [];
  });
}

/** What the import means by itself. Undefined if that is not known, or if it is what the alias is for. */
function meaningOf(workspace: Workspace, site: ImportSite, alias: string): string | undefined {
  const { file, specifier } = site;
  if (isRelative(specifier)) return fileLoadedBy(workspace, site);
  const layout = javascriptLayout(workspace);
  const { name } = splitSpecifier(specifier);
  const isOwn = specifier.startsWith(`${alias}/`) || layout.packages.some((each) => each.name === name);
  if (specifier === alias || isOwn) return undefined;
  if (isBuiltin(specifier)) return "Node's builtin";
  return layout.packageOf(file).dependencies.has(name) ? `the dependency ${name}` : undefined;
}

function captures(workspace: Workspace, plan: Plan, configFile: string): [file: string, problem: Problem][] {
  const { remap, rootDirectory, moduleDirectories = [] } = plan.collector;
  const rules = rulesOf(workspace, configFile);
  if (rules.every(({ alias }) => alias === undefined)) return [];
  return importedSpecifiers(workspace).flatMap((specifier): [string, Problem][] => {
    const { key = "", alias } = rules.find(({ pattern }) => pattern.test(specifier)) ?? {};
    const written = alias === undefined ? undefined : remap?.(specifier);
    const path = written?.startsWith(ROOT) ? locate(".", written) : undefined;
    if (alias === undefined || path === undefined || isInstalled(path) || STAND_IN.test(path)) return [];
    const target = javascriptLayout(workspace).javascriptAt(path);
    const isMissing = ![...workspace.entries(posix.dirname(path)).keys()].some((it) =>
      it.startsWith(posix.basename(path)),
    );
    if (target === undefined && !isMissing) return [];

    for (const site of sitesNaming(workspace, specifier)) {
      const meant =
        isInside(rootDirectory, site.file) && !isErased(workspace, site) && meaningOf(workspace, site, alias);
      if (!meant || meant === target || !isLoadedByTests(workspace, plan, site, moduleDirectories)) continue;
      const data = { key, configFile, specifier, meant, path, place: describeLocation(workspace, site) };
      const trace = [{ file: site.file, span: site.span, label: `import ${specifier}` }];
      return target === undefined
        ? [[site.file, { messageId: "mappedToNothing", data, span: site.span }]]
        : [[target, { messageId: "mappedOver", data, trace }]];
    }
    return [];
  });
}

function findCaptures(workspace: Workspace): Map<string, Problem> {
  const found = allPlans(workspace).flatMap((plan) => {
    const { configFile } = plan.collector;
    return plan.runner.name === "jest" && configFile !== undefined ? captures(workspace, plan, configFile) : [];
  });
  // One key is one cause, however many imports it catches.
  const keyOf = ({ data }: Problem) => JSON.stringify([data.configFile, data.key]);
  return new Map(found.filter(([, problem], at) => found.findIndex(([, it]) => keyOf(it) === keyOf(problem)) === at));
}

export function looseMapping(workspace: Workspace, file: string): Problem | undefined {
  return workspace.get(findCaptures).get(file);
}
