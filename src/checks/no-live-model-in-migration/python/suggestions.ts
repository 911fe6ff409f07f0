/** Takes a model from the migration's own `apps`, where the function uses nothing that a historical model lacks. */
import { posix } from "node:path";
import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { fieldOf, isA, type Machine } from "../../../model/machine.js";
import { isSame, stringOf, UNKNOWN, type ClassValue, type Value } from "../../../model/values.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { boundName, importedNames, isImport } from "../../../syntax/python/edits.js";
import { prependToBody, usualQuote } from "../../../syntax/python/formatting.js";
import { appLabelOf } from "../../../libraries/python/django/apps.js";
import { declaredMembers, metaOption } from "../../../libraries/python/django/fields.js";
import { FIELD, MANAGER } from "../../../libraries/python/django/names.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { appFolderOf, dependenciesOf } from "../../../loading/python/django/migration-history.js";
import { replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import type { Job, LiveQuery } from "./execution.js";

/** The methods, constants and managers that only today's class has. Undefined if they cannot all be known. */
function ownCodeOf(machine: Machine, model: ClassValue): string[] | undefined {
  const members = [...declaredMembers(machine, model)].filter(([, member]) => !isA(machine, member, FIELD));
  const managers = members.filter(([, member]) => isA(machine, member, MANAGER)).map(([, member]) => member);
  const querysets = managers.map((manager): Value => machine.attribute(manager, "_queryset_class"));
  const isPlain = (value: Value) => !machine.hasUnknownAncestor(value);
  if (
    ![model, ...managers].every(isPlain) ||
    model.mro.some((it) => it.kind === "external" && it.name.includes(".auth."))
  )
    return undefined;
  const names = [
    ...members.map(([name]) => name).filter((name) => name !== "objects"),
    ...[...managers, ...querysets].flatMap((it) => [...declaredMembers(machine, it).keys()]),
  ];
  const savesItsOwnWay = model.mro.some((type) => fieldOf(machine, type, "save"));
  return savesItsOwnWay ? [...names, "create", "get_or_create", "update_or_create"] : names;
}

function unusedImport(file: PythonFile, name: string, { definition }: Job): Edit[] {
  if (!file.usesOf(name).every((use) => contains(definition.facts, use))) return [];
  return file.body.filter(isImport).flatMap((statement) => {
    const imported = importedNames(statement).find((it) => boundName(it) === name);
    return (imported && file.removeImport(statement, imported)) ?? [];
  });
}

function rebind(file: PythonFile, binding: Statement, line: string): Edit[] | undefined {
  if (namesBoundBy(binding).length === 1) return [replace(binding, line)];
  return isImport(binding) ? [file.insertLineBelow(binding, line)] : undefined;
}

export function historicalModel(file: PythonFile, job: Job, { model, trace }: LiveQuery): Edit[] | undefined {
  const { facts } = job.definition;
  const apps = facts.parameters[0];
  const [step] = trace;
  if (job.kind === "operation" || job.callee.kind !== "function" || model?.kind !== "class") return undefined;
  if (trace.length !== 1 || step?.file !== file.path || apps?.role !== "positional") return undefined;

  const statements = allStatements(facts.body);
  const expressions = expressionsIn(statements);
  const known = file.interpreter.experiment(file.module, (machine) => ({
    label: stringOf(metaOption(machine, model, "app_label")) ?? appLabelOf(machine, model),
    ownCode: ownCodeOf(machine, model),
  }));
  const { label, ownCode } = known ?? {};
  if (label === undefined || !ownCode || expressions.some((it) => it.kind === "attribute" && ownCode.includes(it.name)))
    return undefined;
  // `apps` holds only the apps that the migration depends on.
  const isThere =
    posix.basename(appFolderOf(file.path)) === label ||
    dependenciesOf(file.workspace, file.path).some(([app]) => app === label);
  const isGlobal = (name: string) => isSame(file.global(name) ?? UNKNOWN, model);
  const name = expressions
    .flatMap((it) => (it.kind === "name" ? it.name : []))
    .find((it) => it === model.name || isGlobal(it));
  if (!isThere || name === undefined || statements.some((it) => namesBoundBy(it).includes(apps.name))) return undefined;

  const quote = usualQuote(file);
  const line = `${name} = ${apps.name}.get_model(${[label, model.name].map((it) => quote + it + quote).join(", ")})`;
  const [binding, ...others] = statements.filter((it) => namesBoundBy(it).includes(name));
  if (binding) return others.length === 0 ? rebind(file, binding, line) : undefined;
  const added = prependToBody(file, facts, [line]);
  return added && [...unusedImport(file, name, job), added];
}
