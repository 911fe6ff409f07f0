import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { replace } from "../edits.js";
import type { PythonFile } from "./file.js";

/**
 * Takes statements out of a block, and leaves their comments.
 * `pass` stands in where the block, or a line that is shared, needs a statement.
 */
export function removeStatements(file: PythonFile, block: readonly Statement[], removed: readonly Statement[]): Edit[] {
  return removed.map((statement, position) => {
    const rest = file.text.slice(statement.end, file.lineEnd(statement.end)).trim();
    const sharesLine = file.indentBefore(statement.start) === undefined || rest.startsWith(";");
    const lineBreak = file.newline + (file.indentBefore(statement.start) ?? "");
    const comments = file.facts.comments.filter((it) => contains(statement, it)).map((it) => file.textOf(it));
    if (sharesLine) return replace(statement, "pass");
    if (position === 0 && removed.length === block.length)
      return replace(statement, [...comments, "pass"].join(lineBreak));
    if (rest === "")
      return comments.length > 0 ? replace(statement, comments.join(lineBreak)) : file.removeLines(statement);
    const end = file.text.indexOf(rest, statement.end);
    return { start: statement.start, end, text: comments.map((comment) => comment + lineBreak).join("") };
  });
}
