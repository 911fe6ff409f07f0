import fs from "node:fs";
import path from "node:path";
import { docsFileOf } from "../eslint/manifest.js";
import { didYouMean, nearest } from "../model/nearest.js";
import { painter, wantsColor } from "../report/paint.js";
import { EXIT, parseFlags, withFile, type Command } from "./command.js";

const help = `Usage: hermetic rule [name]

Prints a rule's page: what it reports and why, with examples, options and fixes.
Without a name, lists the rules.

Options:
  -h, --help  Show this help
`;

/** Reports name these as if they were rules. Their pages are one folder up. */
const OTHER_PAGES = new Map([
  ["parse-error", "../parse-errors"],
  ["directive-comment", "../configuration"],
]);

async function listOfRules(): Promise<string> {
  const rules = Object.entries((await import("../../rules/index.js")).rules);
  const width = Math.max(...rules.map(([name]) => name.length));
  return rules.map(([name, { meta }]) => `${name.padEnd(width)}  ${meta?.docs?.description ?? ""}\n`).join("");
}

function pageOf(given: string): string {
  const name = given.replace(/^hermetic\//, "");
  const folder = path.dirname(docsFileOf("any"));
  const names = withFile("list the rules in", folder, () => fs.readdirSync(folder)).map((it) => path.parse(it).name);
  const page = names.includes(name) ? name : OTHER_PAGES.get(name);
  if (page === undefined) {
    const match = nearest(name, [...names, ...OTHER_PAGES.keys()]) ?? names.find((it) => name && it.includes(name));
    throw new Error(`Unknown rule "${given}".${didYouMean(match)} "hermetic rule" lists the rules.`);
  }
  return withFile("read", docsFileOf(page), () => fs.readFileSync(docsFileOf(page), "utf8"));
}

/** A comment in a block of code looks like a heading too. */
function withBoldHeadings(page: string): string {
  const paint = painter(wantsColor());
  return page.replace(/^```[^]*?^```|^#+ .*/gm, (part) => (part.startsWith("#") ? paint("bold", part) : part));
}

async function run(args: string[]): Promise<number> {
  const [name, extra] = parseFlags("rule", args, {}).positionals;
  if (extra !== undefined) throw new Error(`Unexpected argument "${extra}". See "hermetic rule --help".`);
  process.stdout.write(name === undefined ? await listOfRules() : withBoldHeadings(pageOf(name)));
  return EXIT.clean;
}

export const rule: Command = { summary: "Print a rule's page, or list the rules", help, run };
