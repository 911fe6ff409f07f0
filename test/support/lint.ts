import path from "node:path";
import { ESLint } from "eslint";
import { DISABLE_MESSAGE_ID } from "../../src/eslint/disable-suggestion.js";
import hermetic from "../../src/index.js";

/** The disable comment would pass for a cure in any test that applies a suggestion and lints again. */
function withoutDisableComment({ suggestions = [], ...message }) {
  const cures = suggestions.filter(({ messageId }) => messageId !== DISABLE_MESSAGE_ID);
  return cures.length > 0 ? { ...message, suggestions: cures } : message;
}

/** What `eslint .` reports with the recommended config: one rule's messages if it is named, and any parse error. */
export async function lint(root: string, { rule = "", settings = {}, fix = false, files = ["."], config = [] } = {}) {
  const overrideConfig = [...hermetic.configs.recommended, { settings: { hermetic: settings } }, ...config];
  const results = await new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig, fix }).lintFiles(files);
  await ESLint.outputFixes(results);
  return results
    .flatMap(({ filePath, messages }) =>
      messages.map((message) => ({ ...withoutDisableComment(message), file: path.relative(root, filePath) })),
    )
    .filter(({ ruleId, fatal }) => fatal || !rule || ruleId === `hermetic/${rule}`);
}
