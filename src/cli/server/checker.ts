/** Keeps the diagnostics of the open files in step with the editor and the disk. */
import { isDeepStrictEqual } from "node:util";
import type { Connection, Diagnostic } from "vscode-languageserver";
import { Analyzer } from "./analyzer.js";
import { diagnosticOf, failureDiagnostic } from "./diagnostics.js";
import type { OpenFile, OpenFiles } from "./open-files.js";
import { Snapshot } from "./snapshot.js";
import { isEslintConfig, stampsAround, type Stamps } from "./surroundings.js";
import { tell, withProgress } from "./user.js";

const DEBOUNCE_MS = 200;
/** Not every editor watches files. Looking for changes takes about one part in `costRatio` of the time. */
const POLL = { minMs: 1000, maxMs: 10_000, costRatio: 50 };

export class Checker {
  #analyzer: Analyzer | undefined;
  /** The ESLint configs that the analyzer may have loaded. */
  #loadedConfigs: Stamps = new Map();
  /** Undefined after a change. */
  #snapshot: Snapshot | undefined;
  #lastEdited: string | undefined;
  #debounce: NodeJS.Timeout | undefined;
  #poll: NodeJS.Timeout | undefined;
  #isStopped = false;
  readonly #published = new Map<string, { version: number; diagnostics: Diagnostic[] }>();
  /** Each has been shown. */
  #failures = new Set<string>();
  readonly #warnings = new Set<string>();

  constructor(
    private readonly connection: Connection,
    private readonly openFiles: OpenFiles,
  ) {}

  /** An edit to one file may change the findings of any other, so all are checked, that one first. */
  noteChange(edited = this.#lastEdited): void {
    if (this.#isStopped) return;
    this.#lastEdited = edited;
    this.#snapshot = undefined;
    clearTimeout(this.#debounce);
    clearTimeout(this.#poll);
    this.#debounce = setTimeout(() => void withProgress(this.connection, "Checking", () => this.#check()), DEBOUNCE_MS);
  }

  /** Node remembers that a module failed to load, so only a new process can see that a config's import was mended. */
  noteDiskChange(): void {
    if (this.#failures.size > 0 && this.#loadedConfigs.size > 0) this.#analyzer?.stop();
    this.noteChange();
  }

  noteClosed(uri: string): void {
    this.#withdraw(uri);
    this.noteChange();
  }

  current(): Snapshot {
    if (this.#snapshot) return this.#snapshot;
    const stamps = stampsAround(this.openFiles.paths());
    return (this.#snapshot = new Snapshot(this.openFiles.checked(), stamps, this.#analyzerFor(stamps)));
  }

  isCurrent(snapshot: Snapshot): boolean {
    return snapshot === this.#snapshot;
  }

  stop(): void {
    this.#isStopped = true;
    this.#snapshot = undefined;
    clearTimeout(this.#debounce);
    clearTimeout(this.#poll);
    this.#analyzer?.stop();
  }

  #analyzerFor(stamps: Stamps): Analyzer {
    const configs = [...stamps].filter(([file]) => isEslintConfig(file));
    if (configs.some(([file, stamp]) => (this.#loadedConfigs.get(file) ?? stamp) !== stamp)) this.#analyzer?.stop();
    if (!this.#analyzer || this.#analyzer.hasEnded) {
      this.#loadedConfigs = new Map();
      this.#analyzer = new Analyzer((warning) => {
        if (!this.#warnings.has(warning)) tell(this.connection, "Warning", warning);
        this.#warnings.add(warning);
      });
    }
    for (const [file, stamp] of configs) this.#loadedConfigs.set(file, stamp);
    return this.#analyzer;
  }

  async #check(): Promise<void> {
    const snapshot = this.current();
    for (const uri of this.#published.keys()) if (!snapshot.files.has(uri)) this.#withdraw(uri);
    const isFirst = ({ document }: OpenFile) => Number(document.uri === this.#lastEdited);
    const failures = new Set<string>();
    for (const open of [...snapshot.files.values()].sort((a, b) => isFirst(b) - isFirst(a))) {
      const outcome = await snapshot.problemsIn(open).catch((error: unknown) => (error as Error).message);
      if (!this.isCurrent(snapshot)) return;
      if (typeof outcome !== "string") {
        const diagnostics = outcome.map((problem) => diagnosticOf(problem, open, snapshot));
        this.#publish(open, diagnostics);
        continue;
      }
      if (!this.#failures.has(outcome)) tell(this.connection, "Error", outcome);
      this.#failures.add(outcome);
      failures.add(outcome);
      this.#publish(open, [failureDiagnostic(outcome)]);
    }
    this.#failures = failures;
    if (this.openFiles.paths().length > 0) this.#watch(snapshot, POLL.minMs);
  }

  #watch(snapshot: Snapshot, delayMs: number): void {
    this.#poll = setTimeout(() => void this.#lookAtDisk(snapshot), delayMs);
  }

  async #lookAtDisk(snapshot: Snapshot): Promise<void> {
    const started = performance.now();
    const hasChanged =
      !isDeepStrictEqual(snapshot.stamps, stampsAround(this.openFiles.paths())) ||
      // One that has died is replaced, unless that is how the last check ended.
      (await snapshot.analyzer.call("hasDiskChanged").catch(() => this.#failures.size === 0));
    if (!this.isCurrent(snapshot)) return;
    const delayMs = Math.min(POLL.maxMs, Math.max(POLL.minMs, (performance.now() - started) * POLL.costRatio));
    if (hasChanged) this.noteDiskChange();
    else this.#watch(snapshot, delayMs);
  }

  #publish({ document: { uri, version } }: OpenFile, diagnostics: Diagnostic[]): void {
    if (isDeepStrictEqual(this.#published.get(uri), { version, diagnostics })) return;
    this.#published.set(uri, { version, diagnostics });
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }

  #withdraw(uri: string): void {
    if (this.#published.delete(uri)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }
}
