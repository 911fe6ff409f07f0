import { createRequire } from "node:module";
import type { ts } from "ts-morph";

let loaded: typeof ts | undefined;

/** The TypeScript that ts-morph bundles. It is slow to load, so a project with no JavaScript never does. */
export function compiler(): typeof ts {
  // A copy, because each of its exports is a getter, and lowering reads millions.
  return (loaded ??= { ...(createRequire(import.meta.url)("ts-morph") as { ts: typeof ts }).ts });
}
