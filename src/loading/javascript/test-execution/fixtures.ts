/** The fixtures of Vitest's `test.extend`. A test gets those that it destructures, and the automatic ones. */
import { fieldOf } from "../../../model/machine.js";
import { functionBehind, NONE, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { promiseOf } from "../../../libraries/javascript/standard-library/promises.js";
import type { TestRun } from "./test-run.js";

type Fixtures = ReadonlyMap<string, Value>;

function namesAskedBy(run: TestRun, callback: Value): string[] {
  const source = functionBehind(callback);
  const first = source?.facts.parameters[0];
  const text = first && run.modules.workspace.read(source.file)?.slice(first.start, first.end);
  const pattern = /^\{([^}]*)/.exec(text?.replace(/\/\/.*|\/\*[^]*?\*\//g, "") ?? "")?.[1] ?? "";
  return pattern.split(",").flatMap((entry) => /[\w$]+/.exec(entry)?.[0] ?? []);
}

/** It is written alone, or in a pair with its options. */
function partsOf(run: TestRun, fixture: Value): { definition: Value; isAutomatic: boolean } {
  const [definition = fixture, options] = run.contentsOf(fixture)?.items ?? [];
  const isPair = ["auto", "scope", "injected"].some((name) => fieldOf(run, options, name));
  if (!isPair) return { definition: fixture, isAutomatic: false };
  return { definition, isAutomatic: run.truth(fieldOf(run, options, "auto") ?? NONE) !== false };
}

/** Each comes after those that it asks for. */
function neededBy(run: TestRun, test: Value, fixtures: Fixtures): [name: string, definition: Value][] {
  const needed: [string, Value][] = [];
  const seen = new Set<string>();
  const add = (name: string): void => {
    const fixture = fixtures.get(name);
    if (!fixture || seen.has(name)) return;
    seen.add(name);
    const { definition } = partsOf(run, fixture);
    const asked = namesAskedBy(run, definition);
    // It builds on an earlier fixture of its name, or is made by something that we cannot follow.
    if (asked.includes(name) || definition.kind === "unknown") run.doubtTheRest();
    asked.forEach(add);
    needed.push([name, definition]);
  };
  for (const [name, fixture] of fixtures) if (partsOf(run, fixture).isAutomatic) add(name);
  namesAskedBy(run, test).forEach(add);
  return needed;
}

/** Runs `action` where the last fixture calls `use`, so that each one's clean-up comes after it. */
export function withFixtures(run: TestRun, test: Value, fixtures: Fixtures, context: Value, action: () => void): void {
  const { depth } = run.stack;
  const needed = neededBy(run, test, fixtures);
  const setUp = (position: number): void => {
    const [name, definition] = needed[position] ?? [];
    if (name === undefined || !definition) {
      action();
      return;
    }
    const use = native("use", ({ first }) => {
      run.setAttribute(context, name, first);
      run.stack.fromDepth(depth, () => {
        setUp(position + 1);
      });
      return promiseOf(run, UNKNOWN);
    });
    if (functionBehind(definition)) run.settle(run.call(definition, { positional: [context, use] }));
    else run.call(use, { positional: [definition] });
  };
  setUp(0);
}
