import { remember } from "../../model/cache.js";
import type { Disk, Inputs } from "../disk.js";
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

/** Answers about the files as they are saved. An earlier process's hold if everything that it read is still the same. */
class Results {
  readonly #answers: Map<string, unknown>;
  readonly #name: string;
  readonly disk: Disk;

  constructor({ root, settings, disk, revision }: Workspace) {
    this.disk = disk;
    this.#name = `results-${hashOf(JSON.stringify(settings))}`;
    // What was stored before an edit is not worth checking after it.
    const entry = revision === 0 ? readEntry(root, this.#name, root) : undefined;
    const stored = entry && (JSON.parse(entry.toString()) as Stored);
    this.#answers = new Map(stored && disk.matches(stored.inputs) ? stored.results : []);
  }

  answer<T>(question: string, compute: () => T): T {
    return remember(this.#answers, question, () => {
      const answer = compute();
      unsaved.set(this.disk.root + this.#name, this);
      return answer;
    }) as T;
  }

  save(): void {
    const { disk } = this;
    writeEntry(disk.root, this.#name, disk.root, () =>
      Buffer.from(JSON.stringify({ inputs: disk.inputs(), results: [...this.#answers] } satisfies Stored)),
    );
  }
}

const latest = new WeakMap<Workspace, Results>();

/** `compute` must give plain data, and read nothing but the workspace. */
export function cachedResult<T>(workspace: Workspace, question: string, compute: () => T): T {
  if (workspace.unsaved) return compute();
  let results = latest.get(workspace);
  if (results?.disk !== workspace.disk) latest.set(workspace, (results = new Results(workspace)));
  return results.answer(question, compute);
}
