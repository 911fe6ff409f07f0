import type { ESLint } from "eslint";
import { printable } from "../../model/printable.js";
import { withPathsFrom } from "../message-paths.js";
import { colorOf, levelOf, placeFrom, ruleIdOf, startOf } from "../messages.js";
import { painter } from "../paint.js";
import type { Run } from "../run.js";
import { summaryLines } from "./summary.js";

/** One line for each finding, in the shape that editors read from a compiler. */
export function concise(results: ESLint.LintResult[], run: Run): string {
  const paint = painter(run.color);
  const lines = results.flatMap(({ filePath, messages }) =>
    messages.map((message) => {
      const place = paint("bold", placeFrom(run.cwd, filePath, startOf(message)));
      const kind = paint(colorOf(message), `${levelOf(message)}[${printable(ruleIdOf(message))}]`);
      return `${place}: ${kind} ${printable(withPathsFrom(run.cwd, filePath, message.message))}`;
    }),
  );
  return [...lines, ...summaryLines(results, run), ""].join("\n");
}
