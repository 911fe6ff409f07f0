/** Where a file uses an imported name, and so whether the import must run when the file loads. */
import type { Expression, FunctionFacts, Statement } from "../../../../model/facts.js";
import { reachable } from "../../../../model/graph.js";
import { contains, type Span } from "../../../../model/location.js";
import {
  allStatements,
  calleeOf,
  dottedName,
  expressionsIn,
  expressionsOf,
  statementsInScope,
} from "../../../../model/walk.js";
import { isImport } from "../../../../syntax/python/edits.js";
import { withoutCommentsAndStrings } from "../../../../syntax/python/formatting.js";
import type { Workspace } from "../../../../project/workspace.js";
import type { Definition } from "../../../../loading/python/test-runs/definitions.js";
import { PythonFile } from "../file.js";
import { changes, localsOf, within } from "../names.js";
import { isPlainBase } from "./load-graph.js";

export interface ImportUses {
  /** Those that are evaluated as they stand. */
  annotations: Expression[];
  /** A type checker needs it outside the functions. */
  isType: boolean;
  /** The outermost functions that use it. */
  functions: FunctionFacts[];
  /** Something may read the annotations, or look the name up, at run time. */
  mayBeInspected: boolean;
}

/** Code that has any of these words may evaluate the annotations of anything that it is given. */
const READERS = ["get_type_hints", "get_annotations", "__annotations__", "eval_str", "beartype", "typeguard"];
const IGNORES_ANNOTATIONS =
  /^(builtins\.\w+|abc\.\w+|typing\.(overload|final|override)|functools\.(cache|lru_cache|cached_property)|contextlib\.\w+)$/;

function annotationsOf(statement: Statement): Expression[] {
  if (statement.kind === "assign") return statement.annotation ? [statement.annotation] : [];
  if (statement.kind !== "function") return [];
  const { parameters, returns } = statement.definition;
  return [...parameters.map(({ annotation }) => annotation), returns].filter((it) => it !== undefined);
}

/** `Depends(handler)` and `TypeAdapter(Row)` read the annotations of what they get. */
function isHandedOn(file: PythonFile, name: string): boolean {
  const isHandOver = (it: Expression) =>
    it.kind === "call" &&
    !/^(isinstance|issubclass|super|print)$/.test(dottedName(it.callee) ?? "") &&
    it.args.some(({ value }) => (value.kind === "name" || value.kind === "attribute") && value.name === name);
  return file.filesMentioning(name).some(({ expressions }) => expressions.some(isHandOver));
}

function isInspectable(file: PythonFile, owner: Statement): boolean {
  if (READERS.some((word) => file.filesMentioning(word).length > 0)) return true;
  return file.statementsAround(owner).some((it) => {
    if (it.kind !== "function" && it.kind !== "class") return false;
    const { name, decorators } = it.definition;
    const isHarmless = (decorator: Expression) =>
      IGNORES_ANNOTATIONS.test(file.externalName(calleeOf(decorator)) ?? "");
    if (!decorators.every(isHarmless) || isHandedOn(file, name)) return true;
    if (it.kind === "function") return false;
    // Even `NamedTuple` and `TypedDict` read a class's own annotations.
    if (owner.kind === "assign") return it.definition.bases.length > 0;
    return !it.definition.bases.every((base) => isPlainBase(file, base));
  });
}

/** The names of the file's functions and classes that these files may call while they load. */
export function calledAtLoad(file: PythonFile, loading: readonly string[]): Set<string> {
  const runAtLoad = (body: Statement[]): Statement[] =>
    statementsInScope(body).flatMap((it) => (it.kind === "class" ? [it, ...runAtLoad(it.definition.body)] : [it]));
  const namesIn = (parts: Expression[]) =>
    parts.flatMap((it) => (it.kind === "name" || it.kind === "attribute" ? it.name : []));
  const calledBy = (statement: Statement): Expression[] => {
    const metaclasses =
      statement.kind === "class" ? statement.definition.bases.flatMap((it) => (it.name ? it.value : [])) : [];
    const decorators = "definition" in statement ? statement.definition.decorators : [];
    const calls = expressionsOf(statement)
      .flatMap(within)
      .filter(({ kind }) => kind === "call");
    return [...metaclasses, ...decorators, ...calls].flatMap(within);
  };
  const calledIn = ({ body, text }: PythonFile): string[] => {
    const isMainGuard = (it: Statement) => it.kind === "if" && text.startsWith("__name__ ==", it.test.start);
    return namesIn(runAtLoad(body.filter((it) => !isMainGuard(it))).flatMap(calledBy));
  };
  const called = [file, ...loading.map((path) => new PythonFile(file.workspace, path))].flatMap(calledIn);
  const definitions = runAtLoad(file.body).flatMap((it) => ("definition" in it ? it.definition : []));
  // Making an instance runs the special methods. Any other must be named to run.
  const reachedFrom = (definition: Definition): string[] =>
    "bases" in definition
      ? definition.body.flatMap((it) =>
          it.kind === "function" && it.definition.name.startsWith("__") ? it.definition.name : [],
        )
      : namesIn(expressionsIn(allStatements(definition.body)));
  return reachable([...called, "__init_subclass__"], (name) =>
    definitions.filter((it) => it.name === name).flatMap(reachedFrom),
  );
}

