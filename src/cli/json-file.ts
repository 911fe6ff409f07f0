import fs from "node:fs";
import path from "node:path";
import { ConfigSyntaxError, parseJson, placeOf } from "../project/config-syntax.js";
import { withFile } from "./command.js";

/** For a file that the command cannot do without. */
export function readJsonFile(file: string): unknown {
  const name = path.relative(".", file);
  const text = withFile("read", name, () => fs.readFileSync(file, "utf8"));
  try {
    return parseJson(text.replace(/^\uFEFF/, ""));
  } catch (cause) {
    const position = cause instanceof ConfigSyntaxError ? cause.position : undefined;
    throw new Error(`Cannot read ${placeOf(name, position)}: ${(cause as Error).message}`, { cause });
  }
}
