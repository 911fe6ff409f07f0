/** What tells that a file or folder is unchanged, without reading it. */
import fs from "node:fs";
import { attempt } from "../model/attempt.js";

export const MISSING = "missing";
/** It equals no stamp, so only the content can tell. */
export const UNSURE = "";

/** File times come from a clock that ticks every few milliseconds, or on some file systems every two seconds. */
const TICK_MS = { fine: 25, coarse: 2100 };

function statsOf(absolute: string): fs.Stats | undefined {
  return attempt(() => fs.statSync(absolute, { throwIfNoEntry: false }));
}

function describe(stats: fs.Stats | undefined): string {
  return stats ? `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}` : MISSING;
}

export function stampOf(absolute: string): string {
  return describe(statsOf(absolute));
}

/**
 * A stamp that any later change will alter. A second change within one tick of the clock would leave the times as they
 * are, so a file that has only just changed is `UNSURE`. Git calls such an entry racy.
 */
export function settledStampOf(absolute: string): string {
  const now = Date.now();
  const stats = statsOf(absolute);
  if (!stats) return MISSING;
  const tick = stats.ctimeMs % 1000 === 0 ? TICK_MS.coarse : TICK_MS.fine;
  return Math.max(stats.mtimeMs, stats.ctimeMs) < now - tick ? describe(stats) : UNSURE;
}
