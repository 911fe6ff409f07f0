/** What only `strict` reports, because nothing is shown to suffer from it. */
import { rules } from "../../rules/index.js";
import type { Finding } from "../model/finding.js";
import { describeLocation } from "../project/positions.js";
import { Workspace } from "../project/workspace.js";
import { isRecommended } from "../eslint/configs.js";
import { findingsOf } from "../eslint/rule.js";
import { filledIn } from "../eslint/wording.js";
import type { Section } from "../report/explain/section.js";

function firstSentence(template: string, { data }: Finding): string {
  return filledIn(template.replace(/\. .*/s, "."), data);
}

export function unwitnessedSections({ disk, settings }: Workspace, only: string | undefined): Section[] {
  const [lenient, strict] = [false, true].map((flag) => new Workspace(disk, { ...settings, strict: flag }));
  if (!lenient || !strict || settings.strict) return [];
  const lines = strict
    .files()
    .filter((file) => (only ?? file) === file)
    .flatMap((file) =>
      Object.entries(rules).flatMap(([name, rule]) => {
        const findings = (workspace: Workspace) => findingsOf(rule, workspace, file, rule.meta?.defaultOptions?.[0]);
        return (isRecommended(name) ? findings(strict) : [])
          .filter(({ span }) => !findings(lenient).some((reported) => reported.span.start === span.start))
          .map((finding) => {
            const message = firstSentence(rule.meta?.messages?.[finding.messageId] ?? "", finding);
            return `${describeLocation(strict, { file, span: finding.span })}: ${message} (${name})`;
          });
      }),
    );
  return lines.length > 0 ? [{ heading: "Without a witness, so reported only by the strict config", lines }] : [];
}
