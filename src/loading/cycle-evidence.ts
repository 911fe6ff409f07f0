/** What the replays of one language find, and the tangles among its imports. */
import type { Crash, Unit } from "./cycles.js";
import { betweenPackages, findTangles, type Dependency, type Tangle } from "./tangles.js";

export interface CycleEvidence {
  /** From real entry points, one for each read. */
  crashes: Crash[];
  /** From importing some module first. */
  orderCrashes: Crash[];
  /** A read that fails is no import statement, so it can be put right while its cycle stays. */
  readsStandApart?: true;
  dependencies: Dependency[];
  packageOf: (module: Unit) => Unit | undefined;
}

export interface Tangles {
  ofModules: Tangle[];
  ofPackages: Tangle[];
}

export function tanglesIn({ dependencies, packageOf }: Pick<CycleEvidence, "dependencies" | "packageOf">): Tangles {
  return {
    ofModules: findTangles(dependencies.filter(({ isPrescribed }) => !isPrescribed)),
    ofPackages: findTangles(betweenPackages(dependencies, packageOf)),
  };
}
