/** The files that hold new text until it replaces the old. */
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../../model/attempt.js";

const NAME = /^\.hermetic-(?:(\d+)-)?[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\.tmp$/;

export function temporaryBeside(file: string): string {
  return path.join(path.dirname(file), `.hermetic-${process.pid}-${randomUUID()}.tmp`);
}

function isAnotherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** A run that is killed outright, or loses its power, cannot tidy up after itself. */
export function removeAbandonedBeside(files: readonly string[]): void {
  const folders = new Set(files.map((file) => path.dirname(attempt(() => fs.realpathSync.native(file)) ?? file)));
  for (const folder of folders) {
    for (const name of attempt(() => fs.readdirSync(folder)) ?? []) {
      const [isTemporary, writer] = NAME.exec(name) ?? [];
      if (!isTemporary || (writer !== undefined && isAnotherProcess(Number(writer)))) continue;
      attempt(() => {
        fs.unlinkSync(path.join(folder, name));
      });
    }
  }
}
