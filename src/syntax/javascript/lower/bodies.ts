/**
 * Most functions are never called by what is analysed, and their bodies are most of a file's facts. Each has to be
 * lowered once, to learn what it imports and which imports it uses. It is then dropped, and made again if it is read.
 */
import type { FunctionFacts, Statement } from "../../../model/facts.js";
import type { Span } from "../../../model/location.js";
import { withDeferredBody } from "../../deferred-bodies.js";

/** A shorter function, such as the thunk in a decorator, costs less to keep than the chance of a second parse. */
const MIN_DROPPED_LENGTH = 120;

export const isLong = ({ start, end }: Span): boolean => end - start >= MIN_DROPPED_LENGTH;

const ORDINAL = Symbol("ordinal");

/** Only a long function has one. `2.0` is the first such function inside the file's third. */
export function ordinalOf(definition: object): string | undefined {
  return (definition as { [ORDINAL]?: string })[ORDINAL];
}

export function setOrdinal(head: FunctionHead, ordinal: string): void {
  Object.defineProperty(head, ORDINAL, { value: ordinal });
}

export type FunctionHead = Omit<FunctionFacts, "body">;

/** Puts together a function that is inside no other. */
export type Finish = (head: FunctionHead, body: Statement[]) => FunctionFacts;

export const keepBody: Finish = (head, body) => Object.assign(head, { body });

/** `lowerAgain` goes through the whole file, in the same order. That happens at most once, and it holds no tree. */
export function droppingBodies(lowerAgain: (finish: Finish) => unknown): Finish {
  let bodies: Statement[][] | undefined;
  let count = 0;
  const bodyAt = (position: number): Statement[] => {
    if (!bodies) {
      const found: Statement[][] = [];
      lowerAgain((head, body) => {
        found.push(body);
        return keepBody(head, body);
      });
      bodies = found;
    }
    return bodies[position] ?? [];
  };
  return (head, body) => {
    const position = count++;
    if (!isLong(head)) return keepBody(head, body);
    return withDeferredBody(head, bodyAt.bind(undefined, position));
  };
}