/** Undefined if the file needs the name while it loads, or if not every use can be told. */
export function usesOfImport(file: PythonFile, name: string): ImportUses | undefined {
  const { text, body, statements, expressions } = file;
  const isParameter = (it: Statement) =>
    it.kind === "function" && it.definition.parameters.some((each) => each.name === name);
  if (statements.filter((it) => changes(it, name) || isParameter(it)).length !== 1) return undefined;
  if (expressions.some((it) => localsOf(it).includes(name) || (it.kind === "bind" && dottedName(it.target) === name)))
    return undefined;

  const word = new RegExp(`(?<![\\w.])${name}\\b(?!=[^=])`, "g");
  const reads = expressions.filter((it) => it.kind === "name" && it.name === name);
  const quoted = expressions.filter(
    (it) => it.kind === "constant" && typeof it.value === "string" && it.value.search(word) >= 0,
  );
  const known: Span[] = [...reads, ...statements.filter(isImport)];
  // Facts leave out a few places, such as the bounds of type parameters.
  for (const { index } of withoutCommentsAndStrings(text).matchAll(word)) {
    if (!known.some((span) => contains(span, { start: index, end: index + 1 }))) return undefined;
  }

  const isLazy = body.some(
    (it) =>
      it.kind === "importFrom" && it.module === "__future__" && it.names.some((each) => each.name === "annotations"),
  );
  const uses: ImportUses = {
    annotations: [],
    isType: new RegExp(`#\\s*type:.*\\b${name}\\b`).test(text),
    functions: [],
    mayBeInspected: /\b(globals|locals|vars|eval|exec)\(|>>> |sys\.modules/.test(text),
  };
  for (const use of [...reads, ...quoted]) {
    const around = file.statementsAround(use);
    const owner = around.at(-1);
    const annotation = owner && annotationsOf(owner).find((it) => contains(it, use));
    const outer = around.find((it, position) => it.kind === "function" && position < around.length - 1);
    if (owner && annotation) {
      uses.isType = true;
      const scope = around.slice(0, -1).findLast((it) => "definition" in it);
      if (owner.kind === "assign" && scope?.kind === "function") continue;
      if (!isLazy && use.kind === "name" && !uses.annotations.includes(annotation)) uses.annotations.push(annotation);
      uses.mayBeInspected ||= isInspectable(file, owner);
    } else if (use.kind === "constant") {
      // Perhaps a forward reference, as in `cast("Order", row)` or `Rows = list["Order"]`.
      if (/^[\w.[\]|, ]+$/.test(String(use.value)) && !/\w \w/.test(String(use.value)))
        uses.isType = uses.mayBeInspected = true;
    } else if (outer?.kind !== "function") {
      return undefined;
    } else if (!uses.functions.includes(outer.definition)) {
      uses.functions.push(outer.definition);
    }
  }
  // An import that nothing uses is there for its effect, or for other files.
  return uses.isType || uses.functions.length > 0 ? uses : undefined;
}

/** A later import would see a patch or a new value that the one at load did not. */
export function mayBeReplaced(workspace: Workspace, path: string, name: string): boolean {
  const source = new PythonFile(workspace, path);
  if (source.statements.some((it) => it.kind === "declare" && changes(it, name))) return true;
  const isTarget = (it: Expression) => it.kind === "attribute" && it.name === name;
  const namesIt = (it: Expression) => it.kind === "constant" && `.${String(it.value)}`.endsWith(`.${name}`);
  const patches = (it: Expression) =>
    it.kind === "call" &&
    /patch|setattr/.test(dottedName(it.callee) ?? "") &&
    it.args.some((arg) => arg.name === name || within(arg.value).some(namesIt));
  const assigns = (it: Statement) => it.kind === "assign" && it.targets.some(isTarget);
  return source.filesMentioning(name).some((it) => it.statements.some(assigns) || it.expressions.some(patches));
}
