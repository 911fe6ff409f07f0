import type { ESLint, Linter } from "eslint";
import { isSourceFile } from "../project/paths.js";
import { configuredBlocks } from "./configured-blocks.js";
import type { Severity } from "./configured-rules.js";
import { withTidyDirectives } from "./directive-removal.js";
import { ignoring, isIgnored } from "./ignores.js";
import { projectStamp } from "./project-stamp.js";
import { isRefusedOnDisk, refusedFiles } from "./refused-files.js";
import { readsJavaScript } from "./rule.js";
import { typescriptParser } from "./typescript-parser.js";

export type Configs = Record<"recommended" | "strict" | "python" | "typescript", Linter.Config[]>;

/** Warnings in `strict` too. */
const ADVISORY = ["no-dependency-cycle", "no-commit-in-test-case"];

/** What `recommended` makes of the rules that are errors in `strict` alone. Every other rule is an error in both. */
const LENIENT: Partial<Record<string, "warn" | "off">> = {
  "no-models-before-setup": "warn",
  "no-live-model-in-migration": "warn",
  "no-env-read-before-load": "warn",
  "no-test-on-real-database": "warn",
  "no-lost-session-write": "warn",
  "no-flushed-migration-data": "warn",
  "no-shared-cache-in-test": "warn",
  "prefer-fast-password-hasher": "off",
  "prefer-simple-test-case": "off",
};

export function presetSeverity(rule: string, isStrict: boolean): Severity {
  if (ADVISORY.includes(rule)) return "warn";
  return isStrict ? "error" : (LENIENT[rule] ?? "error");
}

export const isRecommended = (rule: string): boolean => presetSeverity(rule, false) !== "off";

const JAVASCRIPT_FILES = ["**/*.js", "**/*.jsx", "**/*.mjs", "**/*.cjs"];
const TYPESCRIPT_FILES = ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"];

const processor = withTidyDirectives(refusedFiles);

function severities(names: string[], isStrict: boolean): Linter.RulesRecord {
  const entries = names.map((name) => [`hermetic/${name}`, presetSeverity(name, isStrict)] as const);
  return Object.fromEntries(entries.filter(([, severity]) => severity !== "off"));
}

export function makeConfigs(plugin: ESLint.Plugin): Configs {
  const rules = Object.entries(plugin.rules ?? {});
  const common: Linter.Config[] = [
    { name: "hermetic/ignores", ignores: ignoring(isIgnored) },
    { name: "hermetic/plugin", plugins: { hermetic: plugin }, settings: { "hermetic/project": projectStamp } },
  ];
  const python = (isStrict: boolean): Linter.Config => ({
    name: "hermetic/python",
    files: ["**/*.py"],
    language: "hermetic/python",
    processor,
    rules: severities(
      rules.map(([name]) => name),
      isStrict,
    ),
  });
  const javascriptRules = (isStrict: boolean): Linter.RulesRecord =>
    severities(
      rules.filter(([, rule]) => readsJavaScript(rule)).map(([name]) => name),
      isStrict,
    );
  const javascript = (isStrict: boolean): Linter.Config[] => [
    {
      name: "hermetic/javascript",
      files: JAVASCRIPT_FILES,
      languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } },
      rules: javascriptRules(isStrict),
    },
    {
      name: "hermetic/typescript",
      files: TYPESCRIPT_FILES,
      languageOptions: { parser: typescriptParser },
      rules: javascriptRules(isStrict),
    },
    {
      name: "hermetic/components",
      // With `files`, ESLint would take these up even where the user has no parser for them.
      ignores: ["**/*", "!**/*.vue", "!**/*.svelte"],
      rules: javascriptRules(isStrict),
    },
    {
      name: "hermetic/refused-files",
      // ESLint takes functions in `files`, though its types do not say so.
      files: [["**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}", isRefusedOnDisk as unknown as string]],
      processor,
    },
  ];
  const toml = (isStrict: boolean, ...languages: ("python" | "javascript")[]): Linter.Config[] =>
    configuredBlocks({
      rules: plugin.rules ?? {},
      presetSeverity,
      isStrict,
      covers: (name, file) =>
        file.endsWith(".py")
          ? languages.includes("python")
          : languages.includes("javascript") && isSourceFile(file) && readsJavaScript(plugin.rules?.[name] ?? {}),
    });
  return {
    recommended: [...common, python(false), ...javascript(false), ...toml(false, "python", "javascript")],
    strict: [
      ...common,
      { name: "hermetic/strict", settings: { hermetic: { strict: true } } },
      python(true),
      ...javascript(true),
      ...toml(true, "python", "javascript"),
    ],
    python: [...common, python(false), ...toml(false, "python")],
    typescript: [...common, ...javascript(false), ...toml(false, "javascript")],
  };
}
