import type { DirectiveType, FileProblem, RulesConfig, SourceLocation, SourceRange } from "@eslint/core";
import { CallMethodStep, Directive, TextSourceCodeBase } from "@eslint/plugin-kit";
import { Lines } from "../model/lines.js";
import type { Span } from "../model/location.js";
import { commentParser, directivesIn, type DirectiveComment } from "./directives.js";
import { EMPTY_SCOPES, EMPTY_TYPE_INFORMATION } from "./javascript-stubs.js";

export interface PythonNode {
  type: "PythonFile" | "PythonDirective";
  /** Always empty. JavaScript rules read it. */
  body?: never[];
  loc: SourceLocation;
  range: SourceRange;
}

type DirectiveNode = PythonNode & DirectiveComment;

/** Rules work from facts, so the tree that ESLint sees is a single node. */
export function moduleNode(text: string): PythonNode {
  return {
    type: "PythonFile",
    body: [],
    range: [0, text.length],
    // ESLint seldom asks.
    get loc() {
      return { start: { line: 1, column: 1 }, end: new Lines(text).positionOf(text.length) };
    },
  };
}

/** ESLint reads and writes UTF-8, so any fix would destroy the bytes that it could not decode. */
export function isEditable(text: string): boolean {
  return !text.includes("\uFFFD");
}

export class PythonSourceCode extends TextSourceCodeBase<{
  LangOptions: Record<string, unknown>;
  RootNode: PythonNode;
  SyntaxElementWithLoc: PythonNode;
  ConfigNode: PythonNode;
}> {
  readonly #directives: DirectiveNode[];

  readonly scopeManager = EMPTY_SCOPES;
  readonly parserServices = EMPTY_TYPE_INFORMATION;
  readonly tokensAndComments = [];

  constructor(text: string, ast: PythonNode, comments: Span[]) {
    super({ text, ast, lineEndingPattern: /\r\n?|\n/u });
    this.#directives = directivesIn(text, comments).map((directive) => ({
      ...directive,
      type: "PythonDirective",
      loc: { start: this.getLocFromIndex(directive.start), end: this.getLocFromIndex(directive.end) },
      range: [directive.removeFrom, directive.end],
    }));
  }

  getAllComments(): never[] {
    return [];
  }

  getFirstToken(): null {
    return null;
  }

  getScope(): object {
    return EMPTY_SCOPES.globalScope;
  }

  override getParent(): undefined {
    return undefined;
  }

  /** Events and not visits, which would reach the rules that listen to `*` or to any root, as Prettier's does. */
  override traverse(): CallMethodStep[] {
    return ["PythonModule", "PythonModule:exit"].map((target) => new CallMethodStep({ target, args: [this.ast] }));
  }

  getInlineConfigNodes(): PythonNode[] {
    return this.#directives;
  }

  /**
   * Whether a directive that ESLint was not told of turns a rule off. In a file that must not be written it is told of
   * none, because it would fix an unused one.
   */
  withholds(ruleId: string, line: number): boolean {
    if (isEditable(this.text)) return false;
    const own = this.#directives.filter(({ value }) => value === "" || ruleId in commentParser.parseListConfig(value));
    const isOn = (label: string, at: number): boolean =>
      own.some((node) => node.label === label && node.loc.start.line === at);
    const region = own.findLast(({ label, loc }) => /^eslint-(en|dis)able$/.test(label) && loc.start.line < line);
    return (
      isOn("eslint-disable-line", line) ||
      isOn("eslint-disable-next-line", line - 1) ||
      region?.label === "eslint-disable"
    );
  }

  getDisableDirectives(): { directives: Directive[]; problems: FileProblem[] } {
    const directives = this.#directives
      .filter(({ label }) => label !== "eslint" && isEditable(this.text))
      .map((node) => {
        const type = node.label.slice("eslint-".length) as DirectiveType;
        return new Directive({ type, node, value: node.value, justification: node.justification });
      });
    return { directives, problems: [] };
  }

  applyInlineConfig(): { configs: { config: { rules: RulesConfig }; loc: SourceLocation }[]; problems: FileProblem[] } {
    const configs = [];
    const problems: FileProblem[] = [];
    for (const { label, value, loc } of this.#directives) {
      if (label !== "eslint") continue;
      const parsed = commentParser.parseJSONLikeConfig(value);
      if (parsed.ok) configs.push({ config: { rules: parsed.config }, loc });
      else problems.push({ ruleId: null, message: parsed.error.message, loc });
    }
    return { configs, problems };
  }
}
