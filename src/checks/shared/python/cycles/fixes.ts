/** The ways in which one Python file can leave a cycle of imports. */
import type { ImportedName } from "../../../../model/facts.js";
import type { Finding } from "../../../../model/finding.js";
import { contains } from "../../../../model/location.js";
import type { ProjectModule } from "../../../../model/modules.js";
import { boundName, importedNames, isImport, type ImportStatement } from "../../../../syntax/python/edits.js";
import { modulesLoadedBy } from "../../../../project/python/importers.js";
import type { Workspace } from "../../../../project/workspace.js";
import { listNames, shownBy, withFixes, type CycleSuggestion, type Option } from "../../cycle-fixes.js";
import { leadsBack, type LoadGraph } from "../../import-changes.js";
import { PythonFile } from "../file.js";
import { isUsedFromOutside } from "../names.js";
import { bypassBarrel } from "./barrels.js";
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

function bindingsIn(file: PythonFile): Binding[] {
  const parents = file.layout.parentsOf(file.module).map(({ path }) => path);
  return file.body.filter(isImport).flatMap((statement) =>
    importedNames(statement).map((imported) => {
      const alone =
        statement.kind === "import" ? { ...statement, modules: [imported] } : { ...statement, names: [imported] };
      const loaded = modulesLoadedBy(file.workspace, file.path, alone);
      const needs = loaded.filter(
        (it) => it.path !== file.path && (it === loaded.at(-1) || !parents.includes(it.path)),
      );
      return { statement, imported, needs };
    }),
  );
}

/** The imports to do without: all that lead where the finding says, or failing that only those that it shows. */
function cutsFor(file: PythonFile, bindings: Binding[], finding: Finding): Binding[][] {
  const { trace = [], data, messageId } = finding;
  const { places, read } = shownBy(finding, file.path, file.text);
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

function importDirectly(file: PythonFile, graph: LoadGraph, cut: Binding[]): Option | undefined {
  const statements = [...new Set(cut.map(({ statement }) => statement))];
  const changes = statements.flatMap((it) => (it.kind === "importFrom" && bypassBarrel(file, it)) || []);
  const importChange = { file: file.path, changes };
  if (changes.length < statements.length || leadsBack(graph, importChange)) return undefined;
  const origins = changes.flatMap((it) => it.origins);
  return {
    messageId: "importDirectly",
    data: {
      names: listNames(origins.map(({ name }) => name)),
      source: listNames(origins.map(({ module }) => module.name)),
    },
    edits: changes.map(({ edit }) => edit),
    importChange,
    keepsMeaning: !origins.some(({ module, name }) => mayBeReplaced(file.workspace, module.path, name)),
  };
}

function importLater(file: PythonFile, bindings: Binding[], cut: Binding[], finding: Finding): Option | undefined {
  const moves: Move[] = [];
  for (const { statement, imported } of cut) {
    const name = boundName(imported);
    // `import x as x` is how a module says that it re-exports a name.
    const uses = name !== "*" && imported.alias !== imported.name && usesOfImport(file, name);
    if (!uses || isUsedFromOutside(file, name)) return undefined;
    moves.push({ statement, imported, uses });
  }
  const functions = moves.flatMap(({ uses }) => uses.functions);
  if (functions.length > 0) {
    const called = calledAtLoad(file, [...new Set(finding.trace?.map((step) => step.file))]);
    const isRead = (it: (typeof functions)[number]) =>
      contains({ start: it.body[0]?.start ?? it.end, end: it.end }, finding.span);
    if (functions.some((it) => called.has(it.name) || isRead(it))) return undefined;
  }
  const edits = moveImports(file, moves);
  if (!edits) return undefined;

  const isReplaced = ({ statement, imported, uses }: Move) => {
    const source = uses.functions.length > 0 && statement.kind === "importFrom" && file.sourceOf(statement);
    return !!source && mayBeReplaced(file.workspace, source.path, imported.name);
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
    importChange: { file: file.path, changes },
    // What a package imports is its interface, whoever uses it.
    keepsMeaning:
      !file.path.endsWith("__init__.py") && !moves.some((move) => move.uses.mayBeInspected || isReplaced(move)),
  };
}

export function withPythonFixes<MessageId extends string>(
  workspace: Workspace,
  path: string,
  finding: Finding<MessageId>,
): Finding<MessageId | CycleSuggestion> {
  const file = new PythonFile(workspace, path);
  const graph = workspace.get(pythonLoadGraph);
  const bindings = bindingsIn(file);
  for (const cut of cutsFor(file, bindings, finding)) {
    const options = [importDirectly(file, graph, cut), importLater(file, bindings, cut, finding)];
    if (options.some(Boolean)) return withFixes(finding, graph, options);
  }
  return finding;
}
