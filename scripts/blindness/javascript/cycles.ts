/** Cycles that make one of the project's processes read a name too early. Harmless ones are not planted. */
import path from "node:path";
import ts from "typescript";
import { descendants, type Checkout } from "./checkout.js";
import type { LoadOrder } from "./load-order.js";
import { lineAfter, lineOf, type Plant, type Shuffle } from "./plant.js";

const RULES = ["no-circular-import", "no-dependency-cycle"];
/** Next does not load such a module where it is imported, so the order there is another. */
const REACT_BOUNDARY = /^["']use (client|server)["']/m;

/** The import goes after the others, on the same line, so that no line moves. */
function withImport(source: ts.SourceFile, statement: string): string {
  const end = source.statements.findLast(ts.isImportDeclaration)?.end ?? source.statements[0]?.getStart() ?? 0;
  return `${source.text.slice(0, end)};${statement}${source.text.slice(end)}`;
}

function exportedValues(source: ts.SourceFile): string[] {
  const has = (node: ts.Declaration, flag: ts.ModifierFlags) => (ts.getCombinedModifierFlags(node) & flag) !== 0;
  return source.statements
    .flatMap((statement): readonly (ts.VariableDeclaration | ts.ClassDeclaration)[] => {
      if (ts.isVariableStatement(statement)) return statement.declarationList.declarations;
      return ts.isClassDeclaration(statement) ? [statement] : [];
    })
    .filter((each) => has(each, ts.ModifierFlags.Export) && !has(each, ts.ModifierFlags.Default))
    .flatMap(({ name }) => (name && ts.isIdentifier(name) ? name.text : []));
}

/** A module starts to use, as it loads, a value from a module that imports it directly or through one other. */
export function* closingPlants(checkout: Checkout, shuffle: Shuffle, order: LoadOrder): Generator<Plant> {
  const own = new Set(checkout.modules.filter(({ text }) => !REACT_BOUNDARY.test(text)));
  for (const owner of shuffle([...own])) {
    const [name] = shuffle(exportedValues(owner));
    if (name === undefined) continue;
    const below = order.importsOf(owner).flatMap((next) => [next, ...shuffle(order.importsOf(next)).slice(0, 1)]);
    const reader = shuffle(below).find((source) => own.has(source) && source !== owner);
    if (!reader) continue;
    const crashes = order.processes.some((files) => {
      const ran = order.run(files, order.adding(reader, owner));
      return ran.includes(reader) && ran.indexOf(reader) < ran.indexOf(owner);
    });
    if (!crashes) continue;
    const file = checkout.pathOf(reader);
    const specifier = `./${path.relative(path.dirname(reader.fileName), owner.fileName).replace(/\.\w+$/, "")}`;
    const text = withImport(reader, `import { ${name} as planted } from ${JSON.stringify(specifier)};`);
    yield {
      description: `${file} reads ${name} of ${checkout.pathOf(owner)}`,
      files: new Map([[file, `${text}\nexport const plantedText = planted.toString();\n`]]),
      expected: [{ rules: RULES, file, fromLine: lineAfter(reader) }],
    };
  }
}

function lazySpecifiers(source: ts.SourceFile): ts.StringLiteralLike[] {
  return descendants(source)
    .filter(ts.isCallExpression)
    .filter((call) => /^(import|require)$/.test(call.expression.getText()) && ts.findAncestor(call, ts.isFunctionLike))
    .flatMap(({ arguments: [first] }) => (first && ts.isStringLiteralLike(first) ? first : []));
}

export function* hoistPlants(checkout: Checkout, shuffle: Shuffle, order: LoadOrder): Generator<Plant> {
  const before = new Set(order.earlyReads(order.run(order.processes.flat())));
  for (const specifier of shuffle(checkout.modules.flatMap(lazySpecifiers))) {
    const [source, target] = [specifier.getSourceFile(), checkout.targetOf(specifier)];
    if (!target || !order.run([target]).includes(source)) continue;
    const reads = order.processes
      .map((files) => order.run(files, order.adding(source, target)))
      .flatMap((ran) => (ran.includes(source) ? order.earlyReads(ran) : []))
      .filter((read) => !before.has(read));
    const [first] = reads;
    if (!first) continue;
    const file = checkout.pathOf(source);
    yield {
      description: `${file}:${lineOf(specifier)} ${specifier.text}, read at ${checkout.pathOf(first)}:${lineOf(first)}`,
      files: new Map([[file, withImport(source, `import ${specifier.getText()};`)]]),
      expected: reads.map((read) => ({ rules: RULES, file: checkout.pathOf(read), fromLine: 1 })),
    };
  }
}
