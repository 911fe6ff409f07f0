import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { docsUrlOf } from "../../../src/eslint/manifest.js";
import { configWith, HERMETIC } from "../../support/cli.js";
import { eventually, startClient, uriOf } from "../../support/language-client.js";
import { makeProject, run, writeFiles } from "../../support/project.js";

const QUERY = "no-import-time-query";
const COUNTS = "from shop.models import Product\n\n\ndef total():\n    return Product.objects.count()\n";
const IDLE = "def total():\n    return 0\n";
const BANNER = "from shop.stock import total\n\nTEXT = total()\n";
const POOL = 'import { pool } from "./db.js";';
const ASK = 'await pool.query("SELECT 1")';
const LOAD = `${POOL}\nexport const rows = ${ASK};\n`;

const WEB = {
  "package.json": JSON.stringify({ type: "module", dependencies: { pg: "8", vue: "3", svelte: "5" } }),
  "main.js": ["rows.js", "typed.ts", "List.vue", "Grid.svelte"].map((name) => `import "./${name}";\n`).join(""),
  "db.js": 'import pg from "pg";\nexport const pool = new pg.Pool();\n',
  "rows.js": LOAD,
  "typed.ts": `${POOL}\nexport const rows: unknown = ${ASK};\n`,
  "List.vue": `<template><p /></template>\n<script>\n${LOAD}</script>\n`,
  "Grid.svelte": `<script module>\n${LOAD}</script>\n<p>Grid</p>\n`,
};

let site, web, client;
const inSite = (file, options?) => client.open(path.join(site, file), options);
const inWeb = (file, options?) => client.open(path.join(web, file), options);
const remove = (root, ...files) => files.forEach((file) => fs.rmSync(path.join(root, file)));
const titlesOf = (actions) => actions.map(({ title }) => title);

beforeAll(async () => {
  site = makeProject({ "shop/banner.py": BANNER, "shop/stock.py": IDLE }, "example");
  web = makeProject(WEB);
  client = await startClient([site, web]);
});
afterEach(() => client.closeAll());
afterAll(async () => {
  expect(await client.stop()).toBe(0);
  expect(client.seen.faults).toEqual([]);
});

