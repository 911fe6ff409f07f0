import path from "node:path";
import { remember } from "../model/cache.js";
import type { FileFacts } from "../model/facts.js";
import type { Workspace } from "./workspace.js";

/** Parses each text once. It outlives workspaces, so an edit parses only the edited file. */
export class FactsCache<Facts extends FileFacts> {
  /** The latest text of each absolute path. */
  readonly #latest = new Map<string, { text: string; facts: Facts }>();
  // Within one workspace a file keeps the same objects, since analyses use them as keys.
  readonly #byFile = (): Map<string, Facts> => new Map();

  constructor(
    private readonly parse: (absolute: string, text: string) => Facts,
    private readonly unreadable: (message: string) => Facts,
  ) {}

  ofText(absolute: string, text: string): Facts {
    const known = this.#latest.get(absolute);
    if (known?.text === text) return known.facts;
    const facts = this.parse(absolute, text);
    this.#latest.set(absolute, { text, facts });
    return facts;
  }

  ofFile(workspace: Workspace, file: string): Facts {
    return remember(workspace.get(this.#byFile), file, () => {
      const text = workspace.read(file);
      return text === undefined
        ? this.unreadable(`${file} cannot be read`)
        : this.ofText(path.join(workspace.root, file), text);
    });
  }
}
