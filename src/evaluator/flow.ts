/** How a piece of code may end, as a set of bits. */
export type Flow = number;

export const NEXT = 1;
export const RETURN = 2;
export const BREAK = 4;
export const CONTINUE = 8;
export const RAISE = 16;
/** Some path left early without using the database, so what follows is not certain to run. */
export const SKIPS_REST = 32;
/** Some path waits for ever. That is a return for the caller, but runs no `finally`. */
export const STALLS = 64;

/** The running function awaits something that never settles. */
export const STALLED = new Error("The analysed code waits for ever");

/** The analysed code certainly raises here. One shared object: a stack trace for each would be slow. */
export const RAISED = new Error("The analysed code raised an exception");

/** Undefined if the analysed code raises. */
export function resultOf<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (signal) {
    if (signal === RAISED) return undefined;
    throw signal;
  }
}

/** Turns an exception of the analysed code into a flow. */
export function flowOf(action: () => Flow): Flow {
  return resultOf(action) ?? RAISE;
}
