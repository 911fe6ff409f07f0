/** Turns a test class into one that has the database. */
import type { Edit } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import type { Machine } from "../../../model/machine.js";
import { inherits, nameOf, type ClassValue } from "../../../model/values.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { prependToBody } from "../../../syntax/python/formatting.js";
import { DJANGO_TEST_CASE, SIMPLE_TEST_CASE, TRANSACTION_TEST_CASE } from "../../../libraries/python/django/test.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import { subclassesNamed } from "../../../evaluator/python/subclasses.js";
import { replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { planImport, wantedFrom, type Wanted } from "../../shared/python/import-edits.js";
import { superCallEdits } from "./class-hooks.js";
import type { Isolation } from "./needs.js";
import { classKeys } from "../../../model/class-keys.js";

const API_SIMPLE_TEST_CASE = "rest_framework.test.APISimpleTestCase";
const REPLACEABLE = new Set([TEST_CASE, SIMPLE_TEST_CASE, API_SIMPLE_TEST_CASE]);

const DJANGO_BASES = {
  rollback: wantedFrom(DJANGO_TEST_CASE, "DjangoTestCase"),
  flush: wantedFrom(TRANSACTION_TEST_CASE, "DjangoTransactionTestCase"),
};
const API_BASES = {
  rollback: wantedFrom("rest_framework.test.APITestCase", "DatabaseAPITestCase"),
  flush: wantedFrom("rest_framework.test.APITransactionTestCase", "DatabaseAPITransactionTestCase"),
};

export function standardBaseFor(type: ClassValue, isolation: Isolation = "rollback"): Wanted {
  return (inherits(type, API_SIMPLE_TEST_CASE) ? API_BASES : DJANGO_BASES)[isolation];
}

/** Replaces each class's plain base, or adds the new base after the project's own. */
export function baseClassEdits(
  file: PythonFile,
  machine: Machine,
  types: readonly ClassValue[],
  base: Wanted,
  usesOtherDatabases: boolean,
): Edit[] {
  const replaced: Span[] = [];
  const extended: number[] = [];
  const edits: Edit[] = [];
  for (const type of types) {
    const written = type.source?.facts.bases.filter(({ name }) => name === undefined) ?? [];
    const plain =
      written[type.bases.findIndex((value) => value.kind === "external" && REPLACEABLE.has(nameOf(value) ?? ""))];
    if (plain) replaced.push(plain);
    else extended.push(...written.slice(-1).map(({ end }) => end));
    const databases =
      usesOtherDatabases && type.source ? prependToBody(file, type.source.facts, ['databases = "__all__"']) : undefined;
    edits.push(...[databases, ...superCallEdits(file, machine, type)].filter((edit) => edit !== undefined));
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

const roles = classKeys("base class edits: roles", ({ name, body }) => {
  const hasTests = body.some((part) => part.kind === "function" && part.definition.name.startsWith("test"));
  return /Test|Case|Base/.test(name) && name !== "TestCase" && !hasTests ? ["base"] : [];
});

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
