import { ESLint, type Linter } from "eslint";
import hermetic from "../index.js";
import { noteProgress } from "../project/progress.js";
import { sourcesAt } from "./files.js";
import { showProgress } from "./progress-bar.js";
import { needsLinting } from "./screening.js";
import { planBatches, type Batch } from "./targets.js";

export interface LintOptions {
  cwd: string;
  fix: boolean;
  ignoreConfig: boolean;
}

function isOurRule({ ruleId }: { ruleId: string | null }): boolean {
  return ruleId?.startsWith("hermetic/") ?? false;
}

/** Parse errors and unused directives have no rule. A directive for another plugin is unused only because it is not run. */
function isOurs(message: Linter.LintMessage, isPython: boolean): boolean {
  return (
    isOurRule(message) ||
    (message.ruleId === null && (isPython || message.fatal === true || message.message.includes("'hermetic/")))
  );
}

function resultOf(
  filePath: string,
  messages: Linter.LintMessage[],
  rest: Partial<ESLint.LintResult> = {},
): ESLint.LintResult {
  const count = (test: (message: Linter.LintMessage) => unknown): number => messages.filter(test).length;
  return {
    filePath,
    suppressedMessages: [],
    usedDeprecatedRules: [],
    ...rest,
    messages,
    errorCount: count(({ severity }) => severity === 2),
    fatalErrorCount: count(({ fatal }) => fatal),
    warningCount: count(({ severity }) => severity === 1),
    fixableErrorCount: count(({ severity, fix }) => severity === 2 && fix),
    fixableWarningCount: count(({ severity, fix }) => severity === 1 && fix),
  };
}

async function lintOne(eslint: ESLint, filePath: string): Promise<ESLint.LintResult> {
  const isPython = filePath.endsWith(".py");
  try {
    const [result] = await eslint.lintFiles([filePath]);
    const messages = result?.messages.filter((message) => isOurs(message, isPython)) ?? [];
    return resultOf(filePath, messages, {
      ...result,
      suppressedMessages: result?.suppressedMessages.filter(isOurRule) ?? [],
    });
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    return resultOf(filePath, [
      {
        ruleId: null,
        fatal: true,
        severity: 2,
        line: 1,
        column: 1,
        message: `Cannot read the file (${code ?? syscall}).`,
      },
    ]);
  }
}

async function lintBatch({ cwd, usesOwnConfig, patterns }: Batch, fix: boolean): Promise<ESLint.LintResult[]> {
  const engineFor = (isPython: boolean): ESLint =>
    new ESLint({
      cwd,
      fix: fix && ((message) => isOurs(message, isPython)),
      warnIgnored: false,
      globInputPaths: false,
      ruleFilter: isOurRule,
      overrideConfigFile: usesOwnConfig ? null : true,
      overrideConfig: usesOwnConfig ? [] : hermetic.configs.recommended,
    });
  const [python, scripts] = [engineFor(true), engineFor(false)];

  const configs = new Map<string, Linter.Config>();
  for (const pattern of patterns) {
    const { files, isSearch } = sourcesAt(pattern);
    for (const file of files) {
      const config = (await python.calculateConfigForFile(file)) as Linter.Config | undefined;
      if (config && Object.keys(config.rules ?? {}).some((ruleId) => isOurRule({ ruleId }))) configs.set(file, config);
    }
    if (isSearch && !files.some((file) => configs.has(file))) {
      throw new Error(`${pattern} has no Python, JavaScript or TypeScript files, or all of them are ignored.`);
    }
  }

  const hideProgress = showProgress(configs.size);
  try {
    const flagged = new Set(
      [...configs].flatMap(([file, config]) => (noteProgress("Checking"), needsLinting(file, config, cwd) ? file : [])),
    );
    const results: ESLint.LintResult[] = [];
    for (const file of configs.keys()) {
      results.push(
        flagged.has(file) ? await lintOne(file.endsWith(".py") ? python : scripts, file) : resultOf(file, []),
      );
    }
    return results;
  } finally {
    hideProgress();
  }
}

/** Runs hermetic's rules alone. The results are ESLint's, sorted by file. */
export async function lint(paths: string[], { cwd, fix, ignoreConfig }: LintOptions): Promise<ESLint.LintResult[]> {
  const byFile = new Map<string, ESLint.LintResult>();
  for (const batch of await planBatches(paths, cwd, ignoreConfig)) {
    for (const result of await lintBatch(batch, fix)) byFile.set(result.filePath, result);
  }
  const results = [...byFile.values()].sort((a, b) => (a.filePath < b.filePath ? -1 : 1));
  await ESLint.outputFixes(results);
  return results;
}
