/** The parser gives no positions, so a key is placed on the first line after which the text has it. */
import { attempt } from "../../model/attempt.js";
import type { Position } from "../../model/lines.js";
import { valueAt } from "../config-files.js";
import { parseToml } from "../config-syntax.js";

/** The text up to the end of the statement that a line is part of. */
function parsedThrough(lines: readonly string[], line: number): unknown {
  for (let end = line + 1; end <= lines.length; end++) {
    const parsed = attempt(() => parseToml(lines.slice(0, end).join("")));
    if (parsed) return parsed;
  }
  return undefined;
}

function columnOf(line: string, word: string): number {
  return /^\s*#/.test(line) ? 0 : line.indexOf(word) + 1;
}

/** Of a key, or of one item in its value. A key that is not spelt out has the place of its table. */
export function positionOfKey(text: string, keys: readonly string[], item?: string): Position | undefined {
  const key = keys.at(-1);
  if (key === undefined) return undefined;
  const lines = text.split(/(?<=\n)/);
  const start = lines.findIndex(
    (line, index) => columnOf(line, key) > 0 && valueAt(parsedThrough(lines, index), ...keys) !== undefined,
  );
  if (start < 0) return positionOfKey(text, keys.slice(0, -1), key);
  for (const [offset, line] of item === undefined ? [] : lines.slice(start).entries()) {
    const column = columnOf(line, `"${item}"`) || columnOf(line, `'${item}'`);
    if (column > 0) return { line: start + offset + 1, column };
  }
  return { line: start + 1, column: columnOf(lines[start] ?? "", key) };
}
