/**
 * One test process, in either language. Elsewhere each module is evaluated alone and on demand. Here they share one run
 * and load in the runtime's order, since which address a client gets depends on what has run before it.
 */
import { remember } from "../../model/cache.js";
import type { Statement } from "../../model/facts.js";
import { constant, sharedSlots, stringOf, type Scope, type Value } from "../../model/values.js";
import type { Workspace } from "../../project/workspace.js";
import type { AddressParts, Process, Watch, WipeDetails } from "../../libraries/watch.js";
import { flowOf, RAISE } from "../../evaluator/flow.js";
import { newFrame } from "../../evaluator/frame.js";
import type { Run } from "../../evaluator/run.js";
import { checksTheAddress, transactionStep } from "./guards.js";
import { namesAnAddress, variablesIn } from "./names.js";
import { Ownership } from "./ownership.js";
import { startVariables, type Start } from "./start.js";
import { ProcessVariables, type Reader } from "./variables.js";
import { Watcher } from "./watcher.js";
import { WipeLog, type Moment, type SourceOf, type Wipe } from "./wipe-log.js";

/** What differs between the languages. */
export interface Host extends Pick<Process, "isTestCode" | "runAgain" | "usesOlder"> {
  readonly watches: readonly Watch[];
  readonly sourceOf: SourceOf;
}

const FALLBACK = /^\s*(\|\||\?\?|or\b|=[^=>])/;
/** Each import takes a frame, and the calls in the last module need some too. */
const MAX_IMPORT_DEPTH = 32;
/** Each test file gets a process of its own, so a large application would cost its whole load many times over. */
const MAX_MODULES = 200;
const CHANGES = sharedSlots();

export class TestProcess implements Process, Reader {
  readonly home: string;
  readonly variables = new ProcessVariables(this);
  readonly watcher: Watcher;
  readonly loadedFiles = new Set<string>();
  readonly vouched = new Set<string>();
  readonly #log: WipeLog;
  readonly #testCode = new Map<string, boolean>();
  #clock = 0;
  #hasGivenUp = false;
  #isRolledBack = false;

  constructor(
    readonly workspace: Workspace,
    private readonly run: Run,
    private readonly host: Host,
    start: Start,
  ) {
    this.home = start.home;
    this.watcher = new Watcher(run, this, host.watches);
    this.#log = new WipeLog(run, host.sourceOf);
    startVariables(workspace, this.variables, start);
  }

  get file(): string {
    return this.run.frame.file;
  }

  get hasGivenUp(): boolean {
    return this.#hasGivenUp;
  }

  isTestCode(file: string): boolean {
    return remember(this.#testCode, file, () => this.host.isTestCode(file));
  }

  runAgain(file: string): void {
    this.host.runAgain(file);
  }

  usesOlder(dependency: string, version: readonly number[]): boolean {
    return this.host.usesOlder(dependency, version);
  }

  isInTestCode(): boolean {
    return this.isTestCode(this.file);
  }

  hasFallback(): boolean {
    const { at } = this.run.frame;
    return at !== undefined && FALLBACK.test(this.#text.slice(at.end, at.end + 40));
  }

  statementText(): string {
    const { statement } = this.run.frame;
    return statement ? this.#text.slice(statement.start, statement.end) : "";
  }

  /** The evaluator remembers the results of calls until its memory changes. */
  noteChange(): void {
    this.run.write(CHANGES, "clock", constant(++this.#clock));
  }

  noteSetting(name: string, value: Value): void {
    const text = value.kind === "constant" ? String(value.value) : undefined;
    if (!namesAnAddress(name) || !this.isInTestCode() || variablesIn(stringOf(value) ?? "").length > 0) return;
    this.#log.noteSetting({ ...this.#now(), name, text });
  }

  open(handle: Value, parts: AddressParts, source?: Value): void {
    this.#log.open(handle, { ...this.#now(), parts, source });
  }

  wipe(handle: Value, details: WipeDetails = {}): void {
    if (this.#hasGivenUp || this.#isRolledBack || this.run.effects.unreliable) return;
    this.#log.wipe(handle, this.run.trace(), details);
  }

  narrow(query: Value): void {
    this.#log.narrow(query);
  }

  endTransaction(commits: boolean): void {
    this.#log.endTransaction(commits);
  }

  giveUp(): void {
    this.#hasGivenUp = true;
  }

  /** Sees each statement before it runs. */
  noteStatement(): void {
    const statement = this.run.frame.statement as Statement | undefined;
    const isTestCode = this.isInTestCode();
    if (!statement || (!isTestCode && statement.kind !== "if")) return;
    if (checksTheAddress(statement, this.#text, isTestCode)) this.giveUp();
    const step = transactionStep(statement, this.#text);
    if (step) this.#isRolledBack = step === "begins";
  }

  /** Runs a module's top level. `before` is told of each statement, and at last of none. */
  runModule(file: string, scope: Scope, body: readonly Statement[], before?: (next?: Statement) => void): void {
    const { run } = this;
    this.loadedFiles.add(file);
    if (this.loadedFiles.size > MAX_MODULES) this.giveUp();
    if (run.stack.depth > MAX_IMPORT_DEPTH || this.#hasGivenUp) return;
    const { unreliable } = run.effects;
    run.stack.inFrame(newFrame(file, scope), () => {
      for (const statement of body) {
        before?.(statement);
        run.renewBudget();
        if (flowOf(() => run.execute([statement])) !== RAISE) continue;
        // The tests refuse to start. An application that raises more likely lacks a variable that its developers set.
        if (this.isTestCode(file) || /test/i.test(this.#text.slice(statement.start, statement.end))) this.giveUp();
      }
      before?.();
    });
    // What was too much to follow in the application's module has patched nothing.
    if (!this.isTestCode(file)) run.effects.unreliable = unreliable;
  }

  /** What has destroyed the application's own data so far. */
  realWipes(): Wipe[] {
    return this.#log.realWipes(() => new Ownership(this));
  }

  get #text(): string {
    return this.workspace.read(this.file) ?? "";
  }

  #now(): Moment {
    return { order: ++this.#clock, trace: this.run.trace(), isInTestCode: this.isInTestCode() };
  }
}
