/** Which files can lead to a commit or a rollback, judged by names alone. Running every test to find out is slow. */
import type { Expression, FunctionFacts, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn, expressionsOf, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { qualifiedName } from "../../../project/python/static-values.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { stored, type Workspace } from "../../../project/workspace.js";

/** These stand for a way in that has no name: a request to a view, and any other. */
const REQUEST = "/";
const ANY_NAME = "*";
const REACHED_BY_REQUESTS = /^(urlpatterns|MIDDLEWARE)/;
/** Past this, so much leads to a commit that it is no use to look further. */
const MAX_NAMES = 500;
/** A method's name that more files hold says nothing, and its class's name has to do. */
const MAX_FILES_FOR_METHOD = 20;

interface Search {
  matches: (expression: Expression) => boolean;
  /** False for a function whose text rules out a match. */
  enters: (definition: FunctionFacts) => boolean;
}

function patternFor(names: Iterable<string>): RegExp {
  return new RegExp(String.raw`\b(${[...names].join("|")})\b`);
}

/** `textMatches` would keep a table for each set of names, and in an editor the sets keep changing. */
function filesNaming(workspace: Workspace, names: Iterable<string>): string[] {
  const pattern = patternFor(names);
  return pythonLayout(workspace).files.filter((file) => pattern.test(workspace.read(file) ?? ""));
}

function holds(statement: Statement, { matches, enters }: Search): boolean {
  return expressionsIn(allStatements([statement], enters)).some(matches);
}

/** The names through which other code can get at what matches in one module-level statement. */
function namesLeadingTo(workspace: Workspace, statement: Statement, search: Search): string[] {
  const { matches } = search;
  if (statement.kind === "function") return holds(statement, search) ? [statement.definition.name] : [];
  if (statement.kind === "class") {
    if (!holds(statement, search)) return [];
    const methods = statement.definition.body
      .flatMap((member) => (member.kind === "function" && holds(member, search) ? member.definition.name : []))
      .filter((name) => !name.startsWith("test"))
      .filter((name) => pythonFilesMatching(workspace, patternFor([name])).length <= MAX_FILES_FOR_METHOD);
    return [statement.definition.name, ...methods];
  }
  if (!expressionsIn([statement]).some(matches)) return [];
  if (statement.kind === "assign") return statement.targets.map(nameOfHolder);
  if (statement.kind === "update") return [nameOfHolder(statement.target)];
  const [only] = expressionsOf(statement);
  if (only?.kind !== "call") return [ANY_NAME];
  // A plain call keeps nothing. Any other may register what it mentions, as `router.register(…)` does.
  if (matches(only) || matches(only.callee)) return [];
  const { callee } = only;
  // Django sends its signals itself, where no code names them.
  return [callee.kind === "attribute" && callee.name !== "connect" ? nameOfHolder(callee.object) : ANY_NAME];
}

function nameOfHolder(holder: Expression): string {
  const name = dottedName(holder)?.split(".").at(-1) ?? ANY_NAME;
  return REACHED_BY_REQUESTS.test(name) ? REQUEST : name;
}

const namesThatCommit = stored("names that commit", (workspace, file): string[] => {
  const text = workspace.read(file) ?? "";
  if (!/\bdjango\.db\b|\bdjango import db\b/.test(text)) return [];
  const matches = (call: Expression): boolean => {
    if (call.kind !== "call") return false;
    if (call.callee.kind === "attribute" && !/^(commit|rollback)$/i.test(call.callee.name)) return false;
    const name = qualifiedName(workspace, file, call.callee) ?? text.slice(call.callee.start, call.callee.end);
    return /(transaction|conn).*\.(commit|rollback)$/i.test(name);
  };
  // A function may know it by another name.
  const search = { matches, enters: () => true };
  return statementsInScope(pythonFacts(workspace, file).body).flatMap((it) => namesLeadingTo(workspace, it, search));
});

function namesThatUse(workspace: Workspace, file: string, used: ReadonlySet<string>): string[] {
  const matches = (it: Expression): boolean => {
    if (it.kind === "name" || it.kind === "attribute") return used.has(it.name);
    return it.kind === "constant" && typeof it.value === "string" && used.has(it.value.split(".").at(-1) ?? "");
  };
  const { body } = pythonFacts(workspace, file);
  const [text, pattern] = [workspace.read(file) ?? "", patternFor(used)];
  const enters = ({ start, end }: FunctionFacts) => pattern.test(text.slice(start, end));
  const aliases = allStatements(body, enters)
    .flatMap((statement) => (statement.kind === "importFrom" ? statement.names : []))
    .flatMap(({ name, alias }) => (used.has(name) && alias) || []);
  const names = statementsInScope(body).flatMap((statement) =>
    namesLeadingTo(workspace, statement, { matches, enters }),
  );
  return [...aliases, ...names.filter((name) => name !== "__all__")];
}

interface Ways {
  /** The names that lead to a commit. Undefined if they are too many, or if there is a way in without a name. */
  names: string[] | undefined;
  byRequest: boolean;
}

const waysOf = stored("ways to commit", (workspace): Ways => {
  const known = new Set<string>();
  let byRequest = false;
  let found = pythonFilesMatching(workspace, /\b(commit|rollback)\b/).flatMap((file) =>
    namesThatCommit(workspace, file),
  );
  while (found.length > 0) {
    const added = new Set(found);
    if (added.delete(REQUEST)) byRequest = true;
    for (const name of added) known.add(name);
    // Word boundaries know only ASCII.
    if (known.size > MAX_NAMES || [...added].some((name) => /\W/.test(name))) return { names: undefined, byRequest };
    found = (added.size > 0 ? filesNaming(workspace, added) : [])
      .flatMap((file) => namesThatUse(workspace, file, added))
      .filter((name) => !known.has(name));
  }
  return { names: [...known].sort(), byRequest };
});

/** Matches text that may lead to a commit. Undefined if none does. */
function findPattern(workspace: Workspace): RegExp | undefined {
  const { names } = waysOf(workspace);
  if (!names) return /^/;
  return names.length > 0 ? patternFor(names) : undefined;
}

/** Whether a file, or a part of it, holds a name that leads to a commit. A definition holds its own. */
export function namesWayToCommit(workspace: Workspace, file: string, part?: Span): boolean {
  const pattern = workspace.get(findPattern);
  return pattern?.test(workspace.read(file)?.slice(part?.start, part?.end) ?? "") ?? false;
}

export function requestMayCommit(workspace: Workspace): boolean {
  return waysOf(workspace).byRequest;
}
