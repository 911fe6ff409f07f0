import type { Span } from "../../../model/location.js";
import type { Obstacle } from "../../../runners/run.js";
import type { Refusal } from "../../../loading/python/test-runs/collection.js";
import type { Definition } from "../../../loading/python/test-runs/definitions.js";

/** Why no run collects a test. */
export type Loss =
  | Refusal
  /** Its file is never loaded. The obstacles hold what would cure that, and `doubt` is why that is left to a person. */
  | { cause: "file"; obstacles: Obstacle[]; doubt?: string }
  | { cause: "notChosen" | "nestedClass" | "notAwaited" | "generator" | "unmarked" }
  | { cause: "notInCi"; source: string; obstacles: Obstacle[] }
  | { cause: "misspelt" | "uncalled" | "parametrized"; setting: string }
  | { cause: "duplicate"; replacement: Span }
  | { cause: "nested"; outer: string };

export interface LostTest {
  definition: Definition;
  /** The runner that comes nearest to collecting it. */
  runner: string;
  loss: Loss;
  /** A free name under which it would be collected. */
  rename?: string;
}
