import fs from "node:fs";
import path from "node:path";
import { repository } from "./project.js";

/** The first fenced block of a page in docs that has the given text, so that tests run what the page says. */
export function documented(text: string, name = "integrations") {
  const page = fs.readFileSync(path.join(repository, `docs/${name}.md`), "utf8");
  const block = [...page.matchAll(/^```\w+\n([^]*?)^```$/gm)].find(([, body]) => body.includes(text));
  if (!block) throw new Error(`No example in docs/${name}.md has "${text}".`);
  return block[1];
}
