/** Class attributes that Django's test cases once read. */
import type { Expression, Statement, StatementOf } from "../../../model/facts.js";
import { spanOf } from "../../../model/location.js";
import { external, inherits, type ClassValue } from "../../../model/values.js";
import { dottedName, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { editorFor, planImport, type Wanted } from "../../shared/python/import-edits.js";
import { removeStatements } from "../../shared/python/statement-removal.js";
import { sourceOf } from "../../shared/python/test-cases.js";
import type { LegacyFinding, Subject } from "./problem.js";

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

const OVERRIDE_SETTINGS: Wanted = {
  value: external("django.test.override_settings"),
  module: "django.test",
  name: "override_settings",
  alias: "django_override_settings",
};

/** The class and its subclasses, as far as the ones that Django would have read the attribute from. */
function readersOf({ workspace, file }: Subject, own: ClassValue, name: string, { reader }: Attribute): ClassValue[] {
  const family = new Set([own]);
  for (const parent of family) {
    for (const declared of subclassesNamed(workspace, file, parent.name)) {
      const type = declared.resolve();
      if (type.kind === "class" && type.mro.includes(parent)) family.add(type);
    }
  }
  const machine = pythonInterpreter(workspace).startRun(pythonInterpreter(workspace).layout.moduleOf(file));
  const readsIt = new RegExp(String.raw`\b(self|cls|__class__|${own.name})\.${name}\b|attr\(.*["']${name}["']`);
  const hasOwnUse = (type: ClassValue): boolean =>
    machine.hasUnknownAncestor(type) || readsIt.test(sourceOf(workspace, type));
  // Plain `TransactionTestCase` has the default database anyway.
  const needsIt = (type: ClassValue): boolean =>
    inherits(type, reader) && !(name === "allow_database_queries" && inherits(type, TRANSACTION_TEST_CASE));
  return [...family].some(hasOwnUse) ? [] : [...family].filter(needsIt);
}

function urlconfFix(
  { workspace, file }: Subject,
  owner: StatementOf<"class">,
  statement: Statement,
  value: Expression,
): Pick<LegacyFinding, "fix" | "suggestions"> {
  const editor = editorFor(workspace, file);
  const written = editor.text.slice(value.start, value.end);
  const { reference, edits: imports } = planImport(workspace, file, OVERRIDE_SETTINGS, owner.start);
  const decorator = editor.insertLineAbove(owner, `@${reference}(ROOT_URLCONF=${written})`);
  if (!decorator || /[\r\n]/.test(written)) return {};
  const edits = [...imports, decorator, ...removeStatements(editor, owner.definition.body, [statement])];
  // The tests have been passing without it, and the module may be long gone.
  const exists =
    value.kind !== "constant" || pythonInterpreter(workspace).layout.resolve(file, 0, String(value.value)).found;
  return exists ? { fix: edits } : { suggestions: [{ messageId: "modernise", edits }] };
}

function findingFor(subject: Subject, owner: StatementOf<"class">, statement: Statement): LegacyFinding | undefined {
  const { workspace, file } = subject;
  if (statement.kind !== "assign" || statement.targets.length > 1) return undefined;
  const {
    targets: [target],
    value,
  } = statement;
  const name = (target && dottedName(target)) ?? "";
  const attribute = ATTRIBUTES.get(name);
  if (!value || !attribute || !subject.isAtLeast(attribute.removedIn)) return undefined;
  const { removedIn, effect, databases } = attribute;
  const given = value.kind === "constant" ? value.value : undefined;
  const isModuleName = dottedName(value) === "__name__" || (typeof given === "string" && /^\w+(\.\w+)*$/.test(given));
  if (databases ? given !== true : !isModuleName) return undefined;

  const interpreter = pythonInterpreter(workspace);
  const own = interpreter.global(interpreter.layout.moduleOf(file), owner.definition.name);
  if (own?.kind !== "class" || own.source?.facts !== owner.definition) return undefined;
  // The modern form beside it shows that it is kept for an older Django.
  const written = workspace.read(file)?.slice(owner.start, owner.definition.start) ?? "";
  const isReplaced = (type: ClassValue): boolean =>
    databases
      ? type.mro.some((it) => it.kind === "class" && it.slots.values.has("databases"))
      : written.includes("ROOT_URLCONF");
  if (readersOf(subject, own, name, attribute).every(isReplaced)) return undefined;

  const modern = databases ? `databases = ${databases}` : "@override_settings(ROOT_URLCONF=…)";
  const data = { name, version: removedIn, effect, modern };
  const finding: LegacyFinding = { messageId: "ignoredAttribute", data, span: spanOf(statement) };
  if (databases) return { ...finding, fix: [{ ...spanOf(statement), text: modern }] };
  // The decorator refuses a mixin.
  return inherits(own, SIMPLE_TEST_CASE) ? { ...finding, ...urlconfFix(subject, owner, statement, value) } : finding;
}

export function findIgnoredAttributes(subject: Subject): LegacyFinding[] {
  return statementsInScope(pythonFacts(subject.workspace, subject.file).body).flatMap((owner) =>
    owner.kind === "class" ? owner.definition.body.flatMap((it) => findingFor(subject, owner, it) ?? []) : [],
  );
}
