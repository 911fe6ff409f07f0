/** What a SARIF log says about each rule. */
import fs from "node:fs";
import type { ESLint } from "eslint";
import type { ReportingDescriptor } from "sarif";
import { rules } from "../../../rules/index.js";
import { docsFileOf, isWebUrl } from "../../eslint/manifest.js";

export type RulesMeta = ESLint.LintResultData["rulesMeta"];

/** GitHub's limit for a description. */
const MAX_DESCRIPTION = 1024;

/** ESLint reports these under no rule, but code scanning shows only results that have one. */
const NOT_RULES: Partial<Record<string, { description: string; help: string }>> = {
  "parse-error": {
    description: "A file could not be parsed",
    help: "No rule has checked this file. Correct its syntax, or list it in the `exclude` setting.",
  },
  "directive-comment": {
    description: "An ESLint directive comment is unused or invalid",
    help: "The comment has no effect. Correct it, or remove it.",
  },
};

function describe(id: string, short: string, full: string, help: string): ReportingDescriptor {
  return {
    id,
    shortDescription: { text: short.slice(0, MAX_DESCRIPTION) },
    fullDescription: { text: full.slice(0, MAX_DESCRIPTION) },
    help: { text: help },
  };
}

/** A rule's page, rewritten to stand alone: other pages are not beside it, and viewers hide a fence's file name. */
function pageOf(name: string): string | undefined {
  const file = docsFileOf(name);
  if (!fs.existsSync(file)) return undefined;
  const parts = fs
    .readFileSync(file, "utf8")
    .replaceAll("\r\n", "\n")
    .split(/^(```[^]*?^```)$/m);
  return parts
    .map((part) =>
      part.startsWith("```")
        ? part.replace(/^(```\S*) file=(\S+).*/, "`$2`\n\n$1")
        : part.replace(/\[([^\]]+)\]\((?:[\w./-]+\.md(?:#[\w-]+)?|#[\w-]+)\)/g, "$1"),
    )
    .join("")
    .trim();
}

/** The first paragraph after the title, which may have led up to an example. */
function openingOf(page: string): string | undefined {
  const paragraph = page.split(/\n{2,}/).find((block) => !block.startsWith("#"));
  return paragraph?.replace(/\s+/g, " ").replace(/:$/, ".");
}

export function describeRule(id: string, rulesMeta: RulesMeta): ReportingDescriptor {
  const pseudo = NOT_RULES[id];
  if (pseudo) return describe(id, pseudo.description, pseudo.description, pseudo.help);
  const [name, rule] = Object.entries(rules).find(([known]) => id === `hermetic/${known}`) ?? [];
  const { description, url = "" } = (rule?.meta ?? rulesMeta[id])?.docs ?? {};
  const summary = description?.trim() ? description : id;
  // A path on this machine means nothing where the log is read.
  const helpUri = isWebUrl(url) ? new URL(url).href : undefined;
  const page = name && pageOf(name);
  if (!page) return { ...describe(id, summary, summary, helpUri ? `${summary}\n\n${helpUri}` : summary), helpUri };
  return { ...describe(id, summary, openingOf(page) ?? summary, page), help: { text: page, markdown: page }, helpUri };
}
