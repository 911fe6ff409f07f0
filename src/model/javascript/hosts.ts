/** What runs a program's modules, as far as a cycle can tell. */

/**
 * `node` runs what tsc has written, if anything needs compiling, and `node-stripping` only takes the types out.
 * `bundler` obeys the tsconfig's `module`, and `esm-bundler` does not. `browser` keeps the dead zone of every name,
 * and `webpack` that of every name but a default export's.
 */
export type Host =
  | "node"
  | "node-stripping"
  | "tsx"
  | "bun"
  | "bundler"
  | "esm-bundler"
  | "browser"
  | "webpack"
  | "angular"
  | "jest"
  | "vitest";

/** What a bundler leaves out, even in the most forgiving way that the project runs it. */
export interface Shaking {
  /**
   * It goes past modules that only hand names on: in packages whose `sideEffects` allows it, or also wherever the code
   * shows that this is safe.
   */
  skipsModules?: "flagged" | "pure";
  /** It drops declarations that nothing uses. */
  dropsUnused?: boolean;
  /** It makes one variable of `export default name` and that name. */
  mergesDefaults?: boolean;
  /** What the entry point exports counts as used. */
  keepsExports?: boolean;
  /** It drops a module of which nothing is imported, whatever that module does. */
  dropsEffects?: boolean;
}
