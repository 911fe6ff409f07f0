import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { configSchema } from "../../scripts/config-schema.js";
import hermetic from "../../src/index.js";
import { lint } from "../support/lint.js";
import { makeProject, repository } from "../support/project.js";

const SECTIONS = ["Incorrect", "Correct", "What is not flagged", "Options", "Fix"];

/** The blocks that name a file make one project for each subsection. */
function projectsIn(page, heading) {
  const section = page.split(/^## /m).find((part) => part.startsWith(`${heading}\n`)) ?? "";
  return section
    .split(/^### /m)
    .map((part) => ({
      title: part.split("\n", 1)[0],
      files: Object.fromEntries(
        [...part.matchAll(/^```\w+ file=(\S+)\n([^]*?)^```$/gm)].map(([, name, text]) => [name, text]),
      ),
    }))
    .filter(({ files }) => Object.keys(files).length > 0);
}

describe.each(Object.keys(hermetic.rules))("the page of %s", (rule) => {
  const page = fs.readFileSync(path.join(repository, "docs/rules", `${rule}.md`), "utf8");
  const check = (files) => lint(makeProject(files), { rule, config: hermetic.configs.strict });

  it("has every section, and examples of both kinds", () => {
    expect(page.match(/(?<=^## ).*/gm)).toEqual(expect.arrayContaining(SECTIONS));
    expect(projectsIn(page, "Incorrect")).not.toEqual([]);
    expect(projectsIn(page, "Correct")).not.toEqual([]);
  });

  it.each(projectsIn(page, "Incorrect"))("reports $title", async ({ files }) => {
    expect(new Set((await check(files)).map(({ ruleId }) => ruleId))).toEqual(new Set([`hermetic/${rule}`]));
  });

  it.each(projectsIn(page, "Correct"))("accepts $title", async ({ files }) => {
    expect(await check(files)).toEqual([]);
  });
});

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...fs.readdirSync(path.join(repository, "docs"), { recursive: true }).map((name) => `docs/${name}`),
];
const read = (page) => fs.readFileSync(path.join(repository, page), "utf8");

it.each(["CONTRIBUTING.md", "docs/architecture.md"])("%s names only files of the project that exist", (page) => {
  const named = read(page).match(/(?<=`)(src|rules|test|fixtures)\/[^` ]+(?=`)/g);
  expect(named.filter((name) => !fs.existsSync(path.join(repository, name)))).toEqual([]);
});

it("ships the schema of today's rules and settings, which `npm run schema` writes", () => {
  expect(JSON.parse(read("hermetic.schema.json"))).toEqual(configSchema());
});

it("links only to pages and headings that exist", () => {
  const anchorsOf = (page) =>
    read(page)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\(([\w./-]*\.md)?(?:#([\w-]+))?\)/g)].flatMap(([link, name, anchor]) => {
        const target = name ? path.join(path.dirname(page), name) : page;
        return pages.includes(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
      }),
    );
  expect(broken).toEqual([]);
});
