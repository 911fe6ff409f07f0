/** Most functions are never called by what is analysed, so their bodies become facts only when they are read. */
import type { FunctionFacts, Statement } from "../model/facts.js";

/** The body, or until it is first read, what makes it. */
const BODY = Symbol("body");

interface Deferred {
  [BODY]: Statement[] | (() => Statement[]);
}

// One getter for all, which lets the engine give every function the same shape.
const GETTER: PropertyDescriptor = {
  enumerable: true,
  get(this: Deferred) {
    const body = this[BODY];
    return typeof body === "function" ? (this[BODY] = body()) : body;
  },
};

export function withDeferredBody(head: Omit<FunctionFacts, "body">, parse: () => Statement[]): FunctionFacts {
  Object.defineProperty(head, BODY, { value: parse, writable: true });
  return Object.defineProperty(head, "body", GETTER) as FunctionFacts;
}
