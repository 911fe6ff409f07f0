import path from "node:path";
import type { ESLint, Linter } from "eslint";
import { withSettingsPlaced } from "../eslint/config-file.js";
import { remember } from "../model/cache.js";
import { append } from "../model/graph.js";
import { scopeOfFile, settingsFor } from "../project/configuration/lookup.js";
import { openFile, readSource, type OpenFile } from "../project/open.js";
import { noteProgress } from "../project/progress.js";
import { withTidyRemoval } from "../eslint/directive-removal.js";
import { isIgnored } from "../eslint/ignores.js";
import { presumingSound } from "../eslint/refused-files.js";
import hermetic from "../index.js";
import { PARSE_COMPONENTS } from "./component-parser.js";
import { configError, warnOfUnknownRules } from "./config-errors.js";
import { sourcesAt } from "./files.js";
import { withProgress } from "./progress-bar.js";
import { screen, SKIP_PARSING } from "./screening.js";
import { mayStoreResults, StoredResults } from "./stored-results.js";
import { BulkSuppressions } from "./suppressions.js";
import { newESLint, planBatches, type Batch } from "./targets.js";

export interface LintOptions {
  cwd: string;
  ignoreConfig: boolean;
  /** A folder with nothing to check is no error. */
  mayBeEmpty?: boolean;
  /** Absolute. */
  suppressionsFile?: string;
}

