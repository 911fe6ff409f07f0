/** ESLint's parsers cost several times what the analysis does, so it gets only the files with something to say. */
import path from "node:path";
import type { Linter } from "eslint";
import { rules } from "../../rules/index.js";
import { settingsFor } from "../project/configuration/lookup.js";
import { openFile, readSource } from "../project/open.js";
import { isComponent } from "../syntax/javascript/components.js";
import { parseErrorOf } from "../loading/parse-errors.js";
import { isSound } from "../eslint/refused-files.js";
import { findingsOf } from "../eslint/rule.js";
import { warnOfUnmatchedSettings } from "../eslint/unmatched-settings/index.js";

/** A comment that may set one of our rules, or that may be reported as unused. */
const DIRECTIVE = { python: /#\s*eslint/, javascript: /hermetic\// };

/** A directive that names no rule turns ours off too. */
const DISABLES_ALL = /eslint-disable(-line|-next-line)?(?!-|[ \t]+[\w@])/;

export function emptyProgram(text: string): object {
  const place = { line: 1, column: 0 };
  const loc = { start: place, end: place };
  return { type: "Program", sourceType: "module", body: [], tokens: [], comments: [], range: [0, text.length], loc };
}

/** Our rules read the text and not the tree, so without directives an empty tree gives the same report. */
export const SKIP_PARSING: Linter.Config = {
  files: ["**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte}"],
  languageOptions: {
    parser: {
      meta: { name: "hermetic/skip-parsing" },
      parse: emptyProgram,
    },
  },
};

/** What it takes to get ESLint's result for a file. */
export type Need = "nothing" | "rules" | "parser";

export function tryToRead(filePath: string): string | undefined {
  try {
    return readSource(filePath).replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}

/** `config` is ESLint's own calculation for the file, in which every rule's entry is an array. */
export function screen(filePath: string, config: Linter.Config, cwd: string): Need {
  const text = tryToRead(filePath);
  const isPython = filePath.endsWith(".py");
  const { workspace, file } = openFile(filePath, text ?? "", settingsFor(filePath, config.settings?.hermetic), cwd);
  if (text === undefined || DIRECTIVE[isPython ? "python" : "javascript"].test(text)) return "parser";
  warnOfUnmatchedSettings(workspace, path.dirname(filePath), config.settings);
  const isBroken = workspace.answer("syntax", file, (view) => {
    const error = parseErrorOf(view, file);
    return error !== undefined && error.excuse === undefined;
  });
  if (isBroken) return "parser";
  const hasFindings = Object.entries(rules).some(([name, rule]) => {
    const [severity = 0, options] = (config.rules?.[`hermetic/${name}`] ?? []) as [number?, object?];
    return severity > 0 && findingsOf(rule, workspace, file, options).length > 0;
  });
  if (!hasFindings) return "nothing";
  const mayBeRefused = !isComponent(file) && !isSound(filePath, text);
  return isPython || config.processor || mayBeRefused || DISABLES_ALL.test(text) ? "parser" : "rules";
}
