import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import type { Edit } from "../../model/finding.js";
import { heldText } from "../../project/open.js";
import type { Overlay } from "../../project/overlay.js";
import { applyEdits } from "../../checks/shared/edits.js";

const BOM = "\uFEFF";

/** A file as it is on disk, or in an editor that may never have saved it. */
export interface Original {
  path: string;
  /** With links resolved. */
  realPath: string;
  bytes: Buffer;
}

export interface DraftFile {
  /** Absent for a new file. */
  original?: Original;
  /** With its byte-order mark, if it has one. */
  text: string;
}

export function isRewritten({ original, text }: DraftFile): boolean {
  return text !== original?.bytes.toString();
}

/** Whether anything has this path, even a dangling link, or a name that differs in case where that does not count. */
export function isTaken(path: string): boolean {
  return fs.lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    // The superuser passes that test whatever the mode says.
    return (fs.statSync(path).mode & 0o222) !== 0;
  } catch {
    return false;
  }
}

/** Changes to files that are not written yet, by the absolute path that each file will have. */
export class Draft {
  constructor(readonly files = new Map<string, DraftFile>()) {}

  copy(): Draft {
    return new Draft(new Map(this.files));
  }

  get overlay(): Overlay {
    const gone = [...this.files.values()].flatMap(({ original }) =>
      original ? [[original.path, undefined] as const] : [],
    );
    return new Map([...gone, ...[...this.files].map(([path, { text }]) => [path, text] as const)]);
  }

  realPathOf(path: string): string {
    return this.#open(path).original?.realPath ?? path;
  }

  /** Why a file cannot be edited, if it cannot. */
  obstacleToEditing(path: string): string | undefined {
    const { original } = this.#open(path);
    if (!original) return undefined;
    if (!isUtf8(original.bytes)) return "is not valid UTF-8";
    if (fs.existsSync(original.path) && !isWritable(original.path)) return "is read-only";
    const isEditedAsAnother = [...this.files].some(
      ([other, it]) => other !== path && it.original?.realPath === original.realPath,
    );
    return isEditedAsAnother ? "is also being edited through a link" : undefined;
  }

  /** Offsets do not count a byte-order mark. */
  edit(path: string, edits: readonly Edit[]): void {
    const file = this.#open(path);
    const mark = file.text.startsWith(BOM) ? BOM : "";
    this.files.set(path, { ...file, text: mark + applyEdits(file.text.slice(mark.length), edits) });
  }

  create(path: string): void {
    this.files.set(path, { text: "" });
  }

  rename(from: string, to: string): void {
    this.files.set(to, this.#open(from));
    this.files.delete(from);
  }

  #open(path: string): DraftFile {
    const known = this.files.get(path);
    if (known) return known;
    const held = heldText(path);
    const bytes = held === undefined ? fs.readFileSync(path) : Buffer.from(held);
    const realPath = fs.existsSync(path) ? fs.realpathSync(path) : path;
    return { original: { path, realPath, bytes }, text: bytes.toString() };
  }
}
