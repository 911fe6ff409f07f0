/** Writes a draft so that no file is ever half written, overwritten by another, or lost. */
import fs from "node:fs";
import path from "node:path";
import { withFile } from "../command.js";
import { isRewritten, isTaken, type Draft, type Original } from "./draft.js";
import { temporaryBeside } from "./temporary-files.js";

function attempt(file: string, outcome: string, action: () => void): void {
  withFile("write", file, action, outcome);
}

/** Puts the new text beside the file, with its mode and owner. */
function stage(temporary: string, { realPath }: Original, text: string): void {
  const { mode, uid, gid } = fs.statSync(realPath);
  fs.writeFileSync(temporary, text, { flag: "wx", mode: 0o600, flush: true });
  try {
    fs.chownSync(temporary, uid, gid);
  } catch {
    // Only the superuser can give a file away.
  }
  fs.chmodSync(temporary, mode);
}

/** Unlike a rename, making a link fails if the name is taken. */
function move(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (isTaken(to)) throw error;
    // Some file systems have no hard links.
    fs.renameSync(from, to);
    return;
  }
  fs.unlinkSync(from);
}

/** Everything that can be checked or prepared is, before the first file changes. */
export function writeDraft({ files }: Draft): void {
  const staged = new Map<string, string>();
  try {
    for (const [target, file] of files) {
      const { original, text } = file;
      attempt(target, "No file was changed.", () => {
        if (target !== original?.path && isTaken(target)) throw new Error("it exists");
        if (original && !fs.readFileSync(original.path).equals(original.bytes))
          throw new Error("it has changed since it was read");
        if (target !== original?.path) fs.accessSync(path.dirname(target), fs.constants.W_OK);
        if (!original || !isRewritten(file)) return;
        const temporary = temporaryBeside(original.realPath);
        staged.set(target, temporary);
        stage(temporary, original, text);
      });
    }
    for (const [target, { original, text }] of files) {
      attempt(target, "Some other files may have been fixed.", () => {
        const temporary = staged.get(target);
        if (!original) fs.writeFileSync(target, text, { flag: "wx" });
        if (original && temporary) fs.renameSync(temporary, original.realPath);
        if (original && target !== original.path) move(original.path, target);
      });
    }
  } finally {
    for (const temporary of staged.values()) fs.rmSync(temporary, { force: true });
  }
}
