/** Occasions on which modules load, and which authors write guards against. */
import type { Machine } from "./machine.js";

/** How projects name a variable or a setting of their own that says what is going on. */
export const OWN_FLAGS = {
  build: /^((IS|IN|NEXT|DOCKER|STATIC)_)?(BUILD|BUILDING|PRERENDER|PRERENDERING)(_(TIME|PHASE|STEP|MODE))?$/,
  tests: /^((IS|IN|RUNNING|UNDER|UNIT|DJANGO)_)*(TEST|TESTS|TESTING)(_(MODE|RUN|ENV))?$/,
};
/** A guard compares such a flag with one of these, or only tests it. */
export const RAISED_FLAGS = ["true", "True", "1"];

/** It settles conditions that are otherwise undecided, such as whether `migrate` is running. */
export interface Situation {
  /** Sees each run before it starts, to set what holds there. */
  readonly prepare?: (machine: Machine) => void;
  /** The constructor of a base that no library describes has been given nothing, and has left its state empty. */
  readonly hasBlankState?: boolean;
}
