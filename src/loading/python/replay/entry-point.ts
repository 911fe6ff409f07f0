import type { Node } from "./module-graph.js";

/** One way in which the project is really started. */
export interface EntryPoint {
  /** What the user does, to begin a sentence: "Running main.py". */
  label: string;
  program: Node;
  /** What the same interpreter has run before. */
  after?: EntryPoint;
}
