import { createRequire } from "node:module";
import path from "node:path";
import type { ESLintUtils, TSESLint } from "@typescript-eslint/utils";
import type { Rule } from "eslint";
import type { Edit, Finding } from "../model/finding.js";
import type { Position } from "../model/lines.js";
import { printable } from "../model/printable.js";
import { noteLinting, scopeOfFile, settingsFor } from "../project/configuration/lookup.js";
import { isJavaScriptModule } from "../project/javascript/extensions.js";
import type { OpenFile } from "../project/open.js";
import { positionOf } from "../project/positions.js";
import type { Workspace } from "../project/workspace.js";
import { withoutLossyEdits } from "../checks/shared/comments.js";
import { answerAhead, noteLinted } from "./batch.js";
import { withSettingsPlaced } from "./config-file.js";
import { DISABLE_MESSAGES, disableSuggestions } from "./disable-suggestion.js";
import { docsUrlOf } from "./manifest.js";
import { openParsed } from "./refused-files.js";
import { isEditable, PythonSourceCode } from "./source-code.js";
import { forgetTraces, rememberParts, rememberTrace } from "./traces.js";
import { warnOfUnmatchedSettings } from "./unmatched-settings/index.js";
import { findingsIfReadable, warnOfUnreadFiles } from "./unread-files.js";
import { filledIn, partsOf, templateOf, type Wording } from "./wording.js";

export type Finder<MessageId extends string, Options> = (
  workspace: Workspace,
  file: string,
  options: Options,
) => Finding<MessageId>[];

export interface RuleSource<MessageId extends string, Options> {
  /** Also that of its file, its check's folder and its page. */
  name: string;
  description: string;
  /** The wording of each finding, and the label of each suggestion. */
  messages: Record<MessageId, Wording | string>;
  fixable?: boolean;
  /** The rule's switches, each with its default. */
  options?: Options;
  python: Finder<NoInfer<MessageId>, NoInfer<Options>>;
  /** For JavaScript and TypeScript. */
  javascript?: Finder<NoInfer<MessageId>, NoInfer<Options>>;
}

type Context = Readonly<TSESLint.RuleContext<string, Record<string, boolean>[]>>;

// This subpath takes 2 ms of the whole package's 60, and three times as long through `import`.
const { RuleCreator } = createRequire(import.meta.url)("@typescript-eslint/utils/eslint-utils") as typeof ESLintUtils;
const createRule = RuleCreator(docsUrlOf);

// Every rule that lints one text shares one view of the project.
const openFiles = new WeakMap<object, OpenFile>();

function openOnce(context: Context, filePath: string): OpenFile {
  let open = openFiles.get(context.sourceCode);
  if (!open) {
    forgetTraces(filePath);
    noteLinting("rules", filePath);
    open = openParsed(filePath, context.sourceCode.text, settingsFor(filePath, context.settings.hermetic), context.cwd);
    openFiles.set(context.sourceCode, open);
    noteLinted(open.workspace, filePath, context.cwd);
    warnOfUnmatchedSettings(open.workspace, path.dirname(filePath), context.settings);
  }
  return open;
}

function fixerFor(edits: Edit[]): TSESLint.ReportFixFunction {
  return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text));
}

/** ESLint's formatters print a message as it is. */
function printableData(data: Finding["data"] = {}): Finding["data"] {
  return Object.fromEntries(Object.entries(data).map(([name, text]) => [name, printable(text)]));
}

const sources = new WeakMap<object, RuleSource<string, never>>();

export function readsJavaScript(rule: object): boolean {
  return sources.get(rule)?.javascript !== undefined;
}

/** What a rule finds in a file, before any directive. */
export function findingsOf(rule: object, workspace: Workspace, file: string, options: unknown): Finding[] {
  const source = sources.get(rule);
  // Other plugins' parsers give a `Program` for templates too, and declarations never run.
  const find = file.endsWith(".py") ? source?.python : isJavaScriptModule(file) ? source?.javascript : undefined;
  if (!source || !find) return [];
  const findings = workspace.answer(`${source.name} ${JSON.stringify(options)}`, file, (view) =>
    findingsIfReadable(view, file, () =>
      find(view, file, options as never).map((it) => withoutLossyEdits(view, file, it)),
    ),
  );
  warnOfUnreadFiles(workspace, file);
  return findings;
}

