/** Turns a test class into one that has the database. */
import type { FunctionFacts } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import type { ClassKeys, Machine } from "../../../model/machine.js";
import { functionBehind, inherits, nameOf, type ClassValue } from "../../../model/values.js";
import { allStatements, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { DJANGO_TEST_CASE, SIMPLE_TEST_CASE } from "../../../libraries/python/django/test.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { membersOf } from "../../../loading/python/test-execution/tests.js";
import { replace } from "../edits.js";
import type { PythonFile } from "./file.js";
import { planImport, wantedFrom, type Wanted } from "./import-edits.js";

const API_SIMPLE_TEST_CASE = "rest_framework.test.APISimpleTestCase";
const REPLACEABLE = new Set([TEST_CASE, SIMPLE_TEST_CASE, API_SIMPLE_TEST_CASE]);
const CLASS_HOOKS = ["setUpClass", "tearDownClass"];
/** `django.test.TestCase` gives these a meaning, or overwrites them. */
const RESERVED_BY_TEST_CASE = ["fixtures", "available_apps", "databases", "setUpTestData", "reset_sequences"];
const RESERVED_BY_SIMPLE_TEST_CASE = ["client", "client_class", "async_client", "settings"];

const DJANGO_BASE = wantedFrom(DJANGO_TEST_CASE, "DjangoTestCase");
const API_BASE = wantedFrom("rest_framework.test.APITestCase", "DatabaseAPITestCase");

export function standardBaseFor(type: ClassValue): Wanted {
  return inherits(type, API_SIMPLE_TEST_CASE) ? API_BASE : DJANGO_BASE;
}

function callsSuper({ name, body }: FunctionFacts): boolean {
  return expressionsIn(allStatements(body)).some(
    (part) =>
      part.kind === "attribute" &&
      part.name === name &&
      part.object.kind === "call" &&
      part.object.callee.kind === "name" &&
      part.object.callee.name === "super",
  );
}

/** Django opens the class's transaction in `setUpClass`, and before 4.1 closed it in `tearDownClass`. */
function hooksThatSkipSuper(machine: Machine, type: ClassValue): FunctionFacts[] {
  return CLASS_HOOKS.flatMap((name) => functionBehind(machine.ownAttribute(type, name))?.facts ?? []).filter(
    (hook) => !callsSuper(hook),
  );
}

function superCallEdits(file: PythonFile, hooks: FunctionFacts[]): (Edit | undefined)[] {
  return hooks.map(({ name, body }) => {
    const [first, last] = [body[0], body.at(-1)];
    if (!first || !last || file.indentBefore(first.start) === undefined) return undefined;
    const line = `super().${name}()`;
    return name === "setUpClass" ? file.insertLineAbove(first, line) : file.insertLineBelow(last, line);
  });
}

/** Whether the new base can do nothing but add the database. */
export function canChangeBaseSafely(file: PythonFile, machine: Machine, type: ClassValue): boolean {
  const members = membersOf(machine, type);
  const reserved = [
    ...RESERVED_BY_TEST_CASE,
    ...(inherits(type, SIMPLE_TEST_CASE) ? [] : RESERVED_BY_SIMPLE_TEST_CASE),
  ];
  const inherited = type.mro.slice(1).filter((ancestor) => ancestor.kind === "class");
  const subclasses = subclassesNamed(file.workspace, file.path, type.name);
  const own = hooksThatSkipSuper(machine, type);
  const mentionsItself = ({ name, body }: FunctionFacts): boolean =>
    expressionsIn(allStatements(body)).some((part) => part.kind === "attribute" && part.name === name);
  return (
    !reserved.some((name) => members.has(name)) &&
    !inherits(type, "unittest.IsolatedAsyncioTestCase") &&
    inherited.every((ancestor) => hooksThatSkipSuper(machine, ancestor).length === 0) &&
    // A new call to super() would run an inherited hook that the author left out.
    own.every(
      (hook) => !mentionsItself(hook) && inherited.every((ancestor) => !machine.ownAttribute(ancestor, hook.name)),
    ) &&
    superCallEdits(file, own).every(Boolean) &&
    subclasses.every(
      ({ facts }) =>
        facts.bases.length === 1 &&
        !facts.body.some((part) => part.kind === "function" && CLASS_HOOKS.includes(part.definition.name)),
    )
  );
}

/** Replaces each class's plain base, or adds the new base after the project's own. */
export function baseClassEdits(file: PythonFile, machine: Machine, types: readonly ClassValue[], base: Wanted): Edit[] {
  const replaced: Span[] = [];
  const extended: number[] = [];
  const edits: Edit[] = [];
  for (const type of types) {
    const written = type.source?.facts.bases.filter(({ name }) => name === undefined) ?? [];
    const plain =
      written[type.bases.findIndex((value) => value.kind === "external" && REPLACEABLE.has(nameOf(value) ?? ""))];
    if (plain) replaced.push(plain);
    else extended.push(...written.slice(-1).map(({ end }) => end));
    edits.push(...superCallEdits(file, hooksThatSkipSuper(machine, type)).filter((edit) => edit !== undefined));
  }
  const first = Math.min(...types.map(({ source }) => source?.facts.start ?? 0));
  const { reference, edits: imports } = planImport(file, base, first, replaced);
  return [
    ...imports,
    ...edits,
    ...replaced.map((span) => replace(span, reference)),
    ...extended.map((offset) => insertAt(offset, `, ${reference}`)),
  ];
}

const roles: ClassKeys = ({ name, body }) => {
  const hasTests = body.some((part) => part.kind === "function" && part.definition.name.startsWith("test"));
  return /Test|Case|Base/.test(name) && name !== "TestCase" && !hasTests ? ["base"] : [];
};

/** The database base class that most of the project's tests extend, if it has one of its own. */
export function projectBase(file: PythonFile, machine: Machine): ClassValue | undefined {
  const popular = machine.environment
    .declaredClasses(roles, "base")
    .filter((declared) => declared.file !== file.path)
    .map((declared) => ({ declared, uses: subclassesNamed(file.workspace, file.path, declared.facts.name).length }))
    .filter(({ uses }) => uses > 0)
    .sort((a, b) => b.uses - a.uses);
  for (const { declared } of popular) {
    const type = declared.resolve();
    if (type.kind === "class" && inherits(type, DJANGO_TEST_CASE)) return type;
  }
  return undefined;
}
