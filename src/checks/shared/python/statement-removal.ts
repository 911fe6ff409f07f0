import type { Statement } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { replace } from "../edits.js";
import type { PythonFile } from "./file.js";

/** Takes statements out of a block. `pass` stands in where the block, or a line that is shared, needs a statement. */
export function removeStatements(file: PythonFile, block: readonly Statement[], removed: readonly Statement[]): Edit[] {
  return removed.map((statement, position) => {
    const rest = file.text.slice(statement.end, file.lineEnd(statement.end)).trim();
    const sharesLine = file.indentBefore(statement.start) === undefined || rest.startsWith(";");
    if (sharesLine || (position === 0 && removed.length === block.length)) return replace(statement, "pass");
    if (rest !== "") return { start: statement.start, end: file.text.indexOf(rest, statement.end), text: "" };
    return file.removeLines(statement);
  });
}
