import fs from "node:fs";
import path from "node:path";
import { buildMatcher } from "@microsoft/jest-sarif/lib/build-matcher.js";
import { describe, expect, it } from "vitest";
import { sarif } from "../../src/report/sarif/log.js";
import { ESLINT_VERSIONS, installedProject, runInstalled } from "../support/installed.js";
import { makeProject, repository, writeFiles } from "../support/project.js";

expect.extend({ toBeValidSarifLog: buildMatcher() });

function runOf(text: string) {
  const log = JSON.parse(text);
  expect(log).toBeValidSarifLog();
  return log.runs[0];
}

const placeOf = ({ physicalLocation: { artifactLocation, region } }) => `${artifactLocation.uri}:${region.startLine}`;
const flowOf = ({ codeFlows }) => codeFlows?.[0].threadFlows[0].locations.map(({ location }) => placeOf(location));
const configWith = (entries: string) =>
  `import hermetic from "eslint-plugin-hermetic";\nexport default [...hermetic.configs.recommended, ${entries}];\n`;

// Only the setting makes `jobs/first.py` a program, and so its cycle a crash.
const SETTINGS = '{ settings: { hermetic: { entryPoints: ["jobs/first.py"] } } }';
const FILES = {
  ".git/HEAD": "",
  "jobs/first.py": "import second\n",
  "jobs/second.py": "from third import B\nA = 1\n",
  "jobs/third.py": "from second import A\nB = 1\n",
  "shop/100% größe #1.py": "def f(:\n",
  "shop/quiet.py": "from shop.models import Product\nProduct.objects.count()  # eslint-disable-line\n",
};

describe.each(ESLINT_VERSIONS)("with ESLint %i", (major) => {
  const formatterOf = (root: string) => path.join(root, "node_modules/eslint-plugin-hermetic/sarif.js");

  it("writes the same valid log from the command and from the formatter, wherever the rules ran", () => {
    const root = installedProject(major, { ...FILES, "eslint.config.mjs": configWith(SETTINGS) }, "example");
    const { status, stdout } = runInstalled(root, "hermetic check --format sarif");
    expect(status).toBe(1);
    const { results, tool } = runOf(stdout);
    const byPlace = Object.fromEntries(results.map((result) => [placeOf(result.locations[0]), result]));
    expect(flowOf(byPlace["shop/forms.py:8"])).toEqual(["shop/forms.py:8", "shop/catalog.py:5"]);
    expect(byPlace["shop/forms.py:8"].relatedLocations.map(placeOf)).toEqual(["shop/forms.py:8", "shop/catalog.py:5"]);
    expect(byPlace["jobs/third.py:1"].ruleId).toBe("hermetic/no-circular-import");
    expect(flowOf(byPlace["jobs/third.py:1"]).slice(-2)).toEqual(["jobs/second.py:1", "jobs/third.py:1"]);
    expect(byPlace["shop/100%25%20gr%C3%B6%C3%9Fe%20%231.py:1"]).toMatchObject({ ruleId: "parse-error" });
    expect(byPlace["shop/tests/test_catalog.py:9"].fixes).toHaveLength(1);
    expect(stdout).not.toContain("quiet.py");
    expect(stdout).not.toContain(root);
    for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
    const { help } = tool.driver.rules[byPlace["jobs/third.py:1"].ruleIndex];
    expect(help.markdown).toContain("## What is not flagged");

    const eslint = "eslint -f node_modules/eslint-plugin-hermetic/sarif.js";
    const cache = `--cache --cache-location ${makeProject({})}/`;
    // The first run fills the cache, and the second runs no rule.
    for (const flags of [cache, cache]) expect(runInstalled(root, `${eslint} ${flags}`).output).toBe(stdout);
    const fromFolder = runInstalled(root, `eslint -f ${formatterOf(root)} --concurrency 2 ..`, { folder: "shop" });
    expect(fromFolder.stdout).toBe(stdout);
  });

  it("works out traces under the config that -c names, and includes other rules", () => {
    const config = configWith(`${SETTINGS}, { files: ["*.js"], rules: { "no-var": "warn" } }`);
    const root = installedProject(major, { ...FILES, "ci.mjs": config, "old.js": "export {};\nvar a = 1;\n" });
    runInstalled(root, `eslint -c ci.mjs -f ${formatterOf(root)} --concurrency 2 -o out.sarif jobs old.js`);
    const { results, tool } = runOf(fs.readFileSync(path.join(root, "out.sarif"), "utf8"));
    const crash = results.find(({ ruleId }) => ruleId === "hermetic/no-circular-import");
    expect(flowOf(crash).at(-1)).toBe("jobs/third.py:1");
    expect(results.at(-1)).toMatchObject({ ruleId: "no-var", level: "warning", fixes: [{}] });
    expect(tool.driver.rules.at(-1)).toMatchObject({
      shortDescription: { text: expect.stringContaining("`var`") },
      helpUri: "https://eslint.org/docs/latest/rules/no-var",
    });
  });
});

