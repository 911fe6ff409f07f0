import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import type { ImportBinding, Specifier } from "../../../model/javascript/facts.js";
import type { Span } from "../../../model/location.js";
import { isLong, type Finish } from "./bodies.js";
import { named } from "./build.js";

/** A function's body, or the module's. Blocks share its variables, so their names must differ. */
export interface Activation {
  readonly isAsync: boolean;
  readonly taken: Set<string>;
  /** Names of outer activations that it assigns. */
  assignsOuter: Map<string, "global" | "nonlocal"> | undefined;
  /** What `this` means, where that is a class by its name. */
  thisName: string | undefined;
}

interface Block {
  readonly activation: Activation;
  /** Most blocks declare nothing. */
  names: Map<string, string> | undefined;
  readonly parent: Block | undefined;
}

export type ExpressionNode = ES.Expression | ES.SpreadElement | ES.PropertyKey;

/** The two forms that nearly every other contains. Its parts reach them through the context, and not by import. */
interface Grammar {
  lowerExpression(cx: Lowering, node: ExpressionNode): Expression;
  lowerStatements(cx: Lowering, nodes: readonly ES.Statement[]): Statement[];
}

/** Blocks and expressions inside each other, which includes the links of a chain. */
export const MAX_NESTING = 500;

const USAGE_ORDER = ["none", "metadata", "export", "value"];

const newActivation = (isAsync: boolean, thisName: string | undefined): Activation => ({
  isAsync,
  taken: new Set(),
  assignsOuter: undefined,
  thisName,
});

/** The state of lowering one file: its scopes, and what it has found about imports. */
export class Lowering {
  readonly specifiers: Specifier[] = [];
  readonly importBindings = new Map<string, ImportBinding>();
  /** How many functions of the text are around what is being lowered. */
  functionDepth = 0;
  readsImportMeta = false;
  awaitsAtTopLevel = false;
  /** It has syntax that the native parser takes and ESLint's default one may not, such as a decorator. */
  mayBeUnstandard = false;
  readonly #module = newActivation(false, undefined);
  #block: Block = { activation: this.#module, names: undefined, parent: undefined };
  #serial = 0;
  #numbering = { prefix: "", count: 0 };
  #depth = 0;

  constructor(
    readonly program: ES.Program,
    readonly text: string,
    private readonly grammar: Grammar,
    readonly finishOuterFunction: Finish,
  ) {}

  get activation(): Activation {
    return this.#block.activation;
  }

  expression(node: ExpressionNode): Expression {
    this.#descend();
    const lowered = this.grammar.lowerExpression(this, node);
    this.#depth--;
    return lowered;
  }

  statements(nodes: readonly ES.Statement[]): Statement[] {
    return this.grammar.lowerStatements(this, nodes);
  }

  /** Declares a name in the current block, and returns what the facts call it. */
  declare(name: string): string {
    const { activation } = this.#block;
    const names = (this.#block.names ??= new Map<string, string>());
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
    for (let block: Block | undefined = this.#block; block; block = block.parent) {
      const known = block.names?.get(name);
      if (known !== undefined) return known;
    }
    return name;
  }

  /** `this`. */
  receiver(span: Span): Expression {
    return named(this.activation.thisName ?? "this", span);
  }

  read(name: string, span: Span, usage: ImportBinding["usage"] = "value"): Expression {
    const resolved = this.resolve(name);
    const binding = this.importBindings.get(resolved);
    if (binding && binding.usage !== usage && USAGE_ORDER.indexOf(usage) > USAGE_ORDER.indexOf(binding.usage))
      binding.usage = usage;
    return named(resolved, span);
  }

  written(name: string, span: Span): Expression {
    const resolved = this.resolve(name);
    const owner = this.#blockOf(name)?.activation ?? this.#module;
    if (owner !== this.activation)
      (this.activation.assignsOuter ??= new Map()).set(resolved, owner === this.#module ? "global" : "nonlocal");
    return named(resolved, span);
  }

  nested<T>(lower: () => T): T {
    this.#descend();
    const result = lower();
    this.#depth--;
    return result;
  }

  /** The numbers of its names are free again afterwards, so that an edit to one function changes no other's facts. */
  inWrittenFunction(span: Span, lower: () => Statement[]): { body: Statement[]; ordinal: string | undefined } {
    const [serial, outer] = [this.#serial, this.#numbering];
    const ordinal = isLong(span) ? `${outer.prefix}${outer.count++}` : undefined;
    if (ordinal !== undefined) this.#numbering = { prefix: `${ordinal}.`, count: 0 };
    this.functionDepth++;
    const body = lower();
    this.functionDepth--;
    this.#serial = serial;
    this.#numbering = outer;
    return { body, ordinal };
  }

  inBlock<T>(lower: () => T, activation = this.activation): T {
    const parent = this.#block;
    this.#block = { activation, names: undefined, parent };
    const result = this.nested(lower);
    this.#block = parent;
    return result;
  }

  /** Lowers a function's body, with the declarations that let it assign outer variables. */
  inFunction(
    isAsync: boolean,
    thisName: string | undefined,
    { start, end }: Span,
    lower: () => Statement[],
  ): Statement[] {
    const activation = newActivation(isAsync, thisName);
    const body = this.inBlock(lower, activation);
    if (!activation.assignsOuter) return body;
    const declarations = [...activation.assignsOuter].map(([name, scope]): Statement => ({
      kind: "declare",
      scope,
      names: [name],
      start,
      end,
    }));
    return [...declarations, ...body];
  }

  noteAwait(): void {
    this.awaitsAtTopLevel ||= this.activation === this.#module;
  }

  noteSpecifier(
    written: (Span & { text: string }) | undefined,
    how: Specifier["how"],
    typeOnly = false,
  ): Specifier | undefined {
    if (!written) return undefined;
    const specifier = { specifier: written.text, how, typeOnly, start: written.start, end: written.end };
    this.specifiers.push(specifier);
    return specifier;
  }

  /** Keeps the facts shallow enough for everything that walks them recursively. */
  #descend(): void {
    if (++this.#depth > MAX_NESTING) throw new RangeError("Nested too deeply");
  }

  #blockOf(name: string): Block | undefined {
    let block: Block | undefined = this.#block;
    while (block && !block.names?.has(name)) block = block.parent;
    return block;
  }
}
