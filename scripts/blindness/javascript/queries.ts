/** Finds the calls that query, by their spelling, and plants them at module level. */
import ts from "typescript";
import { descendants, type Checkout } from "./checkout.js";
import { lineAfter, lineOf, type Plant, type Shuffle } from "./plant.js";

/** Prisma's `client.model.method`, and the static finders of Sequelize, Mongoose and TypeORM. */
const ORM_CALL = [
  /^[\w.]+\.[a-z]\w*\.(findMany|(findFirst|findUnique)(OrThrow)?|groupBy|upsert|(create|update|delete)Many)$/,
  /^(\w+\.)?(db|prisma|client)\.[a-z]\w*\.(create|update|delete|count|aggregate)$/,
  /^[A-Z]\w+(\.(scope|unscoped)\(.*\))?\.(findAll|findOne|findByPk|findAndCountAll|findOrCreate|count|destroy)$/s,
  /^(db|\w+\(\))\s*\.prepare\(.*\)\s*\.(get|all|run)$/s,
];
const MAX_DEPTH = 3;

function rootOf(node: ts.Expression): ts.Expression {
  return ts.isPropertyAccessExpression(node) || ts.isCallExpression(node) ? rootOf(node.expression) : node;
}

function isLocal(checkout: Checkout, name: ts.Identifier): boolean {
  const declaration = checkout.checker.getSymbolAtLocation(name)?.declarations?.[0];
  return declaration !== undefined && ts.findAncestor(declaration.parent, ts.isFunctionLike) !== undefined;
}

export class Queries {
  constructor(private readonly checkout: Checkout) {}

  isDirect(call: ts.CallExpression): boolean {
    const callee = call.expression.getText();
    // A client or a model of the project's, and not a parameter or something like React's `Children`.
    return ORM_CALL.some((pattern) => pattern.test(callee)) && this.#isOwn(rootOf(call.expression));
  }

  /** It calls a function of the project whose own body holds a query, or such a call. */
  isIndirect(call: ts.CallExpression, depth = MAX_DEPTH): boolean {
    const root = rootOf(call.expression);
    if (depth === 0 || !ts.isIdentifier(root) || isLocal(this.checkout, root)) return false;
    const declaration = this.checkout.declarationOf(call.expression);
    const isHolder = declaration && (ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration));
    const callee = isHolder ? declaration.initializer : declaration;
    return callee !== undefined && ts.isFunctionLike(callee) && this.holdsQuery(callee, depth - 1);
  }

  holdsQuery(body: ts.Node, depth = MAX_DEPTH): boolean {
    const calls = descendants(body, (node) => !ts.isFunctionLike(node)).filter(ts.isCallExpression);
    return calls.some((call) => this.isDirect(call)) || calls.some((call) => this.isIndirect(call, depth));
  }

  #isOwn(root: ts.Expression): boolean {
    const declaration = this.checkout.declarationOf(root);
    return declaration !== undefined && !ts.isParameter(declaration) && !ts.isBindingElement(declaration);
  }

  /** The module that declares the client or the model which a direct call uses. */
  homeOf(call: ts.CallExpression): ts.SourceFile | undefined {
    return this.checkout.declarationOf(rootOf(call.expression))?.getSourceFile();
  }
}

/** The call is awaited or returned in a function, and could be written the same way outside it. */
function isMovable(checkout: Checkout, call: ts.CallExpression): boolean {
  const root = rootOf(call.expression);
  return (
    (ts.isAwaitExpression(call.parent) || ts.isReturnStatement(call.parent)) &&
    ts.findAncestor(call, ts.isFunctionLike) !== undefined &&
    ts.isIdentifier(root) &&
    !isLocal(checkout, root) &&
    !/\b(this|await|yield)\b/.test(call.getText())
  );
}

function moveToTop(checkout: Checkout, call: ts.CallExpression): Plant {
  const source = call.getSourceFile();
  const file = checkout.pathOf(call);
  const locals = descendants(call)
    .filter(ts.isIdentifier)
    .filter((name) => !ts.isPropertyAccessExpression(name.parent) || name.parent.name !== name)
    .filter((name) => !ts.isPropertyAssignment(name.parent) || name.parent.name !== name)
    .filter((name) => isLocal(checkout, name));
  // What the function had in its variables now comes from outside.
  const inputs = `const { ${[...new Set(locals.map(({ text }) => text))].join(", ")} } = JSON.parse(process.argv[2]);`;
  return {
    description: `${file}:${lineOf(call)} ${call.expression.getText().replace(/\s+/g, "").slice(0, 80)}`,
    files: new Map([
      [file, `${source.text}\n{\n${inputs}\nPromise.resolve(${call.getText()}).then(console.log);\n}\n`],
    ]),
    expected: [{ rules: ["no-import-time-query"], file, fromLine: lineAfter(source) }],
  };
}

/** At most one in each file. */
export function* queryPlants(checkout: Checkout, shuffle: Shuffle, through: "orm" | "service"): Generator<Plant> {
  const queries = new Queries(checkout);
  for (const source of shuffle(checkout.modules)) {
    const call = shuffle(descendants(source).filter(ts.isCallExpression)).find(
      (each) =>
        isMovable(checkout, each) &&
        (through === "orm" ? queries.isDirect(each) : !queries.isDirect(each) && queries.isIndirect(each)),
    );
    if (call) yield moveToTop(checkout, call);
  }
}
