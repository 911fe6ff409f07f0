/** Turns ESLint's messages into SARIF results. */
import type { ESLint, Linter, Rule } from "eslint";
import type { Fix, Location, Region, Result } from "sarif";
import { Lines, type Position } from "../../model/lines.js";
import { DISABLE_MESSAGE_ID } from "../../eslint/disable-suggestion.js";
import { traceOf, type PlacedStep } from "../../eslint/traces.js";
import { levelOf, ruleIdOf } from "../messages.js";
import { plain } from "./messages.js";
import { artifactAt } from "./uris.js";

/** GitHub shows no more, and rejects a log with ten times as many. The code flow keeps the rest. */
const MAX_RELATED_LOCATIONS = 100;

function regionOf(start: Position, end: Position): Region {
  return { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
}

class FileResults {
  readonly #lines: Lines;
  readonly #lineTexts: string[];

  constructor(
    private readonly root: string,
    private readonly filePath: string,
    private readonly text: string | undefined,
  ) {
    this.#lines = new Lines(text ?? "");
    this.#lineTexts = text?.split(/\r\n?|\n/) ?? [];
  }

  resultOf(message: Linter.LintMessage): Result {
    const steps = traceOf(this.filePath, message).map((step) => this.#locationOf(step));
    const fixes = this.#fixesOf(message);
    const artifactLocation = artifactAt(this.root, this.filePath);
    return {
      ruleId: ruleIdOf(message),
      level: levelOf(message),
      message: plain(message.message),
      locations: [{ physicalLocation: { artifactLocation, region: this.#firstLineOf(message) } }],
      ...(steps.length > 0 && {
        codeFlows: [{ threadFlows: [{ locations: steps.map((location) => ({ location })) }] }],
        relatedLocations: steps.slice(-MAX_RELATED_LOCATIONS).map((step, index) => ({ id: index + 1, ...step })),
      }),
      ...(fixes.length > 0 && { fixes }),
    };
  }

  /** A pull request shows an alert only if all of its lines are in the diff. */
  #firstLineOf({ line, column, endLine, endColumn }: Partial<Linter.LintMessage>): Region {
    // Some rules report on line or column 0, or nowhere.
    const start = { line: Math.max(line ?? 1, 1), column: Math.max(column ?? 1, 1) };
    const lineEnd = (this.#lineTexts[start.line - 1]?.length ?? 0) + 1;
    const end = endLine === line && endColumn !== undefined ? endColumn : lineEnd;
    return regionOf(start, { line: start.line, column: Math.max(end, start.column) });
  }

  #locationOf({ filePath, start, end, label }: PlacedStep): Location {
    const physicalLocation = { artifactLocation: artifactAt(this.root, filePath), region: regionOf(start, end) };
    return { physicalLocation, message: plain(label) };
  }

  #fixesOf({ fix, suggestions = [] }: Linter.LintMessage): Fix[] {
    const offers = [
      ...(fix ? [{ desc: "Apply the automatic fix.", fix }] : []),
      ...suggestions.filter(({ messageId }) => messageId !== DISABLE_MESSAGE_ID),
    ];
    // A range that starts at -1 edits the byte-order mark, which SARIF cannot address.
    const fixes = offers.flatMap(({ desc, fix: edit }) =>
      this.text === undefined || edit.range[0] < 0 ? [] : [this.#fixOf(desc, edit)],
    );
    return [...new Map(fixes.map((offer) => [JSON.stringify(offer), offer])).values()];
  }

  #fixOf(description: string, { range: [start, end], text }: Rule.Fix): Fix {
    const deletedRegion = regionOf(this.#lines.positionOf(start), this.#lines.positionOf(end));
    const replacements = [{ deletedRegion, insertedContent: { text } }];
    return {
      description: plain(description),
      artifactChanges: [{ artifactLocation: artifactAt(this.root, this.filePath), replacements }],
    };
  }
}

/** ESLint's note that it was asked for a file which it ignores. */
function isAboutIgnoring({ ruleId, fatal, line }: Partial<Linter.LintMessage>): boolean {
  return !ruleId && !fatal && line === undefined;
}

/** Suppressed messages are left out, because GitHub would open alerts for them. */
export function resultsOf({ filePath, messages, output, source }: ESLint.LintResult, root: string): Result[] {
  const file = new FileResults(root, filePath, (output ?? source)?.replace(/^\uFEFF/, ""));
  return messages.filter((message) => !isAboutIgnoring(message)).map((message) => file.resultOf(message));
}