describe("the log", () => {
  const root = makeProject({ ".git/HEAD": "" });
  const logOf = (messages, source = "", filePath = path.join(root, "a.py"), cwd = root) => {
    const defaults = { ruleId: "other/rule", severity: 2, message: "Wrong.", line: 1, column: 1 };
    return sarif([{ filePath, source, messages: messages.map((message) => ({ ...defaults, ...message })) }], cwd);
  };
  const regionsOf = (text) => runOf(text).results.map(({ locations }) => locations[0].physicalLocation.region);

  it("is valid without findings, and leaves out the note about an ignored file", () => {
    expect(runOf(sarif([], root)).results).toEqual([]);
    expect(runOf(logOf([{ ruleId: null, severity: 1, line: undefined }])).results).toEqual([]);
    expect({ version: "2.1.0", runs: [{}] }).not.toBeValidSarifLog();
  });

  it("keeps code in messages from becoming links or placeholders", () => {
    const [{ message }] = runOf(logOf([{ message: String.raw`rows[0](1) {0} "\["` }])).results;
    expect(message.text).toBe(String.raw`rows\[0\](1) {{0}} "\\\["`);
  });

  it("cuts a region to its first line, and places messages that have no position", () => {
    const messages = [
      { column: 5, endLine: 2, endColumn: 2 },
      { line: 0, column: 0 },
      { line: 2, endLine: 2, endColumn: 2 },
    ];
    expect(regionsOf(logOf(messages, "x = f(\r\n)\r\n"))).toEqual([
      { startLine: 1, startColumn: 5, endLine: 1, endColumn: 7 },
      { startLine: 1, startColumn: 1, endLine: 1, endColumn: 7 },
      { startLine: 2, startColumn: 1, endLine: 2, endColumn: 2 },
    ]);
  });

  it("gives fixes and suggestions in UTF-16 columns, without the byte-order mark or the disable comment", () => {
    const fix = { range: [11, 12], text: "b" };
    const suggestions = [
      { desc: "Use [b].", fix },
      { desc: "Silence it.", messageId: "disableWithComment", fix },
    ];
    const [{ fixes }] = runOf(logOf([{ fix, suggestions }], '\uFEFFx\r\n"😀" + a')).results;
    expect(fixes.map(({ description }) => description.text)).toEqual(["Apply the automatic fix.", "Use \\[b\\]."]);
    expect(fixes[0].artifactChanges[0].replacements).toEqual([
      { deletedRegion: { startLine: 2, startColumn: 9, endLine: 2, endColumn: 10 }, insertedContent: { text: "b" } },
    ]);
  });

  it("counts paths from the repository that the command runs in, or else from the files' own", () => {
    writeFiles(root, { "lib/.git": "gitdir: ../.git/modules/lib" });
    const placeFrom = (cwd) =>
      placeOf(runOf(logOf([{}], "", path.join(root, "lib/src/a.py"), cwd)).results[0].locations[0]);
    expect(placeFrom(root)).toBe("lib/src/a.py:1");
    expect(placeFrom(makeProject({}))).toBe("src/a.py:1");
  });

  it("starts another run, in another category, after 25,000 results", () => {
    const { runs } = JSON.parse(logOf(Array.from({ length: 25_001 }, () => ({}))));
    expect(runs.map(({ results, automationDetails }) => [results.length, automationDetails?.id])).toEqual([
      [25_000, undefined],
      [1, "hermetic-part-2/"],
    ]);
  });

  it("takes each rule's help from its page, and describes every rule as GitHub demands", () => {
    const pages = fs.readdirSync(path.join(repository, "docs/rules")).map((name) => `hermetic/${name.slice(0, -3)}`);
    const { rules } = runOf(logOf([...pages, "other/rule", null].map((ruleId) => ({ ruleId })))).tool.driver;
    expect(rules).toHaveLength(pages.length + 2);
    for (const { id, shortDescription, fullDescription, help } of rules) {
      for (const { text } of [shortDescription, fullDescription]) expect(text, id).toMatch(/^.{1,1024}$/);
      expect(help.text, id).toMatch(pages.includes(id) ? /^## Incorrect$/m : /\w/);
      expect(help.text, id).not.toMatch(/\.md[)#]|^```\S* file=/m);
    }
  });
});
