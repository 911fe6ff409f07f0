import type { FileFacts, SyntaxProblem } from "../../model/facts.js";
import { encodingProblem } from "../../syntax/encoding.js";
import { noteProgress } from "../progress.js";
import type { Workspace } from "../workspace.js";
import { hashOf, readEntry, writeEntry } from "./folder.js";
import { isSound, pack, unpack } from "./packing.js";

/** A larger file is nearly always generated, and would cost seconds. Its facts hold only a syntax error. */
export const MAX_SOURCE_LENGTH = 5_000_000;

const limit = (message: string): SyntaxProblem => ({ message, kind: "limit", start: 0, end: 0 });

/** Parses each text once. It outlives workspaces and processes, so an edit parses only the edited file. */
export class FactsCache<Facts extends FileFacts> {
  /** The latest text of each absolute path. */
  readonly #latest = new Map<string, { text: string; facts: Facts }>();
  // Within one workspace a file keeps the same objects, since analyses use them as keys.
  readonly #read = (workspace: Workspace, file: string): Facts => {
    const text = workspace.read(file);
    return text === undefined
      ? this.unreadable(limit(`${file} cannot be read`))
      : this.ofText(workspace.root, file, text);
  };

  constructor(
    private readonly parse: (file: string, text: string) => Facts,
    private readonly unreadable: (problem: SyntaxProblem) => Facts,
    private readonly hasNoError: (facts: Facts) => boolean,
    /** False where parsing is faster than unpacking. */
    private readonly isStored = true,
  ) {}

  ofText(root: string, file: string, text: string): Facts {
    const absolute = `${root}/${file}`;
    const known = this.#latest.get(absolute);
    if (known?.text === text) return known.facts;
    // A file that changes within one process is being edited, and is not worth storing at every keystroke.
    const facts = this.#stored(root, file, text) ?? this.#parse(root, file, text, this.isStored && !known);
    this.#latest.set(absolute, { text, facts });
    noteProgress("Reading");
    return facts;
  }

  ofFile(workspace: Workspace, file: string): Facts {
    return workspace.getFor(this.#read, file);
  }

  isSound(root: string, file: string, text: string): boolean {
    const packed =
      !this.isStored || this.#latest.has(`${root}/${file}`) ? undefined : readEntry(root, hashOf(file), text);
    return packed ? isSound(packed) : this.hasNoError(this.ofText(root, file, text));
  }

  #stored(root: string, file: string, text: string): Facts | undefined {
    const entry = this.isStored ? readEntry(root, hashOf(file), text) : undefined;
    return entry && (unpack(entry) as Facts);
  }

  #parse(root: string, file: string, text: string, store: boolean): Facts {
    if (text.length > MAX_SOURCE_LENGTH) {
      return this.unreadable(
        limit(`The file has ${text.length} characters, and hermetic reads at most ${MAX_SOURCE_LENGTH}`),
      );
    }
    const undecoded = encodingProblem(text);
    if (undecoded) return this.unreadable(undecoded);
    const facts = this.parse(file, text);
    if (store) writeEntry(root, hashOf(file), text, () => pack(facts, this.hasNoError(facts)));
    return facts;
  }
}
