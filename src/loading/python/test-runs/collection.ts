/** Which classes and functions the runs find in the modules that they load. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import type { FunctionFacts } from "../../../model/facts.js";
import { functionBehind, type ClassValue, type Value } from "../../../model/values.js";
import { ancestorsOf } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { perKey, stored, type Workspace } from "../../../project/workspace.js";
import type { Conventions, NameRule } from "../../../runners/python/run.js";
import { hasUnknownAncestor } from "../../../evaluator/python/classes.js";
import {
  classesIn,
  dunderTest,
  functionsBehind,
  globalsOf,
  isDataclass,
  isTestCase,
  lineageOf,
  ownerOf,
  ownMember,
  type Definition,
} from "./definitions.js";
import { runsLoading, type ProjectRun } from "./runs.js";
import { fileIndex, textMatches } from "../../../project/text-search.js";

/** Why a runner passes over something in a module that it loads. */
export type Refusal =
  | { cause: "notTestCase" | "plainFunction" | "hasConstructor" | "parameters" }
  | { cause: "className" | "functionName"; rule: NameRule }
  | { cause: "switchedOff"; base: string };

/** One run's hold on a definition. */
export interface Use {
  run: ProjectRun;
  /** For a class: which of its methods are tests. Absent if that is not known. */
  methods?: NameRule;
  /** For a class: the one that is collected, which is itself or a subclass. */
  type?: ClassValue;
}

export function classRefusal(conventions: Conventions, type: ClassValue, name: string): Refusal | undefined {
  const switcher = conventions.obeysDunderTest ? ownerOf(type, "__test__") : undefined;
  const isDeclared = dunderTest(switcher);
  if (switcher && !isDeclared) return { cause: "switchedOff", base: switcher.name };
  if (isTestCase(type) || hasUnknownAncestor(type)) return undefined;
  if (!conventions.classes) return { cause: "notTestCase" };
  if (!isDeclared && !conventions.classes.accepts(name)) return { cause: "className", rule: conventions.classes };
  const hasConstructor =
    ownerOf(type, "__init__") ?? ownerOf(type, "__new__") ?? (type.source && isDataclass(type.source.facts));
  return conventions.refusesConstructors && hasConstructor ? { cause: "hasConstructor" } : undefined;
}

export function functionRefusal(conventions: Conventions, facts: FunctionFacts, name: string): Refusal | undefined {
  if (!conventions.functions) return { cause: "plainFunction" };
  if (!conventions.functions.accepts(name)) return { cause: "functionName", rule: conventions.functions };
  const needsArguments =
    facts.decorators.length === 0 && facts.parameters.some((it) => it.role === "positional" && !it.default);
  return conventions.refusesParameters && needsArguments ? { cause: "parameters" } : undefined;
}

function methodRule(conventions: Conventions | undefined, type: ClassValue): NameRule | undefined {
  if (!conventions || isTestCase(type)) return conventions?.caseMethods;
  const { caseMethods, functions = caseMethods } = conventions;
  if (!hasUnknownAncestor(type)) return functions;
  return { ...caseMethods, accepts: (name) => caseMethods.accepts(name) || functions.accepts(name) };
}

type Uses = Map<Definition, Use[]>;

function addUses(uses: Uses, definition: Definition, added: Use[]): void {
  remember(uses, definition, () => []).push(...added);
}

/** What the runs find by loading this one module. */
export const usesIn = perKey((workspace, file: string): Uses => {
  const uses: Uses = new Map();
  for (const run of runsLoading(workspace, file)) {
    const conventions = run.conventions(file);
    const seen = new Set<ClassValue>();
    // For nested classes. Most of a file's classes have the same bases.
    const searched = new Set<ClassValue>();
    const takeClass = (type: ClassValue, name: string): void => {
      if (seen.has(type) || (conventions && classRefusal(conventions, type, name))) return;
      seen.add(type);
      const use = { run, type, methods: methodRule(conventions, type) };
      const entersNested = !conventions || (conventions.entersNestedClasses && !isTestCase(type));
      for (const ancestor of lineageOf(type)) {
        if (ancestor.source) addUses(uses, ancestor.source.facts, [use]);
        if (!entersNested || searched.has(ancestor)) continue;
        searched.add(ancestor);
        for (const member of ancestor.slots.values.keys()) {
          for (const inner of classesIn(ownMember(ancestor, member))) takeClass(inner, member);
        }
      }
    };
    const take = (value: Value, name: string): void => {
      const home = functionBehind(value)?.file ?? classesIn(value)[0]?.source?.file;
      if (conventions?.ignoresImportedTests && home !== file) return;
      for (const type of classesIn(value)) takeClass(type, name);
      for (const facts of functionsBehind(value)) {
        const isDeclared = conventions?.obeysDunderTest && dunderTest(value);
        if (!conventions || isDeclared || !functionRefusal(conventions, facts, name)) addUses(uses, facts, [{ run }]);
      }
    };

    const { classes = [], keepsOwn = true } = run.chosen.get(file) ?? {};
    for (const type of classes.flatMap(classesIn)) takeClass(type, type.name);
    if (keepsOwn) globalsOf(workspace, file).forEach(take);
  }
  return uses;
});

/** The names of all that any run could find by loading a module. */
function definitionsHeldBy(workspace: Workspace, file: string): string[] {
  const values = [...globalsOf(workspace, file).values()];
  const types = new Set(values.flatMap(classesIn));
  for (const type of types) {
    for (const ancestor of lineageOf(type)) types.add(ancestor);
    for (const member of type.slots.values.keys())
      for (const inner of classesIn(ownMember(type, member))) types.add(inner);
  }
  const definitions = [...values.flatMap(functionsBehind), ...[...types].flatMap(({ source }) => source?.facts ?? [])];
  return definitions.map(({ name }) => name);
}

/** What a `load_tests` hook chooses need not be among its module's globals. */
const ANY_NAME = "*";

const holders = fileIndex(
  "holders of definitions",
  (workspace) => pythonLayout(workspace).files.filter((file) => runsLoading(workspace, file).length > 0),
  (workspace, file) =>
    runsLoading(workspace, file).some(({ chosen }) => chosen.has(file))
      ? [ANY_NAME]
      : definitionsHeldBy(workspace, file),
);

/** Includes imports into, and subclasses in, other test modules. This evaluates them all, so ask it last. */
export function usesOf(workspace: Workspace, definition: Definition): Use[] {
  const files = [definition.name, ANY_NAME].flatMap((name) => holders.filesWith(workspace, name));
  return files.sort().flatMap((file) => usesIn(workspace, file).get(definition) ?? []);
}

const WRITES_GLOBALS = /\b(globals|locals|vars)\(\)|sys\.modules\[__name__\]|^\s{0,8}exec\b/m;
const FINDS_MODULES = /\b(import_module|__import__|load_module|exec_module|iter_modules|walk_packages|listdir|glob)\(/;

const gatheringFolders = stored("gathering folders", (workspace) => {
  const gathers = (file: string) => [FINDS_MODULES, WRITES_GLOBALS].every((it) => textMatches(workspace, file, it));
  const files = pythonLayout(workspace).files.filter(
    (file) => runsLoading(workspace, file).length > 0 && gathers(file),
  );
  return files.map((file) => posix.dirname(file));
});

/** Whether a test module nearby imports modules by computed names, and copies what they hold into itself. */
export function mayBeGathered(workspace: Workspace, file: string): boolean {
  return ancestorsOf(file).some((folder) => gatheringFolders(workspace).includes(folder));
}
