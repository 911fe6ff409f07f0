/**
 * Hands fixes to the editor so that none lands on text that it was not made for. Editors check an edit's version only
 * in part, so where they can, they get the edit once it is chosen, and only if the text is still the same.
 */
import {
  Command,
  ErrorCodes,
  ResponseError,
  type CancellationToken,
  type ClientCapabilities,
  type CodeAction,
  type CodeActionParams,
  type Connection,
  type ExecuteCommandParams,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { hashOf } from "../../project/cache/folder.js";
import type { Checker } from "./checker.js";
import { markLengthOf } from "./diagnostics.js";
import { offersFor, type Fix, type Offer } from "./offers.js";
import type { OpenFile } from "./open-files.js";
import type { Snapshot } from "./snapshot.js";
import { tell, withProgress } from "./user.js";
import { changesOf, documentEdit, withoutVersions, type Changes } from "./workspace-edits.js";

export const COMMANDS = { applyFix: "hermetic.applyFix", fixAll: "hermetic.fixAll" };

const STALE = "The file has changed since this fix was offered, so it was not applied.";

/** It goes to the editor and comes back. */
interface Choice {
  uri: string;
  fix: Fix;
  /** Of the text that the fix was offered for. Absent if any will do. */
  hash?: string;
  /** No person chose it, so a refusal goes to the log. */
  isQuiet?: boolean;
}

function isChoice(data: unknown): data is Choice {
  return typeof data === "object" && data !== null && "uri" in data && "fix" in data;
}

interface Outcome {
  changes: Changes;
  refusals: string[];
}

const refused = (reason: string): Outcome => ({ changes: [], refusals: [reason] });

/** Whether a file was edited or closed while a fix was being tried. */
function hasChanged({ file, text }: { file: string; text: string }, then: Snapshot, now: Snapshot): boolean {
  const open = now.at(file);
  return open ? open.document.getText() !== text : then.at(file) !== undefined;
}

export class CodeActions {
  readonly #resolvesEdits: boolean;
  readonly #appliesEdits: boolean;
  readonly #knowsVersions: boolean;
  readonly #operations: readonly string[];

  constructor(
    private readonly connection: Connection,
    private readonly checker: Checker,
    { textDocument, workspace }: ClientCapabilities,
  ) {
    const { dataSupport = false, resolveSupport } = textDocument?.codeAction ?? {};
    const { documentChanges = false, resourceOperations = [] } = workspace?.workspaceEdit ?? {};
    this.#resolvesEdits = dataSupport && (resolveSupport?.properties.includes("edit") ?? false);
    this.#appliesEdits = workspace?.applyEdit ?? false;
    this.#operations = resourceOperations;
    // Operations can only be sent among versioned changes, and Neovim names only the former.
    this.#knowsVersions = documentChanges || resourceOperations.length > 0;
  }

  async list(params: CodeActionParams): Promise<CodeAction[]> {
    const snapshot = this.checker.current();
    const open = snapshot.files.get(params.textDocument.uri);
    if (!open) return [];
    // A file that cannot be checked has a diagnostic that says why.
    const offers = await offersFor(params, open, snapshot, this.#operations).catch(() => []);
    const actions: CodeAction[] = [];
    for (const offer of offers) actions.push(...(await this.#deliver(offer, open, params)));
    return actions;
  }

  async resolve(action: CodeAction): Promise<CodeAction> {
    return isChoice(action.data) ? { ...action, edit: await this.#editFor(action.data) } : action;
  }

  async execute({ command, arguments: args = [] }: ExecuteCommandParams, token: CancellationToken): Promise<null> {
    const given: unknown = args[0];
    const isFixAll = command === COMMANDS.fixAll && typeof given === "string";
    const choice = isFixAll ? ({ uri: given, fix: { kind: "all" }, isQuiet: true } satisfies Choice) : given;
    if (!isChoice(choice)) {
      throw new ResponseError(ErrorCodes.InvalidParams, `The command is ${COMMANDS.fixAll}, with a document's URI.`);
    }
    const edit = await this.#editFor(choice);
    // An editor that gave up waiting has saved the file as it was.
    if (edit && !token.isCancellationRequested) await this.connection.workspace.applyEdit({ label: "hermetic", edit });
    return null;
  }

  async #deliver({ fix, ...action }: Offer, { document }: OpenFile, params: CodeActionParams): Promise<CodeAction[]> {
    const isOnSave = fix.kind === "all" && params.context.only !== undefined;
    const choice: Choice = { uri: document.uri, fix, hash: hashOf(document.getText()), isQuiet: isOnSave };
    if (this.#resolvesEdits) return [{ ...action, data: choice }];
    const isCheap = fix.kind === "edit" || isOnSave;
    if (this.#appliesEdits && !(isCheap && this.#knowsVersions)) {
      return [{ ...action, command: Command.create(action.title, COMMANDS.applyFix, choice) }];
    }
    const edit = await this.#workOut({ ...choice, isQuiet: true });
    return edit ? [{ ...action, edit }] : [];
  }

  #editFor(choice: Choice): Promise<WorkspaceEdit | undefined> {
    // A trial must see the disk as it is now.
    if (choice.fix.kind !== "edit") this.checker.noteChange();
    return withProgress(this.connection, "Trying the fix", () => this.#workOut(choice));
  }

  async #workOut(choice: Choice): Promise<WorkspaceEdit | undefined> {
    const { changes, refusals } = await this.#changesFor(choice).catch((error: unknown) =>
      refused((error as Error).message),
    );
    for (const refusal of refusals) {
      if (choice.isQuiet) this.connection.console.info(refusal);
      else tell(this.connection, "Warning", refusal);
    }
    if (changes.length === 0) return undefined;
    return this.#knowsVersions ? { documentChanges: changes } : withoutVersions(changes);
  }

  async #changesFor({ uri, fix, hash }: Choice): Promise<Outcome> {
    const snapshot = this.checker.current();
    const open = snapshot.files.get(uri);
    if (!open) return refused("The file is not open, or is not one that is checked.");
    const { document } = open;
    if (hash !== undefined && hash !== hashOf(document.getText())) return refused(STALE);
    if (fix.kind === "edit") {
      const [start = 0, end = 0] = fix.range.map((offset) => offset + markLengthOf(open));
      return { changes: [documentEdit(document, document.version, [{ start, end, text: fix.text }])], refusals: [] };
    }
    const { changes, refusals } = await snapshot.tryFix(open, fix);
    if (changes.length === 0) return { changes: [], refusals };
    const now = this.checker.current();
    const isOvertaken = changes.some(({ original }) => original && hasChanged(original, snapshot, now));
    return isOvertaken ? refused(STALE) : { changes: changesOf(changes, now), refusals };
  }
}