/** A file to lint. */
export interface Target {
  filePath: string;
  /** ESLint's own calculation for it. */
  config: Linter.Config;
  linter: BatchLinter;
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

async function lintOne(target: Target, needsParser: boolean): Promise<ESLint.LintResult> {
  const { filePath, linter } = target;
  const isPython = filePath.endsWith(".py");
  try {
    const text = readSource(filePath);
    const result = await linter.lint(target, text, needsParser);
    const messages = (result?.messages ?? [])
      .filter((it) => isOurs(it, isPython))
      .map((it) => withTidyRemoval(text, it));
    const recorded = linter.suppressions.suppressedAmong(filePath, messages);
    const suppressedMessages = [
      ...(result?.suppressedMessages.filter(isOurRule) ?? []),
      ...recorded.map((message) => ({ ...message, suppressions: [{ kind: "file", justification: "" }] })),
    ];
    return resultOf(
      filePath,
      messages.filter((message) => !recorded.includes(message)),
      { ...result, suppressedMessages },
    );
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

/** All that `recommended` goes by, for a file that it does not ignore. */
function kindOf(filePath: string): string {
  const { config } = scopeOfFile(filePath);
  const ignores = config?.ignoresFor(filePath).map(({ pattern }) => pattern) ?? [];
  return [filePath.slice(filePath.lastIndexOf(".")), config?.source.file, ...ignores].join("\0");
}

/** The one for `configs` lints nothing, since it remembers configs that presume every file to be sound. */
type Purpose = "parser" | "rules" | "configs";

/** Lints files under one ESLint config. */
export class BatchLinter {
  readonly cwd: string;
  readonly suppressions: BulkSuppressions;
  readonly #configFile: string | undefined;
  readonly #instances = new Map<Purpose, Promise<ESLint>>();
  /** Never under the user's config, which is a program that may read anything. */
  readonly #stored: StoredResults | undefined;
  readonly #configsByKind = new Map<string, Linter.Config>();

  constructor({ cwd, configFile }: Batch, suppressionsFile?: string) {
    this.#configFile = configFile;
    this.cwd = cwd;
    this.suppressions = new BulkSuppressions(cwd, suppressionsFile);
    this.#stored = configFile === undefined && mayStoreResults() ? new StoredResults(cwd) : undefined;
  }

  lint({ filePath, config }: Target, text: string, needsParser: boolean): Promise<ESLint.LintResult | undefined> {
    const lint = async () =>
      (await (await this.#eslint(needsParser ? "parser" : "rules")).lintText(text, { filePath }))[0];
    return this.#stored ? this.#stored.result(filePath, config, text, lint) : lint();
  }

  /** Undefined if the file is ignored, or none of our rules is set for it. It need not exist. */
  async targetFor(filePath: string): Promise<Target | undefined> {
    // Whether an excluded Python file is ignored is the ESLint config's to say.
    if (!filePath.endsWith(".py") && scopeOfFile(filePath).excludedBy !== undefined) return undefined;
    const config = await this.#configOf(filePath);
    const isOurs = config && Object.keys(config.rules ?? {}).some((ruleId) => isOurRule({ ruleId }));
    return isOurs ? { filePath, config, linter: this } : undefined;
  }

  async #configOf(filePath: string): Promise<Linter.Config | undefined> {
    if (this.#configFile !== undefined) return this.#calculateConfig(filePath);
    // ESLint takes as long over a file's config as a parser over its text. Our own gives files of one kind the same.
    const kind = kindOf(filePath);
    const known = this.#configsByKind.get(kind) ?? this.#stored?.knownConfig(filePath, kind);
    const calculate = () => this.#calculateConfig(filePath);
    const config = known ?? (await (this.#stored?.config(filePath, kind, calculate) ?? calculate()));
    if (config) this.#configsByKind.set(kind, config);
    return known && isIgnored(filePath) ? undefined : config;
  }

  async #calculateConfig(filePath: string): Promise<Linter.Config | undefined> {
    const [configFile, eslint] = [this.#configFile, await this.#eslint("configs")];
    const config = (await presumingSound(() => eslint.calculateConfigForFile(filePath)).catch((cause: unknown) => {
      throw configFile === undefined ? cause : configError(configFile, cause);
    })) as Linter.Config | undefined;
    if (config && configFile !== undefined) warnOfUnknownRules(configFile, config);
    return config;
  }

  #eslint(purpose: Purpose): Promise<ESLint> {
    const usesOwnConfig = this.#configFile !== undefined;
    return remember(this.#instances, purpose, () =>
      newESLint({
        cwd: this.cwd,
        warnIgnored: false,
        ruleFilter: isOurRule,
        overrideConfigFile: usesOwnConfig ? null : true,
        overrideConfig: [
          ...(usesOwnConfig ? [] : hermetic.configs.recommended),
          PARSE_COMPONENTS,
          ...(purpose === "rules" ? [SKIP_PARSING] : []),
        ],
      }),
    );
  }
}

/** The files that the paths on the command line stand for. */
export async function findTargets(paths: string[], options: LintOptions): Promise<Target[]> {
  const { cwd, ignoreConfig, mayBeEmpty, suppressionsFile } = options;
  const targets = new Map<string, Target>();
  for (const batch of await planBatches(paths, cwd, ignoreConfig)) {
    const linter = new BatchLinter(batch, suppressionsFile);
    for (const pattern of batch.patterns) {
      const { files, isSearch } = sourcesAt(pattern);
      for (const file of files) {
        const target = await linter.targetFor(file);
        if (target) targets.set(file, target);
        noteProgress();
      }
      if (isSearch && !mayBeEmpty && !files.some((file) => targets.has(file))) {
        throw new Error(`${pattern} has no Python, JavaScript or TypeScript files, or all of them are ignored.`);
      }
    }
  }
  // Each config's settings make a workspace of their own, and only a few stay open.
  const byConfig = new Map<unknown, Target[]>();
  for (const target of targets.values()) append(byConfig, scopeOfFile(target.filePath).config, target);
  return [...byConfig.values()].flat();
}

/** The project as the rules see it from a file. */
export function openTarget({ filePath, config, linter }: Target): OpenFile {
  return openFile(filePath, undefined, settingsFor(filePath, config.settings?.hermetic), linter.cwd);
}

async function lintAll(targets: readonly Target[]): Promise<ESLint.LintResult[]> {
  const needs = targets.map(({ filePath, config, linter }) => {
    const need = withSettingsPlaced(path.dirname(filePath), () => screen(filePath, config, linter.cwd));
    if (need === "nothing") noteProgress("Checking");
    return need;
  });
  const results: ESLint.LintResult[] = [];
  for (const [position, target] of targets.entries()) {
    const need = needs[position];
    results.push(need === "nothing" ? resultOf(target.filePath, []) : await lintOne(target, need === "parser"));
    if (need !== "nothing") noteProgress("Checking");
  }
  return results.sort((a, b) => (a.filePath < b.filePath ? -1 : 1));
}

/** Runs hermetic's rules alone. The results are ESLint's, sorted by file. */
export function lintTargets(targets: readonly Target[]): Promise<ESLint.LintResult[]> {
  return withProgress("Checking", () => lintAll(targets), targets.length);
}
