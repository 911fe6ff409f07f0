/** Which findings have a fix, and which of those fixes are safe. */
import type { ESLint, Linter, Rule } from "eslint";
import { testFileChange } from "../../checks/no-undiscoverable-test/test-files.js";
import { DISABLE_MESSAGE_ID } from "../../eslint/disable-suggestion.js";
import type { FixSafety } from "../../report/run.js";
import { openTarget, type Target } from "../lint.js";

/** An unsafe fix is a suggestion to ESLint. The best comes first, and silencing a finding does not fix it. */
export function unsafeFixesOf({ suggestions = [] }: Linter.LintMessage): Rule.Fix[] {
  return suggestions.flatMap(({ messageId, fix }) => (messageId === DISABLE_MESSAGE_ID ? [] : fix));
}

export function lostTestsIn(messages: readonly Linter.LintMessage[]): Linter.LintMessage[] {
  return messages.filter(({ ruleId }) => ruleId === "hermetic/no-undiscoverable-test");
}

function safetyOfFileChange(target: Target): FixSafety | undefined {
  const { workspace, file } = openTarget(target);
  const safety = workspace.answer("file change", file, (view) => {
    const change = testFileChange(view, file);
    if (!change || "refusal" in change) return null;
    return change.doubt === undefined ? "safe" : "unsafe";
  });
  return safety ?? undefined;
}

/** The findings for which a fix is offered. None of them has been tried. */
export function fixesOnOffer(
  results: readonly ESLint.LintResult[],
  targets: readonly Target[],
): Map<Linter.LintMessage, FixSafety> {
  const offers = new Map<Linter.LintMessage, FixSafety>();
  const given = new Map(targets.map((target) => [target.filePath, target]));
  for (const { filePath, messages } of results) {
    const [target, [lost]] = [given.get(filePath), lostTestsIn(messages)];
    const ofFile = target && lost && safetyOfFileChange(target);
    for (const message of messages) {
      const ofEdit = message.fix ? "safe" : unsafeFixesOf(message).length > 0 ? "unsafe" : undefined;
      const safety = (message === lost ? ofFile : undefined) ?? ofEdit;
      if (safety) offers.set(message, safety);
    }
  }
  return offers;
}
