/** A guard that the author wrote against the very situation in which a use would do harm counts for the author. */
import type { DatabaseUse } from "../model/effects.js";
import type { Situation } from "../model/situations.js";

function keyOf({ trace }: DatabaseUse): string {
  return trace.map(({ file, span }) => `${file}:${span.start}:${span.end}`).join(" ");
}

/** The uses that no guard keeps out of any of the situations. The code runs again in each, if a use is in doubt. */
export function unguarded(
  usesIn: (situation?: Situation) => DatabaseUse[],
  situations: () => readonly Situation[],
): DatabaseUse[] {
  const isInDoubt = ({ conditional }: DatabaseUse) => conditional;
  let uses = usesIn();
  for (const situation of uses.some(isInDoubt) ? situations() : []) {
    const reached = new Set(usesIn(situation).map(keyOf));
    uses = uses.filter((use) => !isInDoubt(use) || reached.has(keyOf(use)));
    if (!uses.some(isInDoubt)) break;
  }
  return uses;
}
