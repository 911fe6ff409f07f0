/** Compares a generated project with one ten times its size. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { CHECK } from "./checkout.js";
import { NO_CACHE, printRatio, time, type Timing } from "./timing.js";

const SMALL = 100;
const MODULES_PER_PACKAGE = 10;

type Files = [name: string, text: string][];

const repeat = (count: number, make: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => make(index)).join("\n");

/** One Django app. It builds on an earlier one, so that the whole is one project and not many. */
function djangoApp(index: number): Files {
  const parent = `app${Math.floor(index / 2)}`;
  const base = index === 0 ? "" : `from ${parent}.service0 import count0 as inherited\n`;
  const services = Array.from({ length: MODULES_PER_PACKAGE }, (_, module): Files[number] => [
    `app${index}/service${module}.py`,
    `${base}from .models import Item${index}\n${repeat(20, (n) => `def count${n}(name):\n    items = Item${index}.objects.filter(name=name)\n    if name:\n        return [item.name for item in items]\n    return items.count() + ${n}\n`)}`,
  ]);
  return [
    [`app${index}/__init__.py`, ""],
    [
      `app${index}/models.py`,
      `from django.db import models\nclass Item${index}(models.Model):\n    name = models.TextField()\n`,
    ],
    [
      `app${index}/tests.py`,
      `from django.test import SimpleTestCase\nfrom . import service0\nclass Tests(SimpleTestCase):\n${repeat(20, (n) => `    def test_${n}(self):\n        assert callable(service0.count${n})`)}\n        service0.count0("")\n`,
    ],
    ...services,
  ];
}

function scriptFolder(index: number): Files {
  const base = index === 0 ? "" : `export { count0 as inherited } from "../part${Math.floor(index / 2)}/service0";\n`;
  const services = Array.from({ length: MODULES_PER_PACKAGE }, (_, module): Files[number] => [
    `part${index}/service${module}.ts`,
    `${base}import { db } from "../db";\n${repeat(20, (n) => `export async function count${n}(name: string) {\n  const rows = await db("items").where({ name });\n  return rows.length + ${n};\n}`)}\n`,
  ]);
  const test = `import { it } from "vitest";\nimport { count0 } from "./service0";\nit("counts", () => typeof count0);\n`;
  return [[`part${index}/service.test.ts`, test], ...services];
}

function generate(root: string, isPython: boolean, size: number): void {
  const apps = repeat(size, (index) => `"app${index}",`);
  const common: Files = isPython
    ? [
        ["manage.py", 'import os, django\nos.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")\n'],
        ["settings.py", `INSTALLED_APPS = [${apps}]\n`],
      ]
    : [
        ["package.json", '{ "scripts": { "test": "vitest" }, "dependencies": { "knex": "3" } }'],
        ["db.ts", 'import knex from "knex";\nexport const db = knex({ client: "pg" });\n'],
      ];
  const parts = Array.from({ length: size }, (_, index) => (isPython ? djangoApp : scriptFolder)(index));
  for (const [name, text] of [...common, ...parts.flat()]) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

export function compareSizes(isPython: boolean): void {
  const timeAt = (size: number): Timing => {
    const root = fs.mkdtempSync(path.join(os.tmpdir(), "hermetic-bench-"));
    try {
      generate(root, isPython, size);
      return time(root, `generated project of ${size} packages, no cache`, CHECK, { env: NO_CACHE });
    } finally {
      fs.rmSync(root, { recursive: true });
    }
  };
  const [small, large] = [timeAt(SMALL), timeAt(SMALL * 10)];
  printRatio("ten times the size: time", large.seconds / small.seconds);
  printRatio("ten times the size: memory", large.megabytes / small.megabytes);
}
