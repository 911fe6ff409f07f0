import { remember } from "../../../model/cache.js";
import type { Edit, Suggestion } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { external, inherits, type ClassValue } from "../../../model/values.js";
import type { TestUse } from "../../../loading/python/test-execution/execution.js";
import type { TestKind } from "../../../loading/python/test-execution/plan.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";
import type { Definition } from "../../../loading/python/test-runs/definitions.js";
import type { Fixes } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { planImport, type Wanted } from "../../shared/python/import-edits.js";
import { baseClassEdits, projectBase, standardBaseFor } from "./base-class-edits.js";
import { NeedsOfTests, type Isolation, type Needs } from "./needs.js";

export type FixMessage = "useBase" | "addMark";

export interface Violation {
  test: Test;
  kind: TestKind;
  use: TestUse;
}

const PYTEST: Wanted = { value: external("pytest"), module: "pytest", alias: "pytest_" };

function markFor(isolation: Isolation | undefined, { usesOtherDatabases }: Needs): string {
  const options = [isolation === "flush" && "transaction=True", usesOtherDatabases && 'databases="__all__"'];
  const written = options.filter(Boolean).join(", ");
  return `mark.django_db${written && `(${written})`}`;
}

/** The fixes for one file's violations. */
export class Fixer {
  readonly #needs: NeedsOfTests;
  readonly #needsByTarget = new Map<ClassValue | Definition, Needs>();
  readonly #fixes = new Map<ClassValue | Definition, Fixes<FixMessage>>();
  /** One fix cures the whole file, because they all edit its imports. Not so if some finding may be switched off. */
  readonly #isBatched: boolean;
  readonly #classes: ClassValue[];
  readonly #toMark: Definition[];

  constructor(
    private readonly suite: Suite,
    private readonly file: PythonFile,
    private readonly violations: readonly Violation[],
  ) {
    this.#needs = new NeedsOfTests(suite, file);
    this.#isBatched = !file.text.includes("eslint-disable");
    this.#classes = [
      ...new Set(violations.flatMap(({ kind, test }) => (kind === "pytest" ? [] : test.classes.slice(-1)))),
    ];
    this.#toMark = [...new Set(violations.flatMap((violation) => this.#markTargetOf(violation) ?? []))];
  }

  fixesFor(violation: Violation): Fixes<FixMessage> {
    // Only Django has such bases and marks.
    if (!this.file.project.usesDjango) return {};
    const owner = violation.test.classes.at(-1);
    if (violation.kind !== "pytest" && owner) return remember(this.#fixes, owner, () => this.#changeBase(owner));
    const own = this.#markTargetOf(violation);
    const target = own && (this.#toMark.find((other) => this.#isInside(own, other)) ?? own);
    return target ? remember(this.#fixes, target, () => this.#mark(target)) : {};
  }

  #ofClass(type: ClassValue): Needs {
    return remember(this.#needsByTarget, type, () => this.#needs.ofClass(type));
  }

  #changeBase(type: ClassValue): Fixes<FixMessage> {
    const { file } = this;
    const { machine } = this.suite;
    const { isolations, usesOtherDatabases, isSafe } = this.#ofClass(type);
    const suggest = (base: Wanted): Suggestion<FixMessage> => ({
      messageId: "useBase",
      data: { base: `${base.module}.${base.name ?? ""}` },
      edits: baseClassEdits(file, machine, [type], base, usesOtherDatabases),
    });
    const own = isolations.includes("rollback") ? projectBase(file, machine) : undefined;
    const module = own?.source && file.layout.moduleOf(own.source.file).name;
    const suggestions =
      own && module ? [suggest({ value: own, module, name: own.name, alias: `Database${own.name}` })] : [];
    if (!isSafe)
      return { suggestions: [...suggestions, ...isolations.map((it) => suggest(standardBaseFor(type, it)))] };

    // A subclass gets the new base from its parent.
    const safe = this.#classes.filter((it) => (this.#isBatched || it === type) && this.#ofClass(it).isSafe);
    const roots = safe.filter((it) => !safe.some((parent) => parent !== it && inherits(it, parent.qualifiedName)));
    const baseOf = (root: ClassValue) => standardBaseFor(root, this.#ofClass(root).isolations[0]);
    const base = baseOf(roots.find((root) => inherits(type, root.qualifiedName)) ?? type);
    const batch = roots.filter((root) => baseOf(root) === base);
    return { fix: baseClassEdits(file, machine, batch, base, false), suggestions };
  }

  /** The mark goes on the test, or on its class if the use is not the test's own. */
  #markTargetOf({ test, kind, use }: Violation): Definition | undefined {
    if (kind !== "pytest" || use.phase === "shared") return undefined;
    const owner = test.classes.at(-1)?.source?.facts;
    const isOwn = test.definition.file === this.file.path && (!owner || contains(owner, test.definition.facts));
    return isOwn && (use.phase === "test" || !owner) ? test.definition.facts : owner;
  }

  #isInside(inner: Definition, outer: Definition): boolean {
    return inner !== outer && contains(outer, inner);
  }

  #ofMarked(target: Definition): Needs {
    const isCovered = ({ test }: Violation) =>
      test.definition.facts === target || test.classes.some(({ source }) => source?.facts === target);
    return remember(this.#needsByTarget, target, () =>
      this.#needs.ofMarked(this.violations.filter(isCovered).map(({ test }) => test)),
    );
  }

  #mark(target: Definition): Fixes<FixMessage> {
    const needs = this.#ofMarked(target);
    if (!needs.isSafe) {
      const suggestions = needs.isolations.flatMap((isolation) => {
        const mark = markFor(isolation, needs);
        const edits = this.#markEdits(new Map([[target, mark]]));
        return edits ? { messageId: "addMark" as const, data: { mark }, edits } : [];
      });
      return { suggestions };
    }
    const batch = (this.#isBatched ? this.#toMark : [target])
      .filter((it) => !this.#toMark.some((other) => this.#isInside(it, other)) && this.#ofMarked(it).isSafe)
      .map((it) => [it, markFor(this.#ofMarked(it).isolations[0], this.#ofMarked(it))] as const);
    return { fix: this.#markEdits(new Map(batch)) };
  }

  #markEdits(marks: ReadonlyMap<Definition, string>): Edit[] | undefined {
    const { file } = this;
    const targets = file.statements.flatMap((statement) => {
      const mark = "definition" in statement ? marks.get(statement.definition) : undefined;
      return mark === undefined ? [] : { statement, mark };
    });
    const [first] = targets;
    if (!first) return undefined;
    const { reference, edits } = planImport(file, PYTEST, first.statement.start);
    const lines = targets.map(({ statement, mark }) => file.insertLineAbove(statement, `@${reference}.${mark}`));
    return lines.every((line) => line !== undefined) ? [...edits, ...lines] : undefined;
  }
}
