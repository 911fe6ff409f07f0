export type Stage = "Reading" | "Checking";

let listener: ((stage: Stage) => void) | undefined;

/** Analysis never yields to the event loop, so whoever shows progress is called from inside it. */
export function watchProgress(watcher: typeof listener): void {
  listener = watcher;
}

/** One more file has been through a stage. */
export function noteProgress(stage: Stage): void {
  listener?.(stage);
}