describe("diagnostics", () => {
  it.each([
    ["Python", () => site, 5],
    ["JavaScript, TypeScript, Vue and Svelte", () => web, 4],
  ])("are the findings of hermetic check in %s", async (_, rootOf, filesWithFindings) => {
    const results = JSON.parse(run(rootOf(), `${HERMETIC} check -f json`).stdout);
    expect(results.filter(({ messages }) => messages.length > 0)).toHaveLength(filesWithFindings);
    const buffers = await Promise.all(results.map(({ filePath }) => client.open(filePath)));
    const expected = results.map(({ messages }) =>
      messages.map(({ ruleId, message, severity, line, column, endLine, endColumn }) => ({
        source: "hermetic",
        code: ruleId,
        codeDescription: { href: docsUrlOf(ruleId.replace("hermetic/", "")) },
        message,
        severity: 3 - severity,
        range: {
          start: { line: line - 1, character: column - 1 },
          end: { line: endLine - 1, character: endColumn - 1 },
        },
      })),
    );
    await eventually(() => buffers.map(({ diagnostics }) => diagnostics)).toMatchObject(expected);
    expect(client.seen.messages).toEqual([]);
  });

  it("follow the unsaved text of another file, with the chain into it, until it is closed", async () => {
    const [banner, stock] = [await inSite("shop/banner.py"), await inSite("shop/stock.py")];
    await eventually(banner.codes).toEqual([]);
    await stock.type(COUNTS);
    await eventually(banner.codes).toEqual([QUERY]);
    const steps = banner.diagnostics[0].relatedInformation;
    expect(steps.map(({ location: { uri, range }, message }) => [uri, range.start, message])).toEqual([
      [banner.uri, { line: 2, character: 7 }, "total()"],
      [stock.uri, { line: 4, character: 11 }, "Product.objects.count()"],
    ]);
    await stock.close();
    await eventually(banner.codes).toEqual([]);
  });

  it("skip the versions of a burst of typing, and are withdrawn when the file closes", async () => {
    const buffer = await inSite("shop/stock.py");
    await eventually(buffer.codes).toEqual([]);
    await client.atOnce(() =>
      Promise.all(["N", "N = total(", "N = total()\n"].map((typed) => buffer.type(COUNTS + typed))),
    );
    await eventually(buffer.codes).toEqual([QUERY]);
    await buffer.close();
    await eventually(buffer.codes).toEqual([]);
    expect(buffer.published.map(({ version }) => version)).toEqual([1, 4, undefined]);
  });

  it("count UTF-16 units, CRLF and a byte-order mark, in a file that was never saved", async () => {
    const first = '\uFEFFfrom shop.models import Product; A = ("😀é", Product.objects.count())';
    const second = 'B = ("😀", Product.objects.count())';
    const buffer = await inSite("shop/fresh.py", { text: `${first}\r\n${second}\r\n` });
    await eventually(() => buffer.diagnostics?.map(({ range }) => range.start)).toEqual([
      { line: 0, character: first.indexOf("Product.objects") },
      { line: 1, character: second.indexOf("Product.objects") },
    ]);
    await buffer.choose(/^Silence/, { line: 1 });
    expect(buffer.text).toBe(`${first}\r\n# eslint-disable-next-line hermetic/${QUERY}\r\n${second}\r\n`);
    await eventually(buffer.codes).toEqual([QUERY]);
  });

  it("take a workspace folder for the root of a project that has no other sign of one", async () => {
    const root = makeProject({ "db.js": WEB["db.js"], "app/rows.js": LOAD.replace("./db", "../db") });
    const rows = await client.open(path.join(root, "app/rows.js"));
    await eventually(rows.codes).toEqual([]);
    const event = { added: [{ uri: uriOf(root), name: "bare" }], removed: [] };
    await client.connection.sendNotification("workspace/didChangeWorkspaceFolders", { event });
    await eventually(rows.codes).toEqual([QUERY]);
  });

  it("cover a file outside every folder under the editor's own URI, and nothing that is no project file", async () => {
    const root = makeProject({ "ü #1 [a]/package.json": WEB["package.json"], "ü #1 [a]/db.js": WEB["db.js"] });
    const file = path.join(root, "ü #1 [a]/rows.js");
    const others = [
      await inWeb("rows.js", { uri: "untitled:rows.js" }),
      await inWeb("rows.js", { uri: uriOf(web, "rows.js").replace("file:", "git:") }),
      await inWeb("rows.js", { uri: `${uriOf(web)}/%zz.js` }),
      await inWeb("node_modules/x/rows.js", { text: LOAD }),
      await inWeb("package.json"),
      await client.open(path.join(os.tmpdir(), "loose.js"), { text: LOAD }),
      await client.open(path.join(root, "lib/python3.12/csv.py"), { text: "" }),
    ];
    const uri = uriOf(file).replace("file://", "file:").replace("%C3%BC", "%c3%bc");
    const buffer = await client.open(file, { text: LOAD, uri });
    await eventually(buffer.codes).toEqual([QUERY]);
    expect(buffer.diagnostics[0].relatedInformation.map(({ location }) => location.uri)).toEqual([uri]);
    expect(await Promise.all(others.map((other) => other.actions()))).toEqual(others.map(() => []));
    expect(others.flatMap(({ published }) => published)).toEqual([]);
  });
});

// The client has no watchers, and sends nothing while the disk changes.
describe("a change on disk", () => {
  it("counts when a file is changed, renamed or added", async () => {
    const banner = await inSite("shop/banner.py");
    await eventually(banner.codes).toEqual([]);
    writeFiles(site, { "shop/stock.py": COUNTS });
    await eventually(banner.codes).toEqual([QUERY]);
    // Its buffer stays open.
    const stock = await inSite("shop/stock.py");
    await eventually(stock.codes).toEqual([]);
    fs.renameSync(path.join(site, "shop/stock.py"), path.join(site, "shop/store.py"));
    await eventually(banner.codes).toEqual([]);
    writeFiles(site, { "shop/stock/__init__.py": COUNTS });
    await eventually(banner.codes).toEqual([QUERY]);
  });

  it("counts in the TOML config, whose errors are shown until they are mended, and in the baseline", async () => {
    const [forms, rows] = [await inSite("shop/forms.py"), await inWeb("rows.js")];
    await eventually(forms.codes).toEqual([QUERY]);
    writeFiles(site, { "hermetic.toml": 'rules.no-import-time-qeury = "warn"\n' });
    const error = run(site, `${HERMETIC} check`).stderr.trim();
    expect(error).toMatch(/^hermetic: hermetic\.toml:1/);
    await eventually(forms.codes).toEqual([error.replace("hermetic:", "This file is not checked:")]);
    expect([await forms.actions(), rows.codes()]).toEqual([[], [QUERY]]);
    writeFiles(site, { "hermetic.toml": `rules.${QUERY} = "warn"\n` });
    await eventually(() => forms.diagnostics).toMatchObject([{ severity: 2 }]);
    expect(client.seen.messages).toEqual([error]);

    remove(site, "hermetic.toml");
    const baseline = { "shop/forms.py": { [`hermetic/${QUERY}`]: { count: 1 } } };
    writeFiles(site, { "eslint-suppressions.json": JSON.stringify(baseline) });
    await eventually(forms.codes).toEqual([]);
    remove(site, "eslint-suppressions.json");
    await eventually(() => forms.diagnostics).toMatchObject([{ severity: 1 }]);
  });

  it("counts in an ESLint config, which may end the process, lack a module or print", async () => {
    const root = makeProject({ ...WEB, "eslint.config.js": "process.exit(3);\n" });
    const rows = await client.open(path.join(root, "rows.js"));
    await eventually(rows.codes).toEqual([expect.stringContaining("The analysis stopped (exit code 3)")]);

    const config = configWith(`{ rules: { "hermetic/${QUERY}": "warn" } },`);
    writeFiles(root, { "eslint.config.js": `import "./shared.js";\n${config}` });
    await eventually(rows.codes).toEqual([
      expect.stringMatching(/^This file is not checked: eslint.config.js.*shared/),
    ]);

    writeFiles(root, { "shared.js": 'process.stdout.write("loading\\n");\n' });
    const changes = [{ uri: uriOf(root, "shared.js"), type: 1 }];
    await client.connection.sendNotification("workspace/didChangeWatchedFiles", { changes });
    await eventually(() => rows.diagnostics).toMatchObject([{ severity: 2, relatedInformation: [{}] }]);
    expect([client.seen.faults, client.seen.stderr]).toEqual([[], "loading\n"]);
  });
});

