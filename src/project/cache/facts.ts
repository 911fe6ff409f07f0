import type { FileFacts, SyntaxProblem } from "../../model/facts.js";
import { encodingProblem } from "../../syntax/encoding.js";
import { noteProgress } from "../progress.js";
import type { Workspace } from "../workspace.js";

/** A larger file is nearly always generated, and would cost seconds. Its facts hold only a syntax error. */
export const MAX_SOURCE_LENGTH = 5_000_000;

const limit = (message: string): SyntaxProblem => ({ message, kind: "limit", start: 0, end: 0 });

/** The latest text of each absolute path. The path decides the language. */
const latest = new Map<string, { text: string; facts: FileFacts }>();

/** Those below a root, or else all. */
export function forgetFacts(root?: string): void {
  for (const absolute of latest.keys())
    if (root === undefined || absolute.startsWith(`${root}/`)) latest.delete(absolute);
}

export function forgetFactsOf(root: string, file: string): void {
  latest.delete(`${root}/${file}`);
}

/** Parses each text once in a process. Nothing is written to disk, since that would cost more than parsing again. */
export class FactsCache<Facts extends FileFacts> {
  // Within one workspace a file keeps the same objects, since analyses use them as keys.
  readonly #read = (workspace: Workspace, file: string): Facts => {
    const text = workspace.read(file);
    return text === undefined
      ? this.unreadable(limit(`${file} cannot be read`))
      : this.ofText(workspace.root, file, text, this.isSound?.(workspace, file));
  };

  constructor(
    private readonly parse: (file: string, text: string, isKnownSound: boolean) => Facts,
    private readonly unreadable: (problem: SyntaxProblem) => Facts,
    /** A stored verdict on a file's syntax, for a parser that can then do less. */
    private readonly isSound?: (workspace: Workspace, file: string) => boolean,
  ) {}

  ofText(root: string, file: string, text: string, isKnownSound = false): Facts {
    const absolute = `${root}/${file}`;
    const known = latest.get(absolute);
    if (known?.text === text) return known.facts as Facts;
    const facts = this.#parse(file, text, isKnownSound);
    latest.set(absolute, { text, facts });
    noteProgress("Reading");
    return facts;
  }

  ofFile(workspace: Workspace, file: string): Facts {
    return workspace.getFor(this.#read, file);
  }

  #parse(file: string, text: string, isKnownSound: boolean): Facts {
    if (text.length > MAX_SOURCE_LENGTH) {
      return this.unreadable(
        limit(`The file has ${text.length} characters, and hermetic reads at most ${MAX_SOURCE_LENGTH}`),
      );
    }
    const undecoded = encodingProblem(text);
    return undecoded ? this.unreadable(undecoded) : this.parse(file, text, isKnownSound);
  }
}
