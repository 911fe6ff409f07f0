import type { ESLint } from "eslint";
import { retrace } from "../../eslint/retrace.js";
import { sarif } from "./log.js";

/** For `eslint --format`. */
export default async function format(results: ESLint.LintResult[], data: ESLint.LintResultData): Promise<string> {
  await retrace(results, data.cwd);
  return sarif(results, data.cwd, data.rulesMeta);
}
