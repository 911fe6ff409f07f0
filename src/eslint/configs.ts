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

/** Every other rule is an error. `strict` turns on those that are off. */
const LENIENT: Partial<Record<string, "warn" | "off">> = {
  "no-dependency-cycle": "warn",
  "no-commit-in-test-case": "warn",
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

export const isRecommended = (rule: string): boolean => LENIENT[rule] !== "off";

const JAVASCRIPT_FILES = ["**/*.js", "**/*.jsx", "**/*.mjs", "**/*.cjs"];
const TYPESCRIPT_FILES = ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"];

const processor = withTidyDirectives(refusedFiles);

function severities(names: string[], isStrict: boolean): Linter.RulesRecord {
  const entries = names.map((name) => [`hermetic/${name}`, LENIENT[name] ?? "error"] as const);
  return Object.fromEntries(
    entries.flatMap(([id, level]) => (level !== "off" ? [[id, level]] : isStrict ? [[id, "error" as const]] : [])),
  );
}

export function presetSeverity(rule: string, isStrict: boolean): Severity {
  return (severities([rule], isStrict)[`hermetic/${rule}`] ?? "off") as Severity;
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
  const javascriptRules = severities(
    rules.filter(([, rule]) => readsJavaScript(rule)).map(([name]) => name),
    false,
  );
  const javascript: Linter.Config[] = [
    {
      name: "hermetic/javascript",
      files: JAVASCRIPT_FILES,
      languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } },
      rules: javascriptRules,
    },
    {
      name: "hermetic/typescript",
      files: TYPESCRIPT_FILES,
      languageOptions: { parser: typescriptParser },
      rules: javascriptRules,
    },
    {
      name: "hermetic/components",
      // With `files`, ESLint would take these up even where the user has no parser for them.
      ignores: ["**/*", "!**/*.vue", "!**/*.svelte"],
      rules: javascriptRules,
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
    recommended: [...common, python(false), ...javascript, ...toml(false, "python", "javascript")],
    strict: [
      ...common,
      { name: "hermetic/strict", settings: { hermetic: { strict: true } } },
      python(true),
      ...javascript,
      ...toml(true, "python", "javascript"),
    ],
    python: [...common, python(false), ...toml(false, "python")],
    typescript: [...common, ...javascript, ...toml(false, "javascript")],
  };
}
