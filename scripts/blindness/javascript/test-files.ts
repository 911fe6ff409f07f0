/** Faults in test files: a name that no runner matches, and a database mock that is gone. */
import ts from "typescript";
import { descendants, type Checkout } from "./checkout.js";
import { lineOf, type Plant, type Shuffle } from "./plant.js";
import { Queries } from "./queries.js";

const WRONG_NAMES = [".tests.$2", "_$1.$2", "-$1s.$2", ".$1.server.$2", ".tset.$2"];

export function* renamePlants(checkout: Checkout, shuffle: Shuffle): Generator<Plant> {
  for (const source of shuffle(checkout.tests)) {
    const old = checkout.pathOf(source);
    const file = old.replace(/\.(test|spec)\.(\w+)$/, shuffle(WRONG_NAMES)[0] ?? "");
    yield {
      description: file,
      files: new Map([
        [old, undefined],
        [file, source.text],
      ]),
      expected: [{ rules: ["no-undiscoverable-test"], file, fromLine: 1 }],
    };
  }
}

function mocksIn(checkout: Checkout, source: ts.SourceFile): { statement: ts.Node; target: ts.SourceFile }[] {
  return source.statements.filter(ts.isExpressionStatement).flatMap((statement) => {
    const call = statement.expression;
    if (!ts.isCallExpression(call) || !/^(vi|vitest|jest)\.mock$/.test(call.expression.getText())) return [];
    const [specifier] = call.arguments;
    const target = specifier && ts.isStringLiteralLike(specifier) ? checkout.targetOf(specifier) : undefined;
    return target ? { statement, target } : [];
  });
}

/** Removes the mock of the client's module or, in a test that has none, of a module that queries. */
export function* mockPlants(checkout: Checkout, shuffle: Shuffle): Generator<Plant> {
  const queries = new Queries(checkout);
  const calls = checkout.modules.flatMap((source) =>
    descendants(source)
      .filter(ts.isCallExpression)
      .filter((call) => queries.isDirect(call)),
  );
  const services = new Set(calls.map((call) => call.getSourceFile()));
  const clients = new Set(
    calls.map((call) => queries.homeOf(call)).filter((home, at) => home !== calls[at]?.getSourceFile()),
  );
  for (const source of shuffle(checkout.tests)) {
    const mocks = shuffle(mocksIn(checkout, source));
    const mock = mocks.find(({ target }) => clients.has(target)) ?? mocks.find(({ target }) => services.has(target));
    if (!mock) continue;
    const { statement, target } = mock;
    const file = checkout.pathOf(source);
    yield {
      description: `${file}:${lineOf(statement)} ${checkout.pathOf(target)}`,
      files: new Map([[file, source.text.slice(0, statement.getStart()) + source.text.slice(statement.end)]]),
      expected: [{ rules: ["no-db-in-unit-test"], file, fromLine: 1 }],
    };
  }
}
