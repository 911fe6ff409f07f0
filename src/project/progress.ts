/** Analysis never yields to the event loop, so whoever shows progress is called from inside it. */

export type Stage = "Reading" | "Checking";

export interface Watcher {
  note(stage?: Stage): void;
  clear(): void;
}

let watcher: Watcher | undefined;

/** Gives the watcher that it replaces. */
export function watchProgress(next: Watcher | undefined): Watcher | undefined {
  const previous = watcher;
  watcher = next;
  return previous;
}

/** One more file has been through a stage. Without one, some other work has been done. */
export function noteProgress(stage?: Stage): void {
  watcher?.note(stage);
}

/** Frees the terminal's line for something else. */
export function clearProgress(): void {
  watcher?.clear();
}
