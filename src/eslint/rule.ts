import path from "node:path";
import type { Rule } from "eslint";
import type { Edit, Finding } from "../model/finding.js";
import { openFile, type OpenFile } from "../project/open.js";
import { positionOf } from "../project/positions.js";
import { parseSettings } from "../project/settings.js";
import type { Workspace } from "../project/workspace.js";
import { forgetTraces, rememberTrace } from "./traces.js";

export type Finder<MessageId extends string> = (workspace: Workspace, file: string) => Finding<MessageId>[];

export interface RuleSource<MessageId extends string> {
  description: string;
  messages: Record<MessageId, string>;
  fixable?: boolean;
  hasSuggestions?: boolean;
  python: Finder<NoInfer<MessageId>>;
}

// Every rule that lints one text shares one view of the project.
const openFiles = new WeakMap<object, OpenFile>();

function openOnce(context: Rule.RuleContext, filePath: string): OpenFile {
  let open = openFiles.get(context.sourceCode);
  if (!open) {
    forgetTraces(filePath);
    open = openFile(filePath, context.sourceCode.text, parseSettings(context.settings.hermetic), context.cwd);
    openFiles.set(context.sourceCode, open);
  }
  return open;
}

function fixerFor(edits: Edit[]): Rule.ReportFixer {
  return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text));
}

function reportAll(context: Rule.RuleContext, find: Finder<string>): void {
  // A code block inside another file is no module of the project.
  if (context.filename !== context.physicalFilename) return;
  const filePath = path.resolve(context.cwd, context.filename);
  const { workspace, file } = openOnce(context, filePath);
  // ESLint writes UTF-8, which would destroy the bytes that it could not decode.
  const editable = !context.sourceCode.text.includes("\uFFFD");

  for (const { messageId, data, span, trace, fix, suggestions } of find(workspace, file)) {
    const start = positionOf(workspace, file, span.start);
    if (trace) rememberTrace(workspace, filePath, { ruleId: context.id, messageId, ...start }, trace);
    context.report({
      messageId,
      data,
      loc: { start, end: positionOf(workspace, file, span.end) },
      fix: fix && editable ? fixerFor(fix) : null,
      suggest: editable ? suggestions?.map(({ edits, ...wording }) => ({ ...wording, fix: fixerFor(edits) })) : null,
    });
  }
}

/** Makes an ESLint rule that reports what an analysis finds. */
export function defineRule<MessageId extends string>(source: RuleSource<MessageId>): Rule.RuleModule {
  return {
    meta: {
      type: "problem",
      docs: { description: source.description },
      messages: source.messages,
      schema: [],
      fixable: source.fixable ? "code" : undefined,
      hasSuggestions: source.hasSuggestions,
    },
    create: (context) => ({
      PythonModule() {
        reportAll(context, source.python);
      },
    }),
  };
}
