import fs from "node:fs";
import path from "node:path";
import { ConfigSyntaxError, parseJson, placeOf } from "../project/config-syntax.js";
import { Disk } from "../project/disk.js";
import { withFile } from "./command.js";

/** For a file that the command cannot do without. */
export function readJsonFile(file: string): unknown {
  const name = path.relative(".", file);
  // A `Disk` lets the cache know what a run rested on, but does not say why a file cannot be read.
  const known = new Disk(path.dirname(file)).read(path.basename(file));
  const text = known ?? withFile("read", name, () => fs.readFileSync(file, "utf8"));
  try {
    return parseJson(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const position = cause instanceof ConfigSyntaxError ? cause.position : undefined;
    throw new Error(`Cannot read ${placeOf(name, position)}: ${(cause as Error).message}`, { cause });
  }
}
