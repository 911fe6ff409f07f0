/** What JavaScript and TypeScript add to a file's facts. */
import type { FileFacts, SyntaxProblem } from "../facts.js";
import type { Span } from "../location.js";

/** The local name of `export default <expression>`. */
export const DEFAULT_LOCAL = "%default";
/** In place of an imported or exported name: the whole module. */
export const WHOLE_MODULE = "*";
/** A class keeps its static members beside the others, under this prefix. */
export const STATIC = "static ";

/** Operations without a form of their own. Facts call them by these names, which no program can spell. */
export const INTRINSIC = {
  /** `(key, value, key, value, …)`. A null key spreads its value. */
  object: "%object",
  /** `(getter)`: marks a member as an accessor. */
  getter: "%getter",
  setter: "%setter",
  /** `(source, flags)` */
  regExp: "%regExp",
  typeOf: "%typeof",
  /** The comma operator. */
  last: "%last",
  /** `(specifier)` */
  dynamicImport: "%import",
  importMeta: "%import.meta",
  /** `(value)`: what an `async` function returns. */
  promise: "%promise",
  /** `(this)`: the object on which `super.name` is looked up. */
  superObject: "%super",
  /** `(this, …arguments)` */
  superCall: "%super()",
  /** `(class, member, …thunks)`: the types that `emitDecoratorMetadata` reads, each as a function that returns it. */
  metadata: "%metadata",
} as const;

export type ImportForm = "import" | "require" | "dynamic";

/** The span is the string's, with its quotes. */
export interface Specifier extends Span {
  specifier: string;
  how: ImportForm;
  typeOnly: boolean;
}

export interface ImportBinding extends Span {
  /** A name, `default` or `WHOLE_MODULE`. */
  imported: string;
  /** Absent in `export { x } from`. */
  local?: string;
  /** Written with `type`. */
  typeOnly: boolean;
  /** The strongest use that the file makes of it. `export` is a mere re-export. */
  usage: "none" | "metadata" | "export" | "value";
}

/** A static `import`, or an `export … from`. The span is the whole statement's. */
export interface StaticImport extends Span {
  specifier: string;
  specifierSpan: Span;
  /** `bare` is `import "x"`, and `exportAll` is `export * from "x"`. */
  form: "import" | "bare" | "export" | "exportAll" | "importEquals";
  /** `import type` or `export type`. */
  typeOnly: boolean;
  /** `import defer`: the module runs when a member of its namespace is first read. */
  isDeferred?: true;
  bindings: ImportBinding[];
}

/** What an exported name stands for: a local name, which may itself be imported, or a name of another module. */
export type Export = { name: string; typeOnly: boolean } & (
  { local: string } | { specifier: string; imported: string }
);

/** `function` is hoisted with its value, `var` and `enum` (namespaces too) with `undefined`, and the next two not at all. */
export type DeclarationKind = "function" | "var" | "enum" | "lexical" | "class" | "constEnum" | "type";

/** Where a parser of standard JavaScript and JSX stops. */
export interface StandardErrors {
  asModule: SyntaxProblem;
  asScript?: SyntaxProblem;
}

/**
 * In `body`, `null` and `undefined` are one constant, function declarations come first in their block, and a name that
 * hides another has a number after `#`. An `async` function is an ordinary one that returns a promise.
 */
export interface JavaScriptFacts extends FileFacts {
  /** Every module specifier in the file. */
  specifiers: Specifier[];
  /** In source order. They run before the body. */
  imports: StaticImport[];
  exports: Export[];
  /** The module's top-level names. */
  declarations: [name: string, kind: DeclarationKind][];
  /** It has an `import` or `export` statement. */
  isModule: boolean;
  /** By its syntax alone, it runs as an ES module. A top-level `await` says so, and `export =` says the opposite. */
  hasEsmSyntax?: boolean;
  /** For a component, whose extension does not say. */
  isTypeScript?: boolean;
  /** It was read with Flow's types blanked out. That is `optional` if it is TypeScript as well. */
  flow?: "needed" | "optional";
  /** Never for TypeScript. */
  standardErrors?: StandardErrors;
}
