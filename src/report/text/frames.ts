/** A line of source with a span marked under it. */
import fs from "node:fs";
import { codeFrameColumns } from "@babel/code-frame";
import stringWidth from "string-width";
import { attempt } from "../../model/attempt.js";
import { remember } from "../../model/cache.js";
import type { Position } from "../../model/lines.js";
import type { Paint } from "../paint.js";
import { excerptOf } from "./excerpt.js";

export interface Mark {
  /** Absolute. */
  filePath: string;
  start: Position;
  /** Of a span over several lines, only the first is shown. */
  end: Position;
  color: "red" | "yellow" | "cyan";
  label?: string;
  /** Marking all of its line would say nothing. */
  isAside?: boolean;
}

/** A frame's row: the pointer and line number, and then the text. */
const ROW = /^[> ] ( *\d*) \|(.*)$/s;

export class Frames {
  readonly #files = new Map<string, string[]>();

  constructor(
    private readonly paint: Paint,
    private readonly width: number,
  ) {}

  /** The text that a span covers on its first line. */
  textOf({ filePath, start, end }: Pick<Mark, "filePath" | "start" | "end">): string {
    const line = this.#linesOf(filePath)[start.line - 1] ?? "";
    return line.slice(start.column - 1, end.line > start.line ? undefined : end.column - 1).trimEnd();
  }

  /** `digits` is the room for a line's number. No rows if the line cannot be read. */
  rowsOf(mark: Mark, digits: number): string[] {
    const { filePath, start, color, label, isAside } = mark;
    const line = this.#linesOf(filePath)[start.line - 1];
    if (line === undefined) return [];
    const [from, text] = [Math.max(start.column - 1, 0), this.textOf(mark)];
    const { before, marked, after } = excerptOf(line, from, from + text.length, this.width - digits - " | ".length);

    // The library takes each code unit for a column, so it is given columns, and a line long enough to hold them.
    const column = stringWidth(before) + 1;
    const span = {
      start: { line: start.line, column },
      end: { line: start.line, column: column + stringWidth(marked) },
    };
    const options = { startLine: start.line, message: label };
    const rows = codeFrameColumns((before + marked + after).padEnd(column), span, options).split("\n");

    return rows.slice(0, isAside && text === line.trim() ? 1 : 2).map((row, index) => {
      const [, number = "", rest = ""] = ROW.exec(row.trimEnd()) ?? [];
      const body = index === 0 ? rest : rest.replace(/\^.*/s, (carets) => this.paint(["bold", color], carets));
      return this.paint("blue", `${number.trim().padStart(digits)} |`) + body;
    });
  }

  #linesOf(filePath: string): string[] {
    return remember(this.#files, filePath, () => {
      const text = attempt(() => fs.readFileSync(filePath, "utf8"));
      return text?.replace(/^\uFEFF/, "").split(/\r\n?|\n/) ?? [];
    });
  }
}