describe("code actions", () => {
  const UNUSED = `LIMIT = 1  # eslint-disable-line hermetic/${QUERY}\n`;

  it("fix all as --fix does, and leave suggestions alone", async () => {
    const text = `${fs.readFileSync(path.join(site, "shop/forms.py"), "utf8")}\n\n${UNUSED}N = len(category_choices())\n`;
    const copy = makeProject({ "shop/forms.py": text }, "example");
    run(copy, `${HERMETIC} check --fix shop/forms.py`);
    const forms = await inSite("shop/forms.py", { text });
    await eventually(() => forms.diagnostics?.map(({ tags }) => tags)).toEqual([undefined, [1], undefined]);
    expect((await forms.actions({ only: ["source"] })).map(({ kind }) => kind)).toEqual(["source.fixAll.hermetic"]);
    expect(await forms.actions({ only: ["refactor", "source.fixAll.eslint"] })).toEqual([]);
    const edit = await forms.choose(/safe fixes/, { only: ["source.fixAll"] });
    expect(edit.documentChanges).toMatchObject([{ textDocument: { uri: forms.uri, version: 1 }, edits: [{}, {}] }]);
    expect(forms.text).toBe(fs.readFileSync(path.join(copy, "shop/forms.py"), "utf8"));
    await eventually(forms.codes).toEqual([QUERY]);
  });

  it("include a suggestion, which is not preferred", async () => {
    const text = fs.readFileSync(path.join(site, "shop/tests/test_catalog.py"), "utf8");
    const buffer = await inSite("shop/tests/test_catalog.py", {
      text: text.replace(/(class CatalogTests.*\n)/, '$1    fixtures = ["a"]\n'),
    });
    const actions = await buffer.actions();
    expect(actions.map(({ kind, isPreferred }) => [kind, isPreferred])).toEqual(
      actions.map(() => ["quickfix", undefined]),
    );
    await buffer.choose(/TestCase/);
    await eventually(buffer.codes).toEqual([]);
  });

  it("are not applied to newer text", async () => {
    const forms = await inSite("shop/forms.py");
    const actions = await forms.actions();
    expect(actions).toHaveLength(3);
    const newer = `# More\n${forms.text}`;
    await forms.type(newer);
    for (const action of actions) await client.carryOut(action);
    expect(forms.text).toBe(newer);
    expect(client.seen.messages).toEqual(actions.map(() => expect.stringContaining("has changed since")));

    const [fixAll] = await forms.actions({ only: ["source.fixAll"] });
    let tried;
    await client.atOnce(() => {
      tried = client.carryOut(fixAll);
      return forms.type(`# While it is tried\n${newer}`);
    });
    expect(await tried).toBeUndefined();
  });

  it("rename a lost test with its import in a closed file, and create a package", async () => {
    const test = "import unittest\n\n\nclass Tests(unittest.TestCase):\n    def test_it(self):\n        pass\n";
    writeFiles(site, {
      "shop/api/cart_tests.py": test,
      "shop/tests/base.py": "\uFEFFfrom shop.tests.tax_tests import Tests\n\ndel Tests\n",
      "shop/tests/tax_tests.py": test,
    });
    const cart = await inSite("shop/api/cart_tests.py");
    expect(await cart.actions({ only: ["source.fixAll"] })).toEqual([]);
    expect(await cart.choose(/^Rename this file to test_cart.py and create shop\/api\/__init__.py$/)).toEqual({
      documentChanges: [
        { kind: "create", uri: uriOf(site, "shop/api/__init__.py") },
        { kind: "rename", oldUri: cart.uri, newUri: uriOf(site, "shop/api/test_cart.py") },
      ],
    });
    const tax = await inSite("shop/tests/tax_tests.py");
    const range = { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } };
    expect((await tax.choose(/^Rename this file/)).documentChanges).toEqual([
      {
        textDocument: { uri: uriOf(site, "shop/tests/base.py"), version: null },
        edits: [{ range, newText: "from shop.tests.test_tax import Tests\n" }],
      },
      { kind: "rename", oldUri: tax.uri, newUri: uriOf(site, "shop/tests/test_tax.py") },
    ]);
    // The trial leaves no trace.
    await eventually(tax.codes).toEqual(["no-undiscoverable-test"]);
  });

  it("silence a finding about a whole Python file", async () => {
    const buffer = await inSite("csv.py");
    await buffer.choose(/^Silence/);
    await eventually(buffer.codes).toEqual([]);
  });

  const [NEXT, LINE] = ["next-line", "line"].map((label) => `eslint-disable-${label} hermetic/${QUERY}`);
  // Each ‹part› is what the action adds.
  it.each([
    ["above the line", "rows.js", `${POOL}\r\n‹  // ${NEXT}\r\n›  export const a = ${ASK};\r\n`],
    [
      "in a list of rules",
      "rows.js",
      `${POOL}\n// eslint-disable-next-line semi‹, hermetic/${QUERY}› -- why\nexport const a = ${ASK};\n`,
    ],
    ["after another tool's", "rows.js", `${POOL}\n// prettier-ignore\nexport const a = ${ASK};‹ // ${LINE}›\n`],
    [
      "in a template",
      "rows.js",
      `\uFEFF${POOL}\nexport const a = \`\n\${await ‹/* ${LINE} */ ›pool.query("x")}\n\`;\n`,
    ],
    ["in Vue", "List.vue", `<script>${POOL} export const a = await ‹/* ${LINE} */ ›pool.query("x");</script>\n`],
    ["in Svelte", "Grid.svelte", `<script module>\n${POOL}\n‹// ${NEXT}\n›export const a = ${ASK};\n</script>\n`],
    [
      "under a shebang",
      "db.ts",
      '#!/usr/bin/env node\nexport {};\n‹/* eslint hermetic/no-module-shadowing: "off" */\n›',
    ],
  ])("silence JavaScript %s", async (_, file, marked) => {
    const buffer = await inWeb(file, { text: marked.replace(/‹[^]*›/, "") });
    await buffer.choose(/^Silence/);
    expect(buffer.text).toBe(marked.replace(/[‹›]/g, ""));
    await eventually(buffer.codes).toEqual([]);
  });
});

