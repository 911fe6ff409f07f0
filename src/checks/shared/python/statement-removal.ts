import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import type { PythonEditor } from "../../../syntax/python/edits.js";

/** Takes statements out of a block. `pass` stands in where the block, or a line that is shared, needs a statement. */
export function removeStatements(
  editor: PythonEditor,
  block: readonly Statement[],
  removed: readonly Statement[],
): Edit[] {
  const { text, newline } = editor;
  return removed.map((statement, position) => {
    const end = editor.lineEnd(statement.end);
    const rest = text.slice(statement.end, end).trim();
    const sharesLine = editor.indentBefore(statement.start) === undefined || rest.startsWith(";");
    if (sharesLine || (position === 0 && removed.length === block.length))
      return { ...spanOf(statement), text: "pass" };
    if (rest !== "") return { start: statement.start, end: text.indexOf(rest, statement.end), text: "" };
    return { start: editor.lineStart(statement.start), end: Math.min(end + newline.length, text.length), text: "" };
  });
}
