import { watchProgress, type Stage } from "../project/progress.js";

const SHOW_AFTER_MS = 1000;
const REDRAW_EVERY_MS = 100;
const WIDTH = 24;
const CLEAR_LINE = "\r\u001B[2K";

/** Shows a bar on a terminal once a run has proved long. Returns what removes it. */
export function showProgress(fileCount: number, terminal: NodeJS.WriteStream = process.stderr): () => void {
  if (!terminal.isTTY || process.env.TERM === "dumb") return () => undefined;
  const done: Record<Stage, number> = { Reading: 0, Checking: 0 };
  let nextDraw = performance.now() + SHOW_AFTER_MS;
  let isShown = false;
  watchProgress((stage) => {
    done[stage]++;
    if (performance.now() < nextDraw) return;
    nextDraw = performance.now() + REDRAW_EVERY_MS;
    isShown = true;
    // Checking a few files may take reading all the others.
    const total = Math.max(fileCount, done[stage]);
    const filled = Math.round((WIDTH * done[stage]) / total);
    terminal.write(`${CLEAR_LINE}${stage.padEnd(9)}[${"#".repeat(filled).padEnd(WIDTH)}] ${done[stage]}/${total}`);
  });
  return () => {
    watchProgress(undefined);
    if (isShown) terminal.write(CLEAR_LINE);
  };
}
