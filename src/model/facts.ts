/**
 * Facts: a JSON-safe summary of one file, a function of its text alone.
 * Front ends lower their syntax to these few forms, and the evaluator runs them.
 */
import type { Span } from "./location.js";

export type Primitive = string | number | boolean | null;

export type CollectionType = "list" | "tuple" | "set" | "dict";

export type Expression = Span &
  (
    | { kind: "constant"; value: Primitive }
    | { kind: "name"; name: string }
    /** `isOptional` is JavaScript's `?.`. */
    | { kind: "attribute"; object: Expression; name: string; isOptional?: true }
    | { kind: "index"; object: Expression; index: Expression; isOptional?: true }
    | { kind: "slice"; lower?: Expression; upper?: Expression; step?: Expression }
    | { kind: "call"; callee: Expression; args: Argument[]; isNew?: true; isOptional?: true }
    | { kind: "sequence"; type: "list" | "tuple" | "set"; items: Expression[] }
    /** An entry without a key is spread: `**other`. */
    | { kind: "mapping"; entries: { key?: Expression; value: Expression }[] }
    /** `*rest`, among the items of a sequence or of a target. */
    | { kind: "spread"; value: Expression }
    /** An interpolated string. Literal pieces are constants. */
    | { kind: "template"; parts: Expression[] }
    /** `not`, `-`, `+` or `~`. */
    | { kind: "unary"; operator: string; operand: Expression }
    /** Arithmetic and single comparisons, with the operator as written: `+`, `==`, `not in`, `is not`. */
    | { kind: "binary"; operator: string; left: Expression; right: Expression }
    | { kind: "logical"; operator: "and" | "or" | "??"; left: Expression; right: Expression }
    | { kind: "conditional"; test: Expression; consequent: Expression; alternate: Expression }
    /** Any function that is an expression. */
    | { kind: "lambda"; definition: FunctionFacts }
    | {
        kind: "comprehension";
        type: CollectionType | "generator";
        key?: Expression;
        element: Expression;
        clauses: Clause[];
      }
    | { kind: "await"; value: Expression }
    /** `yield from x` yields a spread. */
    | { kind: "yield"; value?: Expression }
    /** `(target := value)` */
    | { kind: "bind"; target: Expression; value: Expression }
    /** Something whose value is not modelled, such as bytes or `...`. Its parts are still evaluated. */
    | { kind: "opaque"; parts: Expression[] }
  );

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export interface Argument extends Span {
  value: Expression;
  name?: string;
  /** `*items` or `**entries`. */
  spread?: "items" | "entries";
}

/** One `for` of a comprehension, with the `if`s that follow it. */
export interface Clause {
  target: Expression;
  iterable: Expression;
  conditions: Expression[];
}

export interface Parameter extends Span {
  name: string;
  /** `rest` is `*args` and `restKeywords` is `**kwargs`. */
  role: "positional" | "keywordOnly" | "rest" | "restKeywords";
  default?: Expression;
  annotation?: Expression;
}

/** The span starts at the `def`, `async` or `lambda` keyword, after any decorators. */
export interface FunctionFacts extends Span {
  name: string;
  nameSpan: Span;
  /** Outermost first, without the `@`. */
  decorators: Expression[];
  parameters: Parameter[];
  returns?: Expression;
  body: Statement[];
  isAsync: boolean;
  isGenerator: boolean;
  /** JavaScript only: whether a call gives it a `this` of its own. */
  receiver?: "own" | "inherited";
  /** Type parameters (`def f[T]`), which hide outer names. */
  typeParameters?: string[];
}

/** The span starts at the `class` keyword, after any decorators. */
export interface ClassFacts extends Span {
  name: string;
  nameSpan: Span;
  decorators: Expression[];
  /** Bases and keywords such as `metaclass=`. */
  bases: Argument[];
  body: Statement[];
  typeParameters?: string[];
}

/** `a.b` in `import a.b as c`, or `x` in `from a import x as y`. The span covers the alias too. */
export interface ImportedName extends Span {
  name: string;
  alias?: string;
}

export interface Handler {
  /** Absent for a bare `except:`. */
  type?: Expression;
  name?: string;
  /** For `except A, b`, which is read as Python 2 does: the two types that it lists from Python 3.14. */
  asList?: Expression;
  body: Statement[];
}

/** Docstrings, `pass` and `...` leave no statement. The span of a definition includes its decorators. */
export type Statement = Span &
  (
    | { kind: "expression"; value: Expression }
    /** `a = b = value` has two targets, and a bare annotation has no value. */
    | { kind: "assign"; targets: Expression[]; value?: Expression; annotation?: Expression }
    /** `target += value` has the operator `+`. */
    | { kind: "update"; target: Expression; operator: string; value: Expression }
    | { kind: "delete"; targets: Expression[] }
    | { kind: "import"; modules: ImportedName[]; isLazy?: true }
    /** `level` counts the leading dots, and `module` is empty in `from . import x`. A star import has the one name `*`. */
    | { kind: "importFrom"; level: number; module: string; moduleSpan: Span; names: ImportedName[]; isLazy?: true }
    /** `const a = require("x")` binds the member `*`, and `const { a } = require("x")` the member `a`. */
    | { kind: "require"; specifier: string; specifierSpan: Span; names: ImportedName[] }
    | { kind: "function"; definition: FunctionFacts }
    | { kind: "class"; definition: ClassFacts }
    /** `elif` nests in `alternate`. `match` lowers to its subject, its captures and `if`s with opaque tests. */
    | { kind: "if"; test: Expression; consequent: Statement[]; alternate: Statement[] }
    | { kind: "for"; target: Expression; iterable: Expression; body: Statement[]; otherwise: Statement[] }
    | { kind: "while"; test: Expression; body: Statement[]; otherwise: Statement[] }
    | { kind: "try"; body: Statement[]; handlers: Handler[]; otherwise: Statement[]; final: Statement[] }
    | { kind: "with"; items: { context: Expression; target?: Expression }[]; body: Statement[]; isAsync: boolean }
    | { kind: "return"; value?: Expression }
    | { kind: "raise"; value?: Expression }
    | { kind: "assert"; test: Expression }
    | { kind: "break" }
    | { kind: "continue" }
    | { kind: "declare"; scope: "global" | "nonlocal"; names: string[] }
  );

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export interface SyntaxProblem extends Span {
  message: string;
  /** `limit`: the code may be valid, but is past what the analyzer reads. `encoding`: it is not UTF-8 text. */
  kind?: "limit" | "encoding";
}

export interface FileFacts {
  body: Statement[];
  /** Every comment, with its delimiters. */
  comments: Span[];
  shebang?: string;
  /** The first syntax error. `body` then holds what could be read, and may lack names. */
  syntaxError?: SyntaxProblem;
}
