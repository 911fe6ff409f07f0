/** The order in which a project's modules run, by the language's own rule: depth first, each module once. */
import ts from "typescript";
import { descendants, type Checkout } from "./checkout.js";

type Imports = (source: ts.SourceFile) => readonly ts.SourceFile[];

function isType(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ImplementsKeyword;
  return ts.isInterfaceDeclaration(node) || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node));
}

function runsLater(node: ts.Node): boolean {
  const isField = ts.isPropertyDeclaration(node) && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static);
  return isField || ts.isFunctionLike(node) || ts.isExportDeclaration(node);
}

function namesIn(source: ts.SourceFile, skips: (node: ts.Node) => boolean = () => false): ts.Identifier[] {
  return descendants(source, (node) => !ts.isImportDeclaration(node) && !isType(node) && !skips(node))
    .filter(ts.isIdentifier)
    .filter((name) => !ts.isPropertyAccessExpression(name.parent) || name.parent.name !== name);
}

/** The compiler drops an import whose names only types use. */
function isKept(statement: ts.ImportDeclaration | ts.ExportDeclaration, used: ReadonlySet<string>): boolean {
  if (ts.isExportDeclaration(statement)) return !statement.isTypeOnly;
  const clause = statement.importClause;
  if (!clause) return true;
  const names = descendants(clause).filter(ts.isIdentifier);
  return clause.phaseModifier !== ts.SyntaxKind.TypeKeyword && names.some(({ text }) => used.has(text));
}

export class LoadOrder {
  readonly #imports = new Map<ts.SourceFile, ts.SourceFile[]>();

  /** Each process is the files that it loads, in order. */
  constructor(
    private readonly checkout: Checkout,
    readonly processes: readonly (readonly ts.SourceFile[])[],
  ) {}

  readonly importsOf: Imports = (source) => {
    const known = this.#imports.get(source);
    if (known) return known;
    const used = new Set(namesIn(source).map(({ text }) => text));
    const targets = source.statements.flatMap((statement) => {
      if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
      const specifier = statement.moduleSpecifier;
      if (!specifier || !ts.isStringLiteral(specifier) || !isKept(statement, used)) return [];
      return this.checkout.targetOf(specifier) ?? [];
    });
    this.#imports.set(source, targets);
    return targets;
  };

  /** With one more import, after the importer's others. */
  adding(importer: ts.SourceFile, target: ts.SourceFile): Imports {
    return (source) => (source === importer ? [...this.importsOf(source), target] : this.importsOf(source));
  }

  /** The modules in the order in which their bodies run. */
  run(files: readonly ts.SourceFile[], importsOf = this.importsOf): ts.SourceFile[] {
    const started = new Set<ts.SourceFile>();
    const finished: ts.SourceFile[] = [];
    const load = (source: ts.SourceFile): void => {
      if (started.has(source)) return;
      started.add(source);
      importsOf(source).forEach(load);
      finished.push(source);
    };
    files.forEach(load);
    return finished;
  }

  /** The names that modules read, outside any function, before the modules that declare them have run. */
  earlyReads(order: readonly ts.SourceFile[]): ts.Identifier[] {
    const positions = new Map(order.map((source, position) => [source, position]));
    return order.flatMap((source, position) =>
      namesIn(source, runsLater).filter((name) => {
        const declaration = this.checkout.declarationOf(name);
        if (!declaration || ts.isFunctionDeclaration(declaration) || ts.isSourceFile(declaration)) return false;
        return (positions.get(declaration.getSourceFile()) ?? -1) > position;
      }),
    );
  }
}
