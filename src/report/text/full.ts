/** The default report: each finding with its source, the steps that prove it, and what to do. */
import type { ESLint, Linter } from "eslint";
import { messagePartsOf, traceOf, type PlacedStep } from "../../eslint/traces.js";
import type { MessageParts } from "../../eslint/wording.js";
import { printable } from "../../model/printable.js";
import { withPathsFrom } from "../message-paths.js";
import { colorOf, levelOf, placeFrom, ruleIdOf, startOf } from "../messages.js";
import { painter } from "../paint.js";
import type { Run } from "../run.js";
import type { Frames, Mark } from "./frames.js";
import { summaryLines } from "./summary.js";

const FIX_FLAGS = { safe: "--fix", unsafe: "--fix --unsafe-fixes" };

function markOf(filePath: string, message: Linter.LintMessage): Mark {
  const start = startOf(message);
  const { endLine = start.line, endColumn = start.column } = message;
  return { filePath, start, end: { line: endLine, column: endColumn }, color: colorOf(message) };
}

function partsWithoutRule(message: Linter.LintMessage): MessageParts {
  if (!message.fatal) return { problem: message.message, help: "", isAboutFile: false };
  const { line, column } = startOf(message);
  // A file that cannot be read or decoded has its error at its very start.
  const isAboutFile = line === 1 && column === 1;
  return { problem: message.message, help: "Correct the file, or list it in the `exclude` setting.", isAboutFile };
}

/** A chain mostly starts or ends at the finding itself, and that line is not shown twice. */
function ownStep(trace: PlacedStep[], { filePath, start }: Mark): PlacedStep | undefined {
  return [trace[0], trace.at(-1)].find(
    (step) => step?.filePath === filePath && step.start.line === start.line && step.start.column === start.column,
  );
}

/** As `load(…)` does for `load(name)`. */
function restates(label: string, source: string): boolean {
  return label.split("(", 1)[0] === source.split("(", 1)[0];
}

/** The step's place already says who imports. */
function captionOf({ label }: PlacedStep): string {
  return label.replace(/^\S+ (?=imports )/, "");
}

function findingLines(filePath: string, message: Linter.LintMessage, run: Run, frames: Frames): string[] {
  const paint = painter(run.color);
  const worded = (text: string): string => printable(withPathsFrom(run.cwd, filePath, text));
  const { problem, help, isAboutFile } = messagePartsOf(filePath, message.message) ?? partsWithoutRule(message);
  const mark = markOf(filePath, message);
  const trace = traceOf(filePath, message);
  const own = isAboutFile ? undefined : ownStep(trace, mark);
  const isNews =
    own && !problem.includes(own.label.replace(/ \(.*\)$/, "")) && !restates(own.label, frames.textOf(mark));
  const digits = String(trace.reduce((last, { start }) => Math.max(last, start.line), mark.start.line)).length;
  const lead = (sign: string): string => " ".repeat(digits) + paint("blue", sign);
  const kind = paint(["bold", colorOf(message)], `${levelOf(message)}[${printable(ruleIdOf(message))}]`);
  const safety = run.fixes.get(message);

  return [
    `${kind}: ${paint("bold", worded(problem))}`,
    `${lead("-->")} ${placeFrom(run.cwd, filePath, isAboutFile ? undefined : mark.start)}`,
    ...(isAboutFile ? [] : frames.rowsOf({ ...mark, label: isNews ? worded(captionOf(own)) : undefined }, digits)),
    ...trace
      .filter((step) => step !== own)
      .flatMap((step) => [
        `${lead("via")} ${placeFrom(run.cwd, step.filePath, step.start)}: ${worded(captionOf(step))}`,
        ...frames.rowsOf({ ...step, label: undefined, color: "cyan", isAside: true }, digits),
      ]),
    ...(help ? [`${paint(["bold", "cyan"], "help")}: ${worded(help)}`] : []),
    ...(safety ? [`${paint(["bold", "green"], "fix")}: available with ${FIX_FLAGS[safety]}`] : []),
    "",
  ];
}

async function allFindingLines(results: ESLint.LintResult[], run: Run): Promise<string[]> {
  if (results.every(({ messages }) => messages.length === 0)) return [];
  const frames = new (await import("./frames.js")).Frames(painter(run.color), run.width);
  return results.flatMap(({ filePath, messages }) =>
    messages.flatMap((message) => findingLines(filePath, message, run, frames)),
  );
}

export async function full(results: ESLint.LintResult[], run: Run): Promise<string> {
  return [...(await allFindingLines(results, run)), ...summaryLines(results, run), ""].join("\n");
}
