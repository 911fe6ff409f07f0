/** Whether a test counts on rows that it has not made, as far as its queries and assertions show. */
import type { DatabaseUse } from "../../../model/effects.js";
import type { Expression } from "../../../model/facts.js";
import { contains } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import type { TestUse } from "../../../loading/python/test-execution/execution.js";
import type { Test } from "../../../loading/python/test-execution/tests.js";

const READ =
  /\.(count|exists|get|first|last|latest|earliest|aggregate|refresh_from_db|in_bulk|assert\w+)\(…?\)$|^(iterating|testing|formatting) |^(list|len|sorted|bool|set|tuple|dict)\(|\]$/;
const MAKES_NO_ROW = /\.(delete|update)\(…?\)$/;
const MAKES_ONE_ROW = /\.(save|(\w+_or_)?create)\(…?\)$/;
const FAILS_WITHOUT_ROW = /\.(get|latest|earliest)\(…?\)$/;

interface Run {
  test: Test;
  uses: readonly TestUse[];
}

function labelOf({ trace }: DatabaseUse): string {
  return trace.at(-1)?.label ?? "";
}

export function mayWrite(use: DatabaseUse): boolean {
  return use.kind === "query" && !READ.test(labelOf(use));
}

/** At most. */
function rowsMade({ uses }: Run): number {
  const making = uses.filter((use) => mayWrite(use) && !MAKES_NO_ROW.test(labelOf(use)));
  return making.every((use) => !use.conditional && MAKES_ONE_ROW.test(labelOf(use))) ? making.length : Infinity;
}

/** What each assertion checks, and what it compares that with, if anything. */
function assertionsIn({ definition }: Test): [checked: Expression, expected?: Expression][] {
  const statements = allStatements(definition.facts.body);
  const bothWays = (a: Expression, b: Expression): [Expression, Expression][] => [
    [a, b],
    [b, a],
  ];
  return [
    ...statements.flatMap((it): [Expression, Expression?][] => {
      if (it.kind !== "assert" || it.test.kind === "unary") return [];
      if (it.test.kind !== "binary") return [[it.test]];
      return it.test.operator === "==" ? bothWays(it.test.left, it.test.right) : [];
    }),
    ...expressionsIn(statements).flatMap((call): [Expression, Expression?][] => {
      const [first, second] = call.kind === "call" ? call.args.map(({ value }) => value) : [];
      const name = call.kind === "call" ? (dottedName(call.callee) ?? "") : "";
      if (first && second && /\.assert\w*(?<!Not|Less|Greater)Equal$/.test(name)) return bothWays(first, second);
      const checked = name.endsWith(".assertIn") ? second : /\.assert(True|IsNotNone)$/.test(name) ? first : undefined;
      return checked ? [[checked]] : [];
    }),
  ];
}

function sizeOf(expected: Expression | undefined, use: DatabaseUse): number {
  if (!expected) return 1;
  if (expected.kind === "sequence") return expected.items.length;
  const isCount = /\.count\(\)$|^len\(/.test(labelOf(use));
  return expected.kind === "constant" && typeof expected.value === "number" && isCount ? expected.value : 0;
}

/** At least. */
function rowsExpected({ test, uses }: Run): number {
  const assertions = assertionsIn(test);
  const sizes = uses.flatMap((use) => {
    const [place] = use.trace;
    if (use.phase !== "test" || place?.file !== test.definition.file || mayWrite(use)) return [];
    const compared = assertions.flatMap(([checked, size]) => (contains(checked, place.span) ? sizeOf(size, use) : []));
    return [...compared, Number(!use.conditional && FAILS_WITHOUT_ROW.test(labelOf(use)))];
  });
  return Math.max(0, ...sizes);
}

/** Whether it needs more rows than it makes. They may be in the real database, which a test case does not see. */
export function countsOnOtherRows(run: Run): boolean {
  return rowsExpected(run) > rowsMade(run);
}

/** `runs` share one database, which nothing resets. Gives those that leave rows for another, or count on them. */
export function sharingRows<T extends Run>(runs: readonly T[]): T[] {
  const writers = runs.filter(({ uses }) => uses.some((use) => use.phase !== "shared" && mayWrite(use)));
  const isStep = ({ test }: Run) => /^test_?\d/.test(test.name);
  return runs.flatMap((reader) => {
    // Tests are numbered so that they run in order.
    const earlier = writers.filter((writer) =>
      writer.test.classes.at(-1) === reader.test.classes.at(-1) ? writer.test.name < reader.test.name : !isStep(reader),
    );
    const isSequel = isStep(reader) && reader.uses.length > 0 && earlier.some(isStep);
    return earlier.length > 0 && (isSequel || countsOnOtherRows(reader)) ? [reader, ...earlier] : [];
  });
}
