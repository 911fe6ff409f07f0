/** The strings and names that a file spells, apart by whether they stand in a section for the tests. */
import type { Expression, Statement } from "../../model/facts.js";
import { INTRINSIC } from "../../model/javascript/facts.js";
import { blocksOf, dottedName, expressionsOf, partsOf } from "../../model/walk.js";
import { isTable, readJson } from "../../project/config-files.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { pythonFacts } from "../../project/python/facts.js";
import { perKey, type Workspace } from "../../project/workspace.js";

export interface Literals {
  own: Set<string>;
  forTests: Set<string>;
}

const FOR_TESTS = /(?<![a-z])test|Test|TEST/;

function wordOf(expression: Expression | undefined): string | undefined {
  if (expression?.kind === "constant") return expression.value === null ? undefined : String(expression.value);
  return expression?.kind === "attribute" || expression?.kind === "name" ? expression.name : undefined;
}

const namesTests = (expression: Expression | undefined): boolean => FOR_TESTS.test(wordOf(expression) ?? "");

/** The value that a condition has under the tests, if it asks about them. */
function underTests(condition: Expression): boolean | undefined {
  if (namesTests(condition)) return true;
  const answer = partsOf(condition)
    .map(underTests)
    .find((part) => part !== undefined);
  const isNegated = "operator" in condition && /^(not|!=|is not)/.test(condition.operator);
  return answer === undefined ? undefined : answer !== isNegated;
}

class Collector implements Literals {
  readonly own = new Set<string>();
  readonly forTests = new Set<string>();

  block(body: readonly Statement[], isForTests: boolean): void {
    for (const statement of body) {
      if (statement.kind === "function" || statement.kind === "class") {
        const { name, body: inner } = statement.definition;
        this.block(inner, isForTests || FOR_TESTS.test(name));
      }
      const isNamedSo = statement.kind === "assign" && statement.targets.some(namesTests);
      for (const expression of expressionsOf(statement)) this.#expression(expression, isForTests || isNamedSo);
      const taken = statement.kind === "if" ? underTests(statement.test) : undefined;
      blocksOf(statement).forEach((block, position) => {
        this.block(block, isForTests || taken === (position === 0));
      });
    }
  }

  data(value: unknown, isForTests: boolean): void {
    if (isTable(value))
      for (const [key, inner] of Object.entries(value)) this.data(inner, isForTests || FOR_TESTS.test(key));
    else if (typeof value === "string" || typeof value === "number") this.#add(String(value), isForTests);
  }

  #add(word: string | undefined, isForTests: boolean): void {
    if (word !== undefined) (isForTests ? this.forTests : this.own).add(word);
  }

  #expression(expression: Expression, isForTests: boolean): void {
    if (expression.kind !== "name") this.#add(wordOf(expression), isForTests);
    if (expression.kind === "lambda") this.block(expression.definition.body, isForTests);
    else if (expression.kind === "conditional") {
      const taken = underTests(expression.test);
      this.#expression(expression.test, isForTests);
      this.#expression(expression.consequent, isForTests || taken === true);
      this.#expression(expression.alternate, isForTests || taken === false);
    } else {
      // In a table, each key comes just before its value.
      const isKeyed =
        expression.kind === "mapping" ||
        (expression.kind === "call" && dottedName(expression.callee) === INTRINSIC.object);
      partsOf(expression).forEach((part, position, parts) => {
        const key = isKeyed ? parts[position - 1] : undefined;
        const isUnderKey = key?.kind === "constant" && /^test(ing)?$/i.test(String(key.value));
        this.#expression(part, isForTests || isUnderKey);
      });
    }
  }
}

export const literalsOf = perKey((workspace: Workspace, file: string): Literals => {
  const collector = new Collector();
  if (file.endsWith(".json")) collector.data(readJson(workspace, file), false);
  else collector.block((file.endsWith(".py") ? pythonFacts : javascriptFacts)(workspace, file).body, false);
  return collector;
});
