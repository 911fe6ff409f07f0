import { ESLint, type Linter } from "eslint";
import { ignoring, isFolder } from "../eslint/ignores.js";
import hermetic from "../index.js";
import { planBatches, type Batch } from "./targets.js";

export interface LintOptions {
  cwd: string;
  fix: boolean;
  ignoreConfig: boolean;
}

/** No rule reads any other file, so parsing it would only cost time and raise other tools' errors. */
const onlySources: Linter.Config = {
  ignores: ignoring((asked) => !isFolder(asked) && !/\.(py|[cm]?[jt]sx?)$/.test(asked)),
};

/** Parse errors and unused directives have no rule. */
function isOurs({ ruleId }: { ruleId: string | null }): boolean {
  return ruleId === null || ruleId.startsWith("hermetic/");
}

/** Drops ESLint's complaints about directives that name the rules of plugins that are not loaded. */
function withOurMessages(result: ESLint.LintResult): ESLint.LintResult {
  const messages = result.messages.filter(isOurs);
  const errorCount = messages.filter(({ severity }) => severity === 2).length;
  const suppressedMessages = result.suppressedMessages.filter(isOurs);
  return { ...result, messages, suppressedMessages, errorCount, warningCount: messages.length - errorCount };
}

/** What ESLint throws when a path leads to no file. */
function isEmptySearch(error: unknown): error is { messageData: { pattern: string } } {
  const { messageTemplate } = error as { messageTemplate?: string };
  return messageTemplate === "file-not-found" || messageTemplate === "all-matched-files-ignored";
}

async function lintBatch({ cwd, usesOwnConfig, patterns }: Batch, fix: boolean): Promise<ESLint.LintResult[]> {
  const eslint = new ESLint({
    cwd,
    fix,
    warnIgnored: false,
    ruleFilter: isOurs,
    overrideConfigFile: usesOwnConfig ? null : true,
    overrideConfig: [...(usesOwnConfig ? [] : hermetic.configs.recommended), onlySources],
  });
  try {
    return await eslint.lintFiles(patterns);
  } catch (cause) {
    if (!isEmptySearch(cause)) throw cause;
    throw new Error(
      `${cause.messageData.pattern} has no Python, JavaScript or TypeScript files, or all of them are ignored.`,
      { cause },
    );
  }
}

/** Runs hermetic's rules alone, through ESLint. The results are sorted by file. */
export async function lint(paths: string[], { cwd, fix, ignoreConfig }: LintOptions): Promise<ESLint.LintResult[]> {
  const byFile = new Map<string, ESLint.LintResult>();
  for (const batch of await planBatches(paths, cwd, ignoreConfig)) {
    for (const result of await lintBatch(batch, fix)) byFile.set(result.filePath, withOurMessages(result));
  }
  const results = [...byFile.values()].sort((a, b) => (a.filePath < b.filePath ? -1 : 1));
  await ESLint.outputFixes(results);
  return results;
}
