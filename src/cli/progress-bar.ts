import { watchProgress, type Stage, type Watcher } from "../project/progress.js";

/** Since the process started. */
const SHOW_AFTER_MS = 2000;
const REDRAW_EVERY_MS = 100;
const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\u001B[2K";

class ProgressLine implements Watcher {
  readonly #done: Record<Stage, number> = { Reading: 0, Checking: 0 };
  #nextDraw = SHOW_AFTER_MS;
  #isShown = false;

  constructor(
    private readonly activity: string,
    private readonly fileCount: number,
  ) {}

  note(stage?: Stage): void {
    if (stage) this.#done[stage]++;
    const now = performance.now();
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + REDRAW_EVERY_MS;
    this.#isShown = true;
    const read = this.#done.Reading > 0 ? `${this.#done.Reading} read, ` : "";
    const line = `${this.activity} ${this.#bar()}(${read}${Math.floor(now / 1000)} s)`;
    // A line that wraps cannot be cleared. Some terminals give no width.
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
    this.#isShown = false;
  }

  /** Checking the first file may take reading all the others, so reading counts for half. */
  #bar(): string {
    if (this.fileCount === 0) return "";
    const { Reading: read, Checking: checked } = this.#done;
    const share = (Math.min(Math.max(read, checked), this.fileCount) + checked) / (2 * this.fileCount);
    return `[${"#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${checked}/${this.fileCount} files `;
  }
}

/** On a terminal, once the run has proved long, shows how some work is going. A count of files gives it a bar. */
export async function withProgress<T>(activity: string, work: () => T | Promise<T>, fileCount = 0): Promise<T> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return work();
  const line = new ProgressLine(activity, fileCount);
  const outer = watchProgress(line);
  outer?.clear();
  line.note();
  try {
    return await work();
  } finally {
    line.clear();
    watchProgress(outer);
  }
}