function reportAll(context: Context, rule: object, options: unknown): void {
  // A code block inside another file is no module of the project.
  if (context.filename !== context.physicalFilename) return;
  const filePath = path.resolve(context.cwd, context.filename);
  const { workspace, file } = openOnce(context, filePath);
  // ESLint ignores an excluded Python file, so one that gets here was asked for by its config.
  if (!file.endsWith(".py") && scopeOfFile(filePath).excludedBy !== undefined) return;
  // Our Python language counts columns from 1, and ESLint's JavaScript from 0.
  const inLanguage = ({ line, column }: Position): Position => ({
    line,
    column: file.endsWith(".py") ? column : column - 1,
  });
  const sourceCode: object = context.sourceCode;
  // ESLint would fill the gaps between a fix's edits from a stand-in's blanks.
  const editable = isEditable(context.sourceCode.text) && context.sourceCode.text === workspace.read(file);

  if (!file.endsWith(".py"))
    answerAhead(workspace, context.id + JSON.stringify(options), (each) => findingsOf(rule, workspace, each, options));
  for (const finding of findingsOf(rule, workspace, file, options)) {
    const { messageId, span, trace, fix, suggestions = [] } = finding;
    const start = positionOf(workspace, file, span.start);
    if (sourceCode instanceof PythonSourceCode && sourceCode.withholds(context.id, start.line)) continue;
    if (trace) rememberTrace(workspace, filePath, { ruleId: context.id, messageId, ...start }, trace);
    const [wording, data] = [sources.get(rule)?.messages[messageId] ?? "", printableData(finding.data)];
    rememberParts(filePath, filledIn(templateOf(wording), data), partsOf(wording, { ...finding, data }));
    const offered = editable ? [...suggestions, ...disableSuggestions(sourceCode, context.id, span)] : [];
    context.report({
      messageId,
      data,
      loc: { start: inLanguage(start), end: inLanguage(positionOf(workspace, file, span.end)) },
      fix: fix && editable ? fixerFor(fix) : null,
      suggest: offered.map(({ edits, ...label }) => ({
        ...label,
        data: printableData(label.data),
        fix: fixerFor(edits),
      })),
    });
  }
}

/** Makes an ESLint rule that reports what an analysis finds. */
export function defineRule<MessageId extends string, Options extends Record<string, boolean>>(
  source: RuleSource<MessageId, Options>,
): Rule.RuleModule {
  const { name, description, messages, fixable, options } = source;
  const switches = Object.fromEntries(Object.keys(options ?? {}).map((key) => [key, { type: "boolean" as const }]));
  const templates = Object.entries<Wording | string>(messages).map(([id, wording]) => [id, templateOf(wording)]);
  const rule = createRule<Options[], MessageId | keyof typeof DISABLE_MESSAGES>({
    name,
    meta: {
      type: "problem",
      docs: { description },
      messages: { ...(Object.fromEntries(templates) as Record<MessageId, string>), ...DISABLE_MESSAGES },
      schema: options ? [{ type: "object", properties: switches, additionalProperties: false }] : [],
      defaultOptions: options ? [options] : [],
      fixable: fixable ? "code" : undefined,
      // Every Python finding has at least the disable comment.
      hasSuggestions: true,
    },
    create(context, [chosen]) {
      const report = (): void => {
        withSettingsPlaced(path.resolve(context.cwd, context.filename, ".."), () => {
          reportAll(context, rule, chosen);
        });
      };
      return { PythonModule: report, Program: report };
    },
  });
  sources.set(rule, source as RuleSource<string, never>);
  // `defineConfig` and `ESLint.Plugin` refuse typescript-eslint's type for a rule, while `tseslint.config` takes both.
  return rule as unknown as Rule.RuleModule;
}
