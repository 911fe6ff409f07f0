/** Class attributes that Django's test cases once read. */
import type { Expression, Statement, StatementOf } from "../../../model/facts.js";
import { reachable } from "../../../model/graph.js";
import { spanOf } from "../../../model/location.js";
import { inherits, type ClassValue } from "../../../model/values.js";
import { dottedName, statementsInScope } from "../../../model/walk.js";
import { SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { offer, replace, type Fixes } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { planImport, wantedFrom } from "../../shared/python/import-edits.js";
import { removeStatements } from "../../shared/python/statement-removal.js";
import { sourceOf } from "../../shared/python/test-cases.js";
import { hasDjango, type LegacyFinding } from "./problem.js";

interface Attribute {
  removedIn: string;
  /** The class that read it. */
  reader: string;
  effect: string;
  /** What `databases` must be, where that replaces it. */
  databases?: string;
}

const ATTRIBUTES = new Map<string, Attribute>([
  [
    "multi_db",
    {
      removedIn: "3.1",
      reader: TRANSACTION_TEST_CASE,
      effect: "may use only the default database",
      databases: '"__all__"',
    },
  ],
  [
    "allow_database_queries",
    { removedIn: "3.1", reader: SIMPLE_TEST_CASE, effect: "fail at their first query", databases: '{"default"}' },
  ],
  ["urls", { removedIn: "1.10", reader: SIMPLE_TEST_CASE, effect: "use the project's own URLconf" }],
]);

const OVERRIDE_SETTINGS = wantedFrom("django.test.override_settings", "django_override_settings");

/** The class and its subclasses, as far as the ones that Django would have read the attribute from. */
function readersOf(file: PythonFile, own: ClassValue, name: string, { reader }: Attribute): ClassValue[] {
  const family = reachable([own], (parent) =>
    subclassesNamed(file.workspace, file.path, parent.name)
      .map((declared) => declared.resolve())
      .flatMap((type) => (type.kind === "class" && type.mro.includes(parent) ? type : [])),
  );
  const machine = file.interpreter.startRun(file.module);
  const readsIt = new RegExp(String.raw`\b(self|cls|__class__|${own.name})\.${name}\b|attr\(.*["']${name}["']`);
  const hasOwnUse = (type: ClassValue): boolean =>
    machine.hasUnknownAncestor(type) || readsIt.test(sourceOf(file.workspace, type));
  // Plain `TransactionTestCase` has the default database anyway.
  const needsIt = (type: ClassValue): boolean =>
    inherits(type, reader) && !(name === "allow_database_queries" && inherits(type, TRANSACTION_TEST_CASE));
  return [...family].some(hasOwnUse) ? [] : [...family].filter(needsIt);
}

function urlconfFix(
  file: PythonFile,
  owner: StatementOf<"class">,
  statement: Statement,
  value: Expression,
): Fixes<"modernise"> {
  const written = file.textOf(value);
  const { reference, edits: imports } = planImport(file, OVERRIDE_SETTINGS, owner.start);
  const decorator = file.insertLineAbove(owner, `@${reference}(ROOT_URLCONF=${written})`);
  if (!decorator || /[\r\n]/.test(written)) return {};
  const edits = [...imports, decorator, ...removeStatements(file, owner.definition.body, [statement])];
  // The tests have been passing without it, and the module may be long gone.
  const exists = value.kind !== "constant" || file.layout.resolve(file.path, 0, String(value.value)).found;
  return offer({ messageId: "modernise", edits }, exists);
}

function findingFor(file: PythonFile, owner: StatementOf<"class">, statement: Statement): LegacyFinding | undefined {
  if (statement.kind !== "assign" || statement.targets.length > 1) return undefined;
  const [name = "", value] = [statement.targets.map(dottedName)[0], statement.value];
  const attribute = ATTRIBUTES.get(name);
  if (!value || !attribute || !hasDjango(file, attribute.removedIn)) return undefined;
  const { removedIn, effect, databases } = attribute;
  const given = value.kind === "constant" ? value.value : undefined;
  const isModuleName = dottedName(value) === "__name__" || (typeof given === "string" && /^\w+(\.\w+)*$/.test(given));
  if (databases ? given !== true : !isModuleName) return undefined;

  const own = file.global(owner.definition.name);
  if (own?.kind !== "class" || own.source?.facts !== owner.definition) return undefined;
  // The modern form beside it shows that it is kept for an older Django.
  const written = file.text.slice(owner.start, owner.definition.start);
  const isReplaced = (type: ClassValue): boolean =>
    databases
      ? type.mro.some((it) => it.kind === "class" && it.slots.values.has("databases"))
      : written.includes("ROOT_URLCONF");
  if (readersOf(file, own, name, attribute).every(isReplaced)) return undefined;

  const modern = databases ? `databases = ${databases}` : "@override_settings(ROOT_URLCONF=…)";
  const data = { name, version: removedIn, effect, modern };
  const finding: LegacyFinding = { messageId: "ignoredAttribute", data, span: spanOf(statement) };
  if (databases) return { ...finding, fix: [replace(statement, modern)] };
  // The decorator refuses a mixin.
  return inherits(own, SIMPLE_TEST_CASE) ? { ...finding, ...urlconfFix(file, owner, statement, value) } : finding;
}

export function findIgnoredAttributes(file: PythonFile): LegacyFinding[] {
  return statementsInScope(file.body).flatMap((owner) =>
    owner.kind === "class" ? owner.definition.body.flatMap((it) => findingFor(file, owner, it) ?? []) : [],
  );
}
