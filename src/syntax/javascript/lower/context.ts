import type { ts } from "ts-morph";
import type { Expression, Statement } from "../../../model/facts.js";
import type { ImportBinding, Specifier } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { compiler } from "../compiler.js";
import { named } from "./build.js";

/** A function's body, or the module's. Blocks share its variables, so their names must differ. */
export interface Activation {
  readonly isAsync: boolean;
  readonly taken: Set<string>;
  /** Names of outer activations that it assigns. */
  readonly assignsOuter: Map<string, "global" | "nonlocal">;
  /** What `this` means, where that is a class by its name. */
  thisName?: string;
}

interface Block {
  readonly activation: Activation;
  readonly names: Map<string, string>;
  readonly parent: Block | undefined;
}

/** The two forms that nearly every other contains. Its parts reach them through the context, and not by import. */
interface Grammar {
  lowerExpression(cx: Lowering, node: ts.Expression): Expression;
  lowerStatements(cx: Lowering, nodes: readonly ts.Statement[]): Statement[];
}

/** Blocks and expressions inside each other, which includes the links of a chain. */
export const MAX_NESTING = 500;

const USAGE_ORDER = ["none", "metadata", "export", "value"];

/** The state of lowering one file: its scopes, and what it has found about imports. */
export class Lowering {
  readonly ts = compiler();
  readonly specifiers: Specifier[] = [];
  readonly importBindings = new Map<string, ImportBinding>();
  #block: Block;
  readonly #module: Activation = { isAsync: false, taken: new Set(), assignsOuter: new Map() };
  #serial = 0;
  #depth = 0;

  constructor(
    readonly source: ts.SourceFile,
    private readonly grammar: Grammar,
  ) {
    this.#block = { activation: this.#module, names: new Map(), parent: undefined };
  }

  get activation(): Activation {
    return this.#block.activation;
  }

  expression(node: ts.Expression): Expression {
    return this.nested(() => this.grammar.lowerExpression(this, node));
  }

  statements(nodes: readonly ts.Statement[]): Statement[] {
    return this.grammar.lowerStatements(this, nodes);
  }

  span(node: ts.Node): Span {
    return { start: node.getStart(this.source), end: node.end };
  }

  hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
    return this.ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
  }

  /** Declares a name in the current block, and returns what the facts call it. */
  declare(name: string): string {
    const { names, activation } = this.#block;
    const known = names.get(name);
    if (known !== undefined) return known;
    const unique = activation.taken.has(name) || this.#blockOf(name) ? `${name}#${++this.#serial}` : name;
    activation.taken.add(name);
    names.set(name, unique);
    return unique;
  }

  temporary(span: Span): Expression {
    return named(`%value#${++this.#serial}`, span);
  }

  resolve(name: string): string {
    return this.#blockOf(name)?.names.get(name) ?? name;
  }

  read(name: string, span: Span, usage: ImportBinding["usage"] = "value"): Expression {
    const resolved = this.resolve(name);
    const binding = this.importBindings.get(resolved);
    if (binding && USAGE_ORDER.indexOf(usage) > USAGE_ORDER.indexOf(binding.usage)) binding.usage = usage;
    return named(resolved, span);
  }

  written(name: string, span: Span): Expression {
    const resolved = this.resolve(name);
    const owner = this.#blockOf(name)?.activation ?? this.#module;
    if (owner !== this.activation)
      this.activation.assignsOuter.set(resolved, owner === this.#module ? "global" : "nonlocal");
    return named(resolved, span);
  }

  /** Keeps the facts shallow enough for everything that walks them recursively. */
  nested<T>(lower: () => T): T {
    if (++this.#depth > MAX_NESTING) throw new RangeError("Nested too deeply");
    const result = lower();
    this.#depth--;
    return result;
  }

  inBlock<T>(lower: () => T, activation = this.activation): T {
    const parent = this.#block;
    this.#block = { activation, names: new Map(), parent };
    try {
      return this.nested(lower);
    } finally {
      this.#block = parent;
    }
  }

  /** Lowers a function's body, with the declarations that let it assign outer variables. */
  inFunction(options: Pick<Activation, "isAsync" | "thisName">, span: Span, lower: () => Statement[]): Statement[] {
    const activation: Activation = { ...options, taken: new Set(), assignsOuter: new Map() };
    const body = this.inBlock(lower, activation);
    if (activation.assignsOuter.size === 0) return body;
    const declarations = [...activation.assignsOuter].map(([name, scope]): Statement => ({
      kind: "declare",
      scope,
      names: [name],
      ...span,
    }));
    return [...declarations, ...body];
  }

  noteSpecifier(node: ts.Node | undefined, how: Specifier["how"], typeOnly = false): Specifier | undefined {
    if (!node || !this.ts.isStringLiteralLike(node)) return undefined;
    const specifier = { specifier: node.text, how, typeOnly, ...this.span(node) };
    this.specifiers.push(specifier);
    return specifier;
  }

  #blockOf(name: string): Block | undefined {
    let block: Block | undefined = this.#block;
    while (block && !block.names.has(name)) block = block.parent;
    return block;
  }
}
