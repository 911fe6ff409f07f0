/** Python's imports, and which modules do more than define names. */
import { remember } from "../../../../model/cache.js";
import type { Argument, Expression, Statement } from "../../../../model/facts.js";
import { nameOf } from "../../../../model/values.js";
import { blocksOf, dottedName, expressionsOf, partsOf } from "../../../../model/walk.js";
import { boundName, importedNames, isImport, type ImportStatement } from "../../../../syntax/python/edits.js";
import { ancestorsOf } from "../../../../evaluator/python/classes.js";
import { importersOf } from "../../../../project/python/importers.js";
import { isStandardModule } from "../../../../project/python/stdlib.js";
import type { Workspace } from "../../../../project/workspace.js";
import { lineageOf } from "../../../../loading/python/replay/dependencies.js";
import { flatten } from "../../../../loading/python/replay/events.js";
import { pythonCycleEvidence, pythonReplayPlan } from "../../../../loading/python/replay/index.js";
import { lastPart, type Node } from "../../../../loading/python/replay/module-graph.js";
import { ownMember } from "../../../../loading/python/test-runs/definitions.js";
import type { Edge, LoadGraph } from "../../import-changes.js";
import { PythonFile } from "../file.js";
import { filesMentioning, referencesIn } from "../references.js";

/** Calls and decorators that make a value and do nothing else. */
const PURE =
  /^(builtins\.(property|staticmethod|classmethod|frozenset|set|dict|list|tuple|object|int|float|str|range|len)|(typing|typing_extensions|abc|enum|dataclasses|functools|contextlib|collections|decimal|datetime)\.\w+|re\.compile|logging\.getLogger)$/;
const PLAIN_BASE = /^(builtins|typing|typing_extensions|abc|enum|collections)\./;

/** Nothing runs when a class like this is defined or extended. */
export function isPlainBase(file: PythonFile, { value }: Argument): boolean {
  const type = file.lookUp(value.kind === "index" ? value.object : value);
  if (type?.kind !== "class" && type?.kind !== "external") return false;
  return ancestorsOf(type).every((it) =>
    it.kind === "class"
      ? !ownMember(it, "__init_subclass__") &&
        (!it.metaclass || (it.metaclass.kind === "external" && PLAIN_BASE.test(it.metaclass.name)))
      : PLAIN_BASE.test(nameOf(it) ?? ""),
  );
}

function isInertFile(file: PythonFile): boolean {
  const isPureCallee = (callee: Expression) => PURE.test(file.externalName(callee) ?? "");
  const isPure = (it: Expression): boolean =>
    it.kind === "lambda" || ((it.kind !== "call" || isPureCallee(it.callee)) && partsOf(it).every(isPure));
  const isPureDecorator = (it: Expression) =>
    it.kind === "call" || isPureCallee(it) || /\.(setter|deleter)$/.test(dottedName(it) ?? "");
  // A library that is imported and never used is there for what it does.
  const isForNames = (statement: ImportStatement) =>
    importedNames(statement).every((imported) => {
      const [level, name] = statement.kind === "import" ? [0, imported.name] : [statement.level, statement.module];
      return (
        isStandardModule(name.split(".")[0] ?? "", undefined) ||
        file.layout.resolve(file.path, level, name).found ||
        referencesIn(file.workspace, file.path).names.has(boundName(imported))
      );
    });

  const isInert = (statement: Statement): boolean => {
    if (isImport(statement)) return isForNames(statement);
    const test = statement.kind === "if" ? file.text.slice(statement.test.start, statement.test.end + 1) : "";
    if (statement.kind === "if" && /^(__name__ ==|(\w+\.)?TYPE_CHECKING:)/.test(test))
      return statement.alternate.every(isInert);
    if (!expressionsOf(statement).every(isPure)) return false;
    switch (statement.kind) {
      case "function":
        return statement.definition.decorators.every(isPureDecorator);
      case "class": {
        const { decorators, bases, body: members } = statement.definition;
        const isPlain = (base: Argument) => isPlainBase(file, base) && (!base.name || !!file.externalName(base.value));
        return decorators.every(isPureDecorator) && bases.every(isPlain) && members.every(isInert);
      }
      case "assign":
        return statement.targets.every(({ kind }) => kind === "name");
      case "if":
      case "try":
      case "expression":
        return blocksOf(statement).flat().every(isInert);
      default:
        return false;
    }
  };
  return !file.facts.syntaxError && file.body.every(isInert);
}

function edgesOf(node: Node | undefined): Edge[] {
  if (!node) return [];
  const own = new Set([...lineageOf(node)].map(({ path }) => path));
  return flatten(node.events).flatMap((event) => {
    const at = "trace" in event && event.trace[0]?.span;
    if (!at) return [];
    if (event.kind === "import") return event.modules.flatMap(({ path }) => (own.has(path) ? [] : { to: path, at }));
    if (event.kind === "importName" && event.submodule) return { to: event.submodule.path, at };
    // Its own package has only started, so a name that it takes from there is an edge too.
    const isChild =
      event.kind === "read" &&
      [...lineageOf(node)].some((it) => it.path === event.module.path && it.children.has(event.name));
    return own.has(event.module.path) && event.module.path !== node.path && !isChild
      ? { to: event.module.path, at }
      : [];
  });
}

export function pythonLoadGraph(workspace: Workspace): LoadGraph {
  const modules = workspace.get(pythonReplayPlan).graph;
  const edges = new Map<string, Edge[]>();
  const inert = new Map<string, boolean>();
  return {
    evidence: () => workspace.get(pythonCycleEvidence),
    edgesFrom: (path) => remember(edges, path, () => edgesOf(modules.at(path))),
    parentsOf(path) {
      const node = modules.at(path);
      return node?.parent ? [...lineageOf(node.parent)].map((it) => it.path).reverse() : [];
    },
    isInert(path) {
      const module = modules.at(path)?.module;
      return remember(inert, path, () =>
        module?.file ? isInertFile(new PythonFile(workspace, module.file)) : !!module?.directories,
      );
    },
    // `import shop`, and then `shop.cart.total`.
    isTakenForGranted(path) {
      const node = modules.at(path);
      if (!node?.parent) return false;
      const importers = importersOf(workspace, path);
      const name = lastPart(node.name);
      return filesMentioning(workspace, lastPart(node.parent.name)).some(
        (other) => !importers.includes(other) && referencesIn(workspace, other).members.has(name),
      );
    },
  };
}
