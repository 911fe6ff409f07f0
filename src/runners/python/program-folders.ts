/** The folder in which a launcher program makes a call. */
import type { Expression, Statement } from "../../model/facts.js";
import { contains, type Span } from "../../model/location.js";
import { allStatements, dottedName } from "../../model/walk.js";
import { argumentOf, calleeName, type CallFacts } from "./program-words.js";

/** The folder that an expression names from another, if that is known. */
export type FolderFinder = (expression: Expression, from: string) => string | undefined;

export class ProgramFolders {
  readonly #statements: Statement[];

  constructor(
    body: Statement[],
    private readonly calls: readonly CallFacts[],
    private readonly start: string,
    private readonly find: FolderFinder,
  ) {
    this.#statements = allStatements(body);
  }

  /** Undefined if it is not known. */
  of(call: CallFacts): string | undefined {
    const moves = this.calls.filter((it) => /^(chdir|cd)$/.test(calleeName(it) ?? ""));
    let folder: string | undefined = this.start;
    for (const move of moves.sort((a, b) => a.start - b.start)) {
      const applies = this.#applies(move, call);
      if (applies === false || folder === undefined) continue;
      const target = this.#moved(folder, argumentOf(move, 0, "path"));
      folder = applies || target === folder ? target : undefined;
    }
    if (folder === undefined) return undefined;
    const from = folder;
    const given = this.#processesOf(call).map((it) => argumentOf(it, undefined, "cwd"));
    const [only, ...others] = new Set(given.map((path) => (path ? this.#moved(from, path) : from)));
    return others.length === 0 ? only : undefined;
  }

  #moved(from: string, path: Expression | undefined): string | undefined {
    return path?.kind === "constant" && path.value === null ? from : path && this.find(path, from);
  }

  /** A helper of the program's own, such as `run(…)`, may choose the folder for its caller. */
  #processesOf(call: CallFacts): CallFacts[] {
    const helper = this.#statements.find(
      (it) => it.kind === "function" && it.definition.name === dottedName(call.callee),
    );
    if (!helper || argumentOf(call, undefined, "cwd")) return [call];
    const inner = this.calls.filter((it) => contains(helper, it) && argumentOf(it, undefined, "cwd"));
    return inner.length > 0 ? inner : [call];
  }

  #functionAround(span: Span): Statement | undefined {
    return this.#statements.findLast((it) => it.kind === "function" && contains(it, span));
  }

  /** Whether a change of folder is in force at a call. Undefined if that turns on the order in which functions run. */
  #applies(move: CallFacts, call: CallFacts): boolean | undefined {
    const block = this.#statements.find((it) => it.kind === "with" && it.items.some(({ context }) => context === move));
    if (block && contains(block, call)) return true;
    const [mover, caller] = [this.#functionAround(move), this.#functionAround(call)];
    if (mover === caller) return !block && move.start < call.start;
    if (!block) return mover ? undefined : true;
    const name = caller?.kind === "function" ? caller.definition.name : undefined;
    return this.calls.some((it) => contains(block, it) && calleeName(it) === name) ? undefined : false;
  }
}
