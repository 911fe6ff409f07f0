import type { ESLint, Linter } from "eslint";
import { ignoring, isExcluded } from "./ignores.js";

export type Configs = Record<"recommended" | "strict" | "python" | "typescript", Linter.Config[]>;

/** Every other rule is an error. `strict` turns on those that are off. */
const LENIENT: Partial<Record<string, "warn" | "off">> = {
  "no-dependency-cycle": "warn",
  "no-commit-in-test-case": "warn",
  "prefer-simple-test-case": "off",
};

export function makeConfigs(plugin: ESLint.Plugin): Configs {
  const names = Object.keys(plugin.rules ?? {});
  const common: Linter.Config[] = [
    { name: "hermetic/ignores", ignores: ignoring(isExcluded) },
    { name: "hermetic/plugin", plugins: { hermetic: plugin } },
  ];
  const pythonWith = (severityOf: (name: string) => Linter.StringSeverity): Linter.Config => ({
    name: "hermetic/python",
    files: ["**/*.py"],
    language: "hermetic/python",
    rules: Object.fromEntries(
      names.filter((name) => severityOf(name) !== "off").map((name) => [`hermetic/${name}`, severityOf(name)]),
    ),
  });
  // `eslint .` reads these files whatever the config says, and a project's own often hold JSX.
  const javascript: Linter.Config = {
    name: "hermetic/javascript",
    files: ["**/*.js", "**/*.mjs", "**/*.cjs"],
    languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } },
  };
  const python = pythonWith((name) => LENIENT[name] ?? "error");
  const strict = pythonWith((name) => (LENIENT[name] === "warn" ? "warn" : "error"));
  return {
    recommended: [...common, python, javascript],
    strict: [...common, strict, javascript],
    python: [...common, python],
    typescript: [...common, javascript],
  };
}
