/** What ESLint has said under our own config, kept in the store. A commit that changes no finding then never loads it. */
import { createRequire } from "node:module";
import type { ESLint, Linter } from "eslint";
import { dependOnPlaces } from "../checks/shared/by-file.js";
import { isSound } from "../eslint/refused-files.js";
import { remarksOn, restoreRemarks, type Remarks } from "../eslint/traces.js";
import { typescriptParser } from "../eslint/typescript-parser.js";
import type { Finding } from "../model/finding.js";
import { hashOf, isCacheEnabled } from "../project/cache/folder.js";
import { scopeOfFile, settingsFor } from "../project/configuration/lookup.js";
import { isDiskAssumedStill, openFile, type OpenFile } from "../project/open.js";
import { toWorkspacePath } from "../project/root.js";
import { findingsByRule, hasDirective, questionOf } from "./screening.js";

const { version } = createRequire(import.meta.url)("eslint/package.json") as { version: string };
const TOOLS = `ESLint ${version} ${typescriptParser.meta?.version ?? ""}`;

/** An answer that takes an `await` is recorded properly only if nothing changes meanwhile. */
export const mayStoreResults = (): boolean => isCacheEnabled() && isDiskAssumedStill();

/** All of a calculated config that the command looks at. */
function essenceOf({ rules, settings = {}, processor }: Linter.Config): Linter.Config {
  const keys = Object.keys(settings).map((key) => [key, key === "hermetic" ? settings[key] : null] as const);
  return { rules, settings: Object.fromEntries(keys), processor: processor && "hermetic/refused-files" };
}

/** The result is without its source. */
type Linted = [ESLint.LintResult, Remarks];

/** Findings are often worked out again and come out the same, so this rests on what they are, and not on their causes. */
async function byFindings(
  { workspace, file }: OpenFile,
  question: string,
  findings: Finding[][],
  lint: () => Promise<Linted | undefined>,
): Promise<Linted | undefined> {
  const exact = `${question} ${hashOf(JSON.stringify(findings))}`;
  const known = workspace.knownAnswer(exact, file) as Linted | undefined;
  const linted = known ?? (await lint());
  return workspace.answer(exact, file, (view) => {
    view.read(file);
    dependOnPlaces(view, file, findings.flat());
    return linted;
  });
}

export class StoredResults {
  constructor(private readonly cwd: string) {}

  /** `kind` is all that the config goes by, apart from the text of the TOML config. */
  knownConfig(filePath: string, kind: string): Linter.Config | undefined {
    return this.#open(filePath).workspace.knownAnswer(`${TOOLS} config`, kind) as Linter.Config | undefined;
  }

  async config(
    filePath: string,
    kind: string,
    calculate: () => Promise<Linter.Config | undefined>,
  ): Promise<Linter.Config | undefined> {
    const { workspace } = this.#open(filePath);
    return workspace.awaitedAnswer(`${TOOLS} config`, kind, async () => {
      const source = scopeOfFile(filePath).config?.source.file;
      if (source !== undefined) workspace.read(toWorkspacePath(workspace.root, source));
      const config = await calculate();
      return config && essenceOf(config);
    });
  }

  async result(
    filePath: string,
    config: Linter.Config,
    text: string,
    lint: () => Promise<ESLint.LintResult | undefined>,
  ): Promise<ESLint.LintResult | undefined> {
    const { workspace, file } = this.#open(filePath);
    const saved = workspace.read(file);
    if (saved !== text.replace(/^\uFEFF/, "")) return lint();
    const linted = async (): Promise<Linted | undefined> => {
      workspace.read(file);
      const result = await lint();
      return result && [{ ...result, ...(result.source !== undefined && { source: "" }) }, remarksOn(filePath)];
    };
    const question = `${TOOLS} result ${String(saved === text)} ${questionOf(config)}`;
    // A directive may turn on any rule, and a parse error may be excused. Then all that the lint read counts.
    const known =
      hasDirective(file, saved) || !isSound(filePath, saved)
        ? await workspace.awaitedAnswer(question, file, linted)
        : await byFindings({ workspace, file }, question, findingsByRule(workspace, file, config), linted);
    if (!known) return undefined;
    const [result, remarks] = known;
    restoreRemarks(filePath, remarks);
    return result.source === undefined ? result : { ...result, source: text };
  }

  #open(filePath: string): OpenFile {
    return openFile(filePath, undefined, settingsFor(filePath, undefined), this.cwd);
  }
}