it("serves an editor that only applies edits and watches files, and shares the cache but not its unsaved text", async () => {
  const root = makeProject({ "shop/banner.py": BANNER, "shop/stock.py": IDLE }, "example");
  const workspace = { applyEdit: true, didChangeWatchedFiles: { dynamicRegistration: true } };
  const withCache = { HERMETIC_NO_CACHE: "" };
  const counts = () =>
    JSON.parse(run(root, `${HERMETIC} check -f json shop/banner.py shop/forms.py`, withCache).stdout).map(
      ({ messages }) => messages.length,
    );
  const store = () => {
    const folder = path.join(root, ".hermetic_cache");
    const name = fs.readdirSync(folder).find((each) => each.startsWith("store-"));
    return fs.readFileSync(path.join(folder, name), "base64");
  };
  expect(counts()).toEqual([0, 1]);
  const storedByCommand = store();
  const plain = await startClient([], { workspace }, withCache);
  try {
    const lost = await plain.open(path.join(root, "shop/tests/models_tests.py"));
    expect(titlesOf(await lost.actions())).toEqual([expect.stringMatching(/^Silence/)]);
    expect(plain.seen.requests).toMatchObject([{ method: "client/registerCapability" }]);

    const forms = await plain.open(path.join(root, "shop/forms.py"));
    const [fix] = await forms.actions();
    await plain.carryOut(fix);
    const fixed = forms.text;
    expect(fixed).toContain("choices=category_choices)");
    await plain.carryOut(fix);
    expect(forms.text).toBe(fixed);

    await plain.open(path.join(root, "shop/stock.py"), { text: COUNTS });
    await eventually((await plain.open(path.join(root, "shop/banner.py"))).codes).toEqual([QUERY]);
  } finally {
    await plain.stop();
  }
  expect(store()).not.toBe(storedByCommand);
  // A new file keeps the command from repeating its last run.
  writeFiles(root, { "shop/other.py": "" });
  expect(counts()).toEqual([0, 1]);
});
