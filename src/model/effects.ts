/** What the evaluator saw a piece of code do. */
import type { Step } from "./finding.js";
import type { Span } from "./location.js";

export interface Effect {
  /** The calls that lead to the effect, outermost first. The last step is the effect itself. */
  trace: Step[];
  /** It happens only on a path that could not be decided. */
  conditional: boolean;
}

export interface DatabaseUse extends Effect {
  kind: "query" | "connection";
  /** The name of the library in `src/libraries`. */
  library: string;
  /** The innermost module-level, class-level or test statement that was running. */
  statement: Span;
  /** It is through a model whose database another module chooses, as an active record's is. */
  isBoundElsewhere?: boolean;
  /** Which of a project's databases it goes to, if that was worked out. */
  alias?: string;
}
