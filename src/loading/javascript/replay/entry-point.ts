import type { Host } from "../../../model/javascript/hosts.js";
import type { Manner } from "../../../libraries/javascript/application.js";
import type { Node } from "./module-graph.js";

export interface EntryPoint {
  /** As a message names it. */
  label: string;
  host: Host;
  node: Node;
  /** It is the program that Node is started with. */
  isMain: boolean;
  /** What the same process loads first. */
  setup: Node[];
  /** Only a test has these. */
  mocked?: ReadonlySet<Node>;
  /** The mocked modules of which nothing is loaded. */
  stubbed?: ReadonlySet<Node>;
  /** The test or its set-up may replace a function or a library. */
  hasMocks?: boolean;
  application?: {
    manner: Manner;
    /** What the process may have loaded earlier. A crash must happen after each. */
    rivals: Node[][];
    /** The application loads it with `import()`, at a time that is not known. */
    isLate?: boolean;
  };
}
