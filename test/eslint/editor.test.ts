import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startEditor } from "../support/editor.js";
import { ESLINT_VERSIONS, installedProject } from "../support/installed.js";
import { writeFiles } from "../support/project.js";

const QUERY = "hermetic/no-import-time-query";
const COUNTS = "from shop.models import Product\n\n\ndef total():\n    return Product.objects.count()\n";

describe.each(ESLINT_VERSIONS)("the ESLint language server with ESLint %i", (major) => {
  let root, editor;
  const codesOf = async (buffer) => (await buffer.diagnostics()).map(({ code }) => code);

  beforeAll(async () => {
    const files = {
      "shop/clean.py": "LIMIT = 1\n",
      "shop/banner.py": "from shop.stock import total\nTEXT = total()\n",
    };
    root = installedProject(major, files, "example");
    editor = await startEditor(root);
  });
  afterAll(() => editor?.stop());

  it("shows a finding in a Python file, and applies its fix", async () => {
    const buffer = await editor.open("shop/tests/test_catalog.py");
    const diagnostics = await buffer.diagnostics();
    expect(diagnostics).toMatchObject([
      {
        code: "hermetic/no-db-in-unit-test",
        severity: 1,
        range: { start: { line: 8, character: 25 }, end: { line: 8, character: 40 } },
      },
    ]);
    await buffer.choose(diagnostics[0], /^Fix this/);
    expect(buffer.text).toMatch(/from django\.test import TestCase\n[^]*class CatalogTests\(TestCase\)/);
    expect(await buffer.diagnostics()).toEqual([]);
  });

  it("silences a finding with a Python comment", async () => {
    const buffer = await editor.open("shop/forms.py");
    await buffer.choose((await buffer.diagnostics())[0], /with a # comment/);
    expect(buffer.text).toContain(`\n    # eslint-disable-next-line ${QUERY}\n    category = `);
    expect(await buffer.diagnostics()).toEqual([]);
  });

  it("lints unsaved text, half-typed too, and forgets it", async () => {
    const buffer = await editor.open("shop/clean.py");
    await buffer.type(`${COUNTS}LIMIT = total(`);
    expect(await buffer.diagnostics()).toMatchObject([{ message: expect.stringContaining("was never closed") }]);
    await buffer.type(`${COUNTS}LIMIT = total()\n`);
    expect(await codesOf(buffer)).toEqual([QUERY]);
    await buffer.type("LIMIT = 1\n");
    expect(await codesOf(buffer)).toEqual([]);
  });

  it("notices that hermetic.toml is added and deleted", async () => {
    const buffer = await editor.open("shop/forms.py");
    const severities = async () => (await buffer.diagnostics()).map(({ severity }) => severity);
    expect(await severities()).toEqual([1]);
    writeFiles(root, { "hermetic.toml": 'rules.no-import-time-query = "warn"\n' });
    expect(await severities()).toEqual([2]);
    fs.rmSync(path.join(root, "hermetic.toml"));
    expect(await severities()).toEqual([1]);
  });

  it("notices that another file is added, changed and deleted", async () => {
    const buffer = await editor.open("shop/banner.py");
    expect(await codesOf(buffer)).toEqual([]);
    writeFiles(root, { "shop/stock.py": COUNTS });
    expect(await codesOf(buffer)).toEqual([QUERY]);
    writeFiles(root, { "shop/stock.py": "def total():\n    return 0\n" });
    expect(await codesOf(buffer)).toEqual([]);
    writeFiles(root, { "shop/stock.py": COUNTS });
    await buffer.type(`${buffer.text}\n`);
    expect(await codesOf(buffer)).toEqual([QUERY]);
    fs.rmSync(path.join(root, "shop/stock.py"));
    expect(await codesOf(buffer)).toEqual([]);
  });
});
