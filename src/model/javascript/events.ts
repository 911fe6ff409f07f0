/** What loading a JavaScript module does that an import cycle could upset. */
import type { Effect } from "../effects.js";
import type { Span } from "../location.js";
import type { ProjectModule } from "../modules.js";

/** These throw if the value is `undefined`. `keys` is `Object.keys` and its like, and `write` sets a property. */
export type StrictDemand =
  "call" | "construct" | "extend" | "iterate" | "instanceof" | "in" | "keys" | "index" | "write";

/**
 * What code does with a value. `keep` stores it or passes it on, `discard` drops it, `test` checks that it is there.
 * `metadata` is a type that `emitDecoratorMetadata` reads, and `injection` one that alone says what a constructor is
 * given. `enumMember` may be replaced by a constant when it is compiled.
 */
export type Demand = StrictDemand | "keep" | "discard" | "test" | "metadata" | "injection" | "enumMember";

/** The span is that of the whole access, as in `a.b`. */
export interface Member extends Span {
  name: string;
}

/** `a.b.c()` takes the members `b` and `c` of `a`, and demands a call. */
export interface Usage {
  members: readonly Member[];
  demand: Demand;
  /** The property that `write` sets. */
  property?: string;
  /** The variable that it is copied into, or the `exportVariable`. */
  into?: string;
}

/** A variable of one call of a function has a name that no other call's has. */
export interface Variable {
  module: ProjectModule;
  name: string;
}

interface Attempt extends Effect {
  /** A `catch` waits for what it throws. */
  caught: boolean;
}

/** `offset` is where the module's running top-level statement starts. */
export type JavaScriptEvent = { offset: number } & (
  | (Attempt & { kind: "require"; module: ProjectModule; isDynamic: boolean })
  /** Uses a variable of the module, or without a `variable`, what `require` has just returned for it. */
  | (Attempt & Omit<Usage, "into"> & { kind: "use"; module: ProjectModule; variable?: string; into?: Variable })
  /** One of its top-level declarations gets its value. */
  | { kind: "bind"; name: string }
  /** A variable that held a copy gets another value. */
  | { kind: "rebind"; variable: Variable }
  /** An object that is or was its `module.exports` gains a property. The first such object is version 0. */
  | { kind: "export"; name: string; version: number }
  /** `module.exports = …` starts the next version. */
  | { kind: "replace"; conditional: boolean }
  /** Its first top-level `await`. */
  | { kind: "await" }
);

export type JavaScriptEventOf<Kind extends JavaScriptEvent["kind"]> = Extract<JavaScriptEvent, { kind: Kind }>;

/** A property of `module.exports`, as a variable that can hold a copy. */
export function exportVariable(name: string): string {
  return `exports.${name}`;
}
