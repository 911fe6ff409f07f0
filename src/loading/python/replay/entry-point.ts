import type { Node } from "./module-graph.js";

/** One way in which the project is really started. */
export interface EntryPoint {
  /** What the user does, to begin a sentence: "Running main.py". */
  label: string;
  program: Node;
  /** What the same interpreter has run before. */
  after?: EntryPoint;
  /** Another project's modules may have been loaded first, as a plugin's host is. So only a crash in this folder counts. */
  within?: string;
}
