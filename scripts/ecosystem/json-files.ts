import fs from "node:fs";
import path from "node:path";

/** Whole or not at all, so that an interrupted run loses nothing. */
export function writeJson(file: string, value: unknown): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(`${file}.new`, `${JSON.stringify(value, undefined, 2)}\n`);
  fs.renameSync(`${file}.new`, file);
}
