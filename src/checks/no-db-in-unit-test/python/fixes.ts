import { remember } from "../../../model/cache.js";
import type { Edit, Suggestion } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { external, inherits, type ClassValue } from "../../../model/values.js";
import type { TestUse } from "../../../loading/python/test-execution/execution.js";
import type { TestKind } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";
import type { Fixes } from "../../shared/edits.js";
import {
  baseClassEdits,
  canChangeBaseSafely,
  projectBase,
  standardBaseFor,
} from "../../shared/python/base-class-edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { planImport, type Wanted } from "../../shared/python/import-edits.js";

export type FixMessage = "useBase";

export interface Violation {
  test: Test;
  kind: TestKind;
  use: TestUse;
}

const PYTEST: Wanted = { value: external("pytest"), module: "pytest", alias: "pytest_" };

/** Puts the mark on each test, or on its class if the use is not the test's own. */
function markEdits(file: PythonFile, violations: readonly Violation[]): Edit[] | undefined {
  const definitions = violations.map(({ test, use }) => {
    const owner = test.classes.at(-1)?.source?.facts;
    const isOwn = test.definition.file === file.path && (!owner || contains(owner, test.definition.facts));
    return isOwn && (use.phase === "test" || !owner) ? test.definition.facts : owner;
  });
  const targets = file.statements.filter(
    (statement) => "definition" in statement && definitions.includes(statement.definition),
  );
  const outermost = targets.filter((target) => !targets.some((other) => other !== target && contains(other, target)));
  const [first] = outermost;
  if (!first) return undefined;
  const { reference, edits } = planImport(file, PYTEST, first.start);
  const marks = outermost.map((target) => file.insertLineAbove(target, `@${reference}.mark.django_db`));
  return marks.every((mark) => mark !== undefined) ? [...edits, ...marks] : undefined;
}

/** Gives the fix or the suggestions for each of a file's violations. */
export function fixesFor(
  { machine }: Suite,
  file: PythonFile,
  violations: readonly Violation[],
): (violation: Violation) => Fixes<FixMessage> {
  // One fix cures the whole file, because they all edit its imports. Not so if some finding may be switched off.
  const isBatched = !/eslint-disable/.test(file.text);
  const canMark = ({ kind, use }: Violation): boolean => kind === "pytest" && use.phase !== "shared";
  const owners = [
    ...new Set(violations.flatMap(({ kind, test }) => (kind === "pytest" ? [] : test.classes.slice(-1)))),
  ];
  const safe = owners.filter((type) => canChangeBaseSafely(file, machine, type));
  const fixes = new Map<ClassValue | Violation | "marks", Fixes<FixMessage>>();

  function fixClass(type: ClassValue): Fixes<FixMessage> {
    const standard = standardBaseFor(type);
    const suggest = (base: Wanted): Suggestion<FixMessage> => ({
      messageId: "useBase",
      data: { base: `${base.module}.${base.name ?? ""}` },
      edits: baseClassEdits(file, machine, [type], base),
    });
    const own = projectBase(file, machine);
    const module = own?.source && file.layout.moduleOf(own.source.file).name;
    const suggestions =
      own && module ? [suggest({ value: own, module, name: own.name, alias: `Database${own.name}` })] : [];
    if (!safe.includes(type)) return { suggestions: [...suggestions, suggest(standard)] };

    // A subclass gets the new base from its parent.
    const batch = safe.filter((other) => standardBaseFor(other) === standard && (isBatched || other === type));
    const roots = batch.filter(
      (other) => !batch.some((parent) => parent !== other && inherits(other, parent.qualifiedName)),
    );
    return { fix: baseClassEdits(file, machine, roots, standard), suggestions };
  }

  return (violation) => {
    const owner = violation.test.classes.at(-1);
    if (violation.kind !== "pytest" && owner) return remember(fixes, owner, () => fixClass(owner));
    if (!canMark(violation)) return {};
    return remember(fixes, isBatched ? "marks" : violation, () => ({
      fix: markEdits(file, isBatched ? violations.filter(canMark) : [violation]),
    }));
  };
}
