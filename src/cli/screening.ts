/** ESLint's parsers cost several times what the analysis does, so it gets only the files with something to say. */
import path from "node:path";
import type { Linter } from "eslint";
import { rules } from "../../rules/index.js";
import type { Finding } from "../model/finding.js";
import { settingsFor } from "../project/configuration/lookup.js";
import { openFile } from "../project/open.js";
import { isComponent } from "../syntax/javascript/components.js";
import { parseErrorOf } from "../loading/parse-errors.js";
import { isSound } from "../eslint/refused-files.js";
import { findingsOf } from "../eslint/rule.js";
import { warnOfUnmatchedSettings } from "../eslint/unmatched-settings/index.js";
import { warnOfUnreadFiles } from "../eslint/unread-files.js";
import type { Workspace } from "../project/workspace.js";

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

export const hasDirective = (file: string, text: string): boolean =>
  DIRECTIVE[file.endsWith(".py") ? "python" : "javascript"].test(text);

export function findingsByRule(workspace: Workspace, file: string, config: Linter.Config): Finding[][] {
  return Object.entries(rules).map(([name, rule]) => {
    const [severity = 0, options] = (config.rules?.[`hermetic/${name}`] ?? []) as [number?, object?];
    return severity > 0 ? findingsOf(rule, workspace, file, options) : [];
  });
}

function needOf(workspace: Workspace, file: string, config: Linter.Config): Need {
  const text = workspace.read(file);
  const isPython = file.endsWith(".py");
  if (text === undefined || hasDirective(file, text)) return "parser";
  if (workspace.answer("syntax", file, (view) => isBroken(view, file))) return "parser";
  if (findingsByRule(workspace, file, config).every((findings) => findings.length === 0)) return "nothing";
  const mayBeRefused = !isComponent(file) && !isSound(path.join(workspace.root, file), text);
  return isPython || config.processor || mayBeRefused || DISABLES_ALL.test(text) ? "parser" : "rules";
}

function isBroken(workspace: Workspace, file: string): boolean {
  const error = parseErrorOf(workspace, file);
  return error !== undefined && error.excuse === undefined;
}

const questions = new WeakMap<Linter.Config, string>();

/** All of a config that a need depends on. */
export function questionOf(config: Linter.Config): string {
  const entries = () => Object.keys(rules).map((name) => config.rules?.[`hermetic/${name}`]);
  const question = questions.get(config) ?? `need ${JSON.stringify([Boolean(config.processor), entries()])}`;
  questions.set(config, question);
  return question;
}

/** `config` is ESLint's own calculation for the file, in which every rule's entry is an array. */
export function screen(filePath: string, config: Linter.Config, cwd: string): Need {
  const { workspace, file } = openFile(filePath, undefined, settingsFor(filePath, config.settings?.hermetic), cwd);
  warnOfUnmatchedSettings(workspace, path.dirname(filePath), config.settings);
  const need = workspace.answer(questionOf(config), file, (view) => needOf(view, file, config));
  // The rules would warn too, but they may not have to run.
  warnOfUnreadFiles(workspace, file);
  return need;
}
