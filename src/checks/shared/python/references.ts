/** Who mentions a name. Matching by name alone finds too many callers, which errs towards silence. */
import { remember } from "../../../model/cache.js";
import type { Expression, Statement } from "../../../model/facts.js";
import { reachable } from "../../../model/graph.js";
import { contains, type Span } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pathsLoadedBy } from "../../../project/python/importers.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { fileIndex } from "../../../project/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { argumentOf } from "../../../runners/python/program-words.js";
import type { Definition } from "../../../loading/python/test-runs/definitions.js";

export interface References {
  /** Bare names, under the name that they were imported by too. */
  names: Map<string, Span[]>;
  /** Attributes, and strings that could be given to `getattr`. */
  members: Map<string, Span[]>;
  /** The last part of each base class, as written and as imported. */
  bases: Map<string, Span[]>;
  /** The names that it imports from other modules. `*` is one of them. */
  imports: Set<string>;
  /** What the computed names that it looks up on `self`, or among its globals, start with. */
  computedPrefixes: string[];
}

function literalStart(expression: Expression | undefined): string {
  if (expression?.kind === "constant") return String(expression.value).replace(/[%{].*/s, "");
  if (expression?.kind === "template") return literalStart(expression.parts[0]);
  if (expression?.kind === "binary") return literalStart(expression.left);
  const isMethodCall = expression?.kind === "call" && expression.callee.kind === "attribute";
  return isMethodCall && "object" in expression.callee ? literalStart(expression.callee.object) : "";
}

function computedPrefix(expression: Expression): string[] {
  if (expression.kind !== "call") return [];
  const callee = dottedName(expression.callee) ?? "";
  if (callee === "globals") return [""];
  const [object, name] = [argumentOf(expression, 0), argumentOf(expression, 1)];
  const isOwnType = object?.kind === "call" && dottedName(object.callee) === "type";
  if (!object || !(isOwnType || /^(self|cls|klass)(\.__class__)?$/.test(dottedName(object) ?? ""))) return [];
  if (callee === "getattr") return name?.kind === "constant" ? [] : [literalStart(name)];
  return /^(dir|vars|(inspect\.)?getmembers)$/.test(callee) ? [""] : [];
}

function readReferences(workspace: Workspace, file: string): References {
  const statements = allStatements(pythonFacts(workspace, file).body);
  const expressions = expressionsIn(statements);
  const imported = statements.flatMap((it) => (it.kind === "importFrom" ? it.names : []));
  const originals = new Map(imported.flatMap(({ name, alias }) => (alias === undefined ? [] : [[alias, name]])));
  const spellings = (name: string) => [name, originals.get(name) ?? []].flat();
  const found: References = {
    names: new Map(),
    members: new Map(),
    bases: new Map(),
    imports: new Set(imported.map(({ name }) => name)),
    computedPrefixes: expressions.flatMap(computedPrefix),
  };

  const keys = new Set<Expression | undefined>();
  const bases = statements.flatMap((it) => (it.kind === "class" ? it.definition.bases.map(({ value }) => value) : []));
  const add = (table: Map<string, Span[]>, name: string, span: Span) => remember(table, name, () => []).push(span);
  for (const expression of expressions) {
    if (expression.kind === "name") for (const name of spellings(expression.name)) add(found.names, name, expression);
    else if (expression.kind === "attribute") add(found.members, expression.name, expression);
    else if (expression.kind === "mapping") for (const { key } of expression.entries) keys.add(key);
    else if (expression.kind === "call" && dottedName(expression.callee) === "type") {
      const listed = argumentOf(expression, 1);
      if (listed?.kind === "sequence") bases.push(...listed.items);
    } else if (expression.kind === "constant" && !keys.has(expression)) {
      const last = /^(?:[\w.]+[.:])?(\w+)$/.exec(String(expression.value))?.[1];
      if (last !== undefined) add(found.members, last, expression);
    }
  }
  for (const base of bases) {
    const written = base.kind === "index" ? base.object : base;
    if (written.kind === "name" || written.kind === "attribute")
      for (const name of spellings(written.name)) add(found.bases, name, written);
  }
  return found;
}

export function referencesIn(workspace: Workspace, file: string): References {
  return workspace.getFor(readReferences, file);
}

const words = fileIndex(
  "Python words",
  (workspace) => pythonLayout(workspace).files,
  (workspace, file) => [...new Set(workspace.read(file)?.match(/[\w\u0080-\uffff]+/g))],
);

/** Indexing every word costs about as much as this many searches, and most projects need fewer. */
const SEARCHES_BEFORE_INDEXING = 50;
const searchedWords = (): Set<string> => new Set();

/** Files are searched in so many lots, so that an edit has only its own lot read again. */
const LOTS = 32;

const filesInLot = stored("Python files in a lot", (workspace, lot) =>
  pythonLayout(workspace).files.filter((file) => String(file.length % LOTS) === lot),
);

const searchLot = stored("files of a lot with a word", (workspace, lot, word): string[] => {
  const whole = new RegExp(String.raw`(?<![\w\u0080-\uffff])${word}(?![\w\u0080-\uffff])`);
  return filesInLot(workspace, lot).filter((file) => {
    const text = workspace.read(file) ?? "";
    return text.includes(word) && whole.test(text);
  });
});

const searchFor = stored("files with a word", (workspace, word) =>
  Array.from({ length: LOTS }, (_, lot) => searchLot(workspace, String(lot), word))
    .flat()
    .sort(),
);

/** The files whose text holds a word. Only these need to be parsed to find its users. */
export function filesMentioning(workspace: Workspace, word: string): readonly string[] {
  const searched = workspace.get(searchedWords);
  if (searched.size < SEARCHES_BEFORE_INDEXING && /^\w+$/.test(word)) searched.add(word);
  return searched.has(word) ? searchFor(workspace, word) : words.filesWith(workspace, word);
}

function definesOwn(workspace: Workspace, file: string, name: string): boolean {
  const { imports } = referencesIn(workspace, file);
  const isNamesake = (it: Statement) => (it.kind === "class" || it.kind === "function") && it.definition.name === name;
  return !imports.has(name) && pythonFacts(workspace, file).body.some(isNamesake);
}

/** Whether what `user` takes from other modules under a name is shown not to be the one that `file` defines. */
function takesNamesake(workspace: Workspace, user: string, file: string, name: string): boolean {
  const layout = pythonLayout(workspace);
  const sources = allStatements(pythonFacts(workspace, user).body).flatMap((it) =>
    it.kind === "importFrom" && it.names.some((each) => each.name === name)
      ? [layout.imported(user, it.level, it.module)?.file]
      : [],
  );
  const isOther = (source?: string) => source !== undefined && source !== file && definesOwn(workspace, source, name);
  if (sources.length > 0 && sources.every(isOther) && !referencesIn(workspace, user).members.has(name)) return true;

  // Whatever passes the name on has to spell it, or a star, and the first of them has to spell the module's name too.
  const passesOn = (path: string) =>
    referencesIn(workspace, path).imports.has("*") || workspace.read(path)?.includes(name);
  const modulesOf = (path: string) => pathsLoadedBy(workspace, path).filter((it) => workspace.isFile(it));
  const between = reachable([user], (path) => (passesOn(path) ? modulesOf(path) : []));
  const parts = file.replace(/(\/__init__)?\.py$/, "").split("/");
  // An import that leads nowhere may be of any package around the file.
  const isExplained = [...between].some((path) => path !== user && path !== file && definesOwn(workspace, path, name));
  const spellings = isExplained ? parts.slice(-1) : parts;
  const spellsModule = (path: string) =>
    workspace
      .read(path)
      ?.split(/\W+/)
      .some((word) => spellings.includes(word));
  return [...between].every((path) => path !== file && !(passesOn(path) && spellsModule(path)));
}

/** Whether its own file uses it, other than from inside itself. */
export function isUsedLocally(workspace: Workspace, file: string, definition: Definition): boolean {
  const { names, members } = referencesIn(workspace, file);
  return [names, members].some((table) => table.get(definition.name)?.some((span) => !contains(definition, span)));
}

/** Whether any code uses a module-level class or function. To import it is not yet to use it. */
export function isUsed(workspace: Workspace, file: string, definition: Definition): boolean {
  const { name } = definition;
  const uses = (other: string) => {
    const { names, members, imports } = referencesIn(workspace, other);
    if (members.has(name)) return true;
    return names.has(name) && (imports.has(name) || imports.has("*")) && !takesNamesake(workspace, other, file, name);
  };
  return (
    isUsedLocally(workspace, file, definition) || filesMentioning(workspace, name).some((it) => it !== file && uses(it))
  );
}

export function isSubclassed(workspace: Workspace, file: string, definition: Definition): boolean {
  const { name } = definition;
  // In `class Tests(shared.Tests)` the base is a namesake.
  const head = { start: definition.start, end: definition.body[0]?.start ?? definition.end };
  if (
    referencesIn(workspace, file)
      .bases.get(name)
      ?.some((span) => !contains(head, span))
  )
    return true;
  return filesMentioning(workspace, name).some((other) => {
    const { bases, imports, members } = referencesIn(workspace, other);
    // Without an import, a bare name means that file's own namesake.
    const isTaken = other !== file && bases.has(name) && (imports.has(name) || imports.has("*") || members.has(name));
    return isTaken && !takesNamesake(workspace, other, file, name);
  });
}
