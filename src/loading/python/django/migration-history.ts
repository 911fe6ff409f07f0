/** Which migrations run after which, and what they do to a model's table. */
import { posix } from "node:path";
import type { Expression } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { append, reachable } from "../../../model/graph.js";
import { spanOf } from "../../../model/location.js";
import { dottedName, expressionsIn } from "../../../model/walk.js";
import { folderOf } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { MIGRATIONS } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";

export interface TableChange {
  /** In lower case. */
  model: string;
  /** The field that it adds or renames to. Absent if it makes or renames the table. */
  field?: string;
  /** The field goes, by this name, and so today's class lacks it. */
  isRemoval: boolean;
  step: Step;
}

const LISTS = /^[ \t]*(dependencies|replaces) *(?::[^=\n]*)?= *([^]*?)(?=^[ \t]*(\w+ *[:=]|def )|(?![^]))/gm;
const PAIR = /[([]\s*[ub]?["'](\w+)["'],\s*[ub]?["']([\w.-]+)["']/g;

export const nameOfMigration = (file: string): string => posix.basename(file, ".py");
export const appFolderOf = (file: string): string => folderOf(folderOf(file));

/** The pairs of app label and name in a migration's lists. They are read from the text, since there may be thousands. */
function linksIn(workspace: Workspace, file: string): Record<string, [string, string][]> {
  const pairsIn = (list: string) =>
    [...list.matchAll(PAIR)].map(([, app = "", name = ""]): [string, string] => [app, name]);
  const lists = [...(workspace.read(file) ?? "").matchAll(LISTS)];
  return Object.fromEntries(lists.map(([, kind = "", list = ""]) => [kind, pairsIn(list.replace(/#.*/g, ""))]));
}

export function dependenciesOf(workspace: Workspace, file: string): [app: string, name: string][] {
  return workspace.summary(linksIn, file).dependencies ?? [];
}

interface History {
  dependents: Map<string, string[]>;
  /** A fresh database runs the squashed migration in their place. */
  replaced: Set<string>;
}

function findHistory(workspace: Workspace, project: PythonProject): History {
  // `MIGRATION_MODULES` may name any folder.
  const files = project.files.filter((file) => /\/\d{4}_[^/]*$/.test(file) || follows(MIGRATIONS, file));
  const byName = new Map<string, string[]>();
  for (const file of files) append(byName, nameOfMigration(file), file);
  const resolve = ([app, name]: [string, string], from: string): string | undefined => {
    const namesakes = byName.get(name) ?? [];
    const labelled = (isMatch: (folder: string) => boolean) =>
      namesakes.find((file) => isMatch(posix.basename(appFolderOf(file))));
    // An app's label need not be its folder's name. Only the first migrations of apps tend to share a name.
    return (
      labelled((folder) => folder === app) ??
      labelled((folder) => app.endsWith(folder)) ??
      namesakes.find((file) => file !== from && folderOf(file) === folderOf(from) && !name.endsWith("_initial"))
    );
  };
  const history: History = { dependents: new Map(), replaced: new Set() };
  for (const file of files) {
    const { dependencies = [], replaces = [] } = workspace.summary(linksIn, file);
    for (const earlier of dependencies.flatMap((link) => resolve(link, file) ?? []))
      append(history.dependents, earlier, file);
    for (const old of replaces.flatMap((link) => resolve(link, file) ?? [])) history.replaced.add(old);
  }
  return history;
}

const historyAround = (workspace: Workspace, file: string): History =>
  workspace.getFor(findHistory, pythonLayout(workspace).projectOf(file));

export function isSquashedAway(workspace: Workspace, file: string): boolean {
  return historyAround(workspace, file).replaced.has(file);
}

/** Those that depend on it, nearest first. */
export function migrationsAfter(workspace: Workspace, file: string): string[] {
  const { dependents } = historyAround(workspace, file);
  return [...reachable([file], (each) => dependents.get(each) ?? [])].slice(1);
}

const MODEL_NAME: [number, string] = [0, "model_name"];
/** For each operation, the position and the keyword of the model's name, and of the field's. */
const CHANGES: { operation: string; names: [number, string][]; isRemoval?: true }[] = [
  { operation: "AddField", names: [MODEL_NAME, [1, "name"]] },
  { operation: "RenameField", names: [MODEL_NAME, [2, "new_name"]] },
  { operation: "RenameField", names: [MODEL_NAME, [1, "old_name"]], isRemoval: true },
  { operation: "RemoveField", names: [MODEL_NAME, [1, "name"]], isRemoval: true },
  { operation: "CreateModel", names: [[0, "name"]] },
  { operation: "RenameModel", names: [[1, "new_name"]] },
  { operation: "AlterModelTable", names: [[0, "name"]] },
];

function changesBy(call: Expression, file: string, text: string): TableChange[] {
  if (call.kind !== "call") return [];
  const called = dottedName(call.callee)?.split(".").at(-1);
  if (called === "AddField" && /ManyToMany|TaggableManager/.test(text.slice(call.start, call.end))) return [];
  return CHANGES.filter(({ operation }) => operation === called).flatMap(({ operation, names, isRemoval = false }) => {
    const [model, field] = names.map(([position, keyword]) => {
      const given = call.args.find(({ name }) => name === keyword) ?? call.args.filter(({ name }) => !name)[position];
      return given?.value.kind === "constant" ? String(given.value.value) : undefined;
    });
    if (model === undefined || (names.length > 1 && field === undefined)) return [];
    const label = `${operation} of ${[model, field ?? []].flat().join(".")} runs later`;
    return { model: model.toLowerCase(), field, isRemoval, step: { file, span: spanOf(call.callee), label } };
  });
}

function findChanges(workspace: Workspace, file: string): TableChange[] {
  const text = workspace.read(file) ?? "";
  const statements = pythonFacts(workspace, file).body.flatMap((it) => (it.kind === "class" ? it.definition.body : []));
  const expressions = expressionsIn(statements);
  const onlyInState = new Set(
    expressions.flatMap((it) =>
      it.kind === "call"
        ? it.args.flatMap(({ name, value }) =>
            name === "state_operations" && value.kind === "sequence" ? value.items : [],
          )
        : [],
    ),
  );
  return expressions.flatMap((it) => (onlyInState.has(it) ? [] : changesBy(it, file, text)));
}

/** The columns and tables that it makes, and the columns that it removes. */
export function tableChangesIn(workspace: Workspace, file: string): TableChange[] {
  return workspace.summary(findChanges, file);
}
