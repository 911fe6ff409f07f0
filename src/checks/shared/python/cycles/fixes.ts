/** The ways in which one Python file can leave a cycle of imports. */
import type { ImportedName } from "../../../../model/facts.js";
import type { Finding } from "../../../../model/finding.js";
import { contains } from "../../../../model/location.js";
import type { ProjectModule } from "../../../../model/modules.js";
import { boundName, importedNames, isImport, type ImportStatement } from "../../../../syntax/python/edits.js";
import { pythonFacts } from "../../../../project/python/facts.js";
import { modulesLoadedBy } from "../../../../project/python/importers.js";
import { pythonLayout } from "../../../../project/python/layout.js";
import type { Workspace } from "../../../../project/workspace.js";
import { listNames, withFixes, type CycleSuggestion, type Option } from "../../cycle-fixes.js";
import { leadsBack, type LoadGraph } from "../../import-changes.js";
import { isUsedFromOutside } from "../names.js";
import { bypassBarrel, sourceOf } from "./barrels.js";
import { moveImports, type Move } from "./import-moves.js";
import { calledAtLoad, mayBeReplaced, usesOfImport } from "./import-uses.js";
import { pythonLoadGraph } from "./load-graph.js";

/** One name of a module-level import. */
interface Binding {
  statement: ImportStatement;
  imported: ImportedName;
  /** What it loads or takes from, without the file's own packages unless the name is theirs. */
  needs: ProjectModule[];
}

function bindingsIn(workspace: Workspace, file: string): Binding[] {
  const layout = pythonLayout(workspace);
  const parents = layout.parentsOf(layout.moduleOf(file)).map(({ path }) => path);
  return pythonFacts(workspace, file)
    .body.filter(isImport)
    .flatMap((statement) =>
      importedNames(statement).map((imported) => {
        const alone =
          statement.kind === "import" ? { ...statement, modules: [imported] } : { ...statement, names: [imported] };
        const loaded = modulesLoadedBy(workspace, file, alone);
        const needs = loaded.filter((it) => it.path !== file && (it === loaded.at(-1) || !parents.includes(it.path)));
        return { statement, imported, needs };
      }),
    );
}

/** The imports to do without: all that lead where the finding says, or failing that only those that it shows. */
function cutsFor(workspace: Workspace, file: string, bindings: Binding[], finding: Finding): Binding[][] {
  const { span, trace = [], data, messageId } = finding;
  const read = /^\w+/.exec(workspace.read(file)?.slice(span.start, span.end) ?? "")?.[0];
  const places = [span, ...trace.flatMap((step) => (step.file === file ? step.span : []))];
  const isInCycle = ({ name, path }: ProjectModule) =>
    data.to === undefined
      ? trace.some((step) => step.file === path)
      : name === data.to || (messageId === "packageTangle" && name.startsWith(`${data.to}.`));
  const shown = bindings.filter(
    ({ statement, imported, needs }) =>
      needs.some(isInCycle) && (boundName(imported) === read || places.some((place) => contains(statement, place))),
  );
  const targets = shown.flatMap(({ needs }) => needs.filter(isInCycle));
  const all = bindings.filter(({ needs }) =>
    needs.some((it) => (data.to === undefined ? targets.includes(it) : isInCycle(it))),
  );
  if (shown.length === 0) return [];
  return messageId === "crash" && all.length > shown.length ? [all, shown] : [all];
}

function importDirectly(workspace: Workspace, graph: LoadGraph, file: string, cut: Binding[]): Option | undefined {
  const statements = [...new Set(cut.map(({ statement }) => statement))];
  const bypasses = statements.flatMap((statement) => {
    const bypass = statement.kind === "importFrom" && bypassBarrel(workspace, file, statement);
    return bypass ? { ...bypass, statement } : [];
  });
  if (bypasses.length < statements.length) return undefined;
  const changes = bypasses.map(({ statement, loads }) => ({ statement, loads: loads.map(({ path }) => path) }));
  const importChange = { file, changes };
  if (
    leadsBack(
      graph,
      importChange,
      changes.flatMap(({ loads }) => loads),
    )
  )
    return undefined;
  const origins = bypasses.flatMap((it) => it.origins);
  return {
    messageId: "importDirectly",
    data: {
      names: listNames(origins.map(({ name }) => name)),
      source: listNames(origins.map(({ module }) => module.name)),
    },
    edits: bypasses.map(({ edit }) => edit),
    importChange,
    keepsMeaning: !origins.some(({ module, name }) => mayBeReplaced(workspace, module.path, name)),
  };
}

function importLater(
  workspace: Workspace,
  file: string,
  bindings: Binding[],
  cut: Binding[],
  finding: Finding,
): Option | undefined {
  const moves: Move[] = [];
  for (const { statement, imported } of cut) {
    const name = boundName(imported);
    // `import x as x` is how a module says that it re-exports a name.
    const uses = name !== "*" && imported.alias !== imported.name && usesOfImport(workspace, file, name);
    if (!uses || isUsedFromOutside(workspace, file, name)) return undefined;
    moves.push({ statement, imported, uses });
  }
  const functions = moves.flatMap(({ uses }) => uses.functions);
  if (functions.length > 0) {
    const called = calledAtLoad(workspace, file, [...new Set(finding.trace?.map((step) => step.file))]);
    const isRead = (it: (typeof functions)[number]) =>
      contains({ start: it.body[0]?.start ?? it.end, end: it.end }, finding.span);
    if (functions.some((it) => called.has(it.name) || isRead(it))) return undefined;
  }
  const edits = moveImports(workspace, file, moves);
  if (!edits) return undefined;

  const isReplaced = ({ statement, imported, uses }: Move) => {
    const source = uses.functions.length > 0 && statement.kind === "importFrom" && sourceOf(workspace, file, statement);
    return !!source && mayBeReplaced(workspace, source.path, imported.name);
  };
  const changes = [...new Set(cut.map(({ statement }) => statement))].map((statement) => ({
    statement,
    loads: bindings.flatMap((it) =>
      it.statement === statement && !cut.includes(it) ? it.needs.map(({ path }) => path) : [],
    ),
  }));
  return {
    messageId: functions.length > 0 ? "importLocally" : "typeChecking",
    data: { names: listNames(cut.map(({ imported }) => boundName(imported))) },
    edits,
    importChange: { file, changes },
    // What a package imports is its interface, whoever uses it.
    keepsMeaning: !file.endsWith("__init__.py") && !moves.some((move) => move.uses.mayBeInspected || isReplaced(move)),
  };
}

export function withPythonFixes<MessageId extends string>(
  workspace: Workspace,
  file: string,
  finding: Finding<MessageId>,
): Finding<MessageId | CycleSuggestion> {
  const graph = workspace.get(pythonLoadGraph);
  const bindings = bindingsIn(workspace, file);
  for (const cut of cutsFor(workspace, file, bindings, finding)) {
    const options = [
      importDirectly(workspace, graph, file, cut),
      importLater(workspace, file, bindings, cut, finding),
    ].filter((it) => it !== undefined);
    if (options.length > 0) return withFixes(finding, graph, options);
  }
  return finding;
}
