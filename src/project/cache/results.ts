import { remember } from "../../model/cache.js";
import type { Inputs } from "../disk.js";
import type { Workspace } from "../workspace.js";
import { hashOf, readEntry, writeEntry } from "./folder.js";

interface Stored {
  inputs: Inputs;
  results: [question: string, answer: unknown][];
}

/** At most one for each root and settings: a newer workspace replaces the older. */
const unsaved = new Map<string, Results>();

export function saveResults(): void {
  for (const results of unsaved.values()) results.save();
  unsaved.clear();
}

process.on("exit", saveResults);

/** Answers about a workspace. Those of an earlier process hold if everything that it read is still the same. */
class Results {
  readonly #answers: Map<string, unknown>;
  readonly #name: string;

  constructor(private readonly workspace: Workspace) {
    const { root, settings, disk } = workspace;
    this.#name = `results-${hashOf(JSON.stringify(settings))}`;
    const entry = workspace.unsaved ? undefined : readEntry(root, this.#name, root);
    const stored = entry && (JSON.parse(entry.toString()) as Stored);
    this.#answers = new Map(stored && disk.matches(stored.inputs) ? stored.results : []);
  }

  answer<T>(question: string, compute: () => T): T {
    const { workspace } = this;
    return remember(this.#answers, question, () => {
      const answer = compute();
      if (!workspace.unsaved) unsaved.set(workspace.root + this.#name, this);
      return answer;
    }) as T;
  }

  save(): void {
    const { root, disk } = this.workspace;
    writeEntry(root, this.#name, root, () =>
      Buffer.from(JSON.stringify({ inputs: disk.inputs(), results: [...this.#answers] } satisfies Stored)),
    );
  }
}

const resultsOf = (workspace: Workspace): Results => new Results(workspace);

/** `compute` must give plain data, and read nothing but the workspace. */
export function cachedResult<T>(workspace: Workspace, question: string, compute: () => T): T {
  return workspace.get(resultsOf).answer(question, compute);
}
