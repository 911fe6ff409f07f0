import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import { ESLint as ESLint9 } from "eslint9";
import tseslint from "typescript-eslint";
import { describe, expect, it } from "vitest";
import hermetic from "../../src/index.js";
import { lint } from "../support/lint.js";
import { makeProject, repository, run } from "../support/project.js";

const BROKEN_PYTHON = "def total(:\n";
const BROKEN_JAVASCRIPT = "export const = 1;\n";
const { recommended } = hermetic.configs;

const cli = (root, args) => run(root, `node "${path.join(repository, "dist/src/cli/main.js")}" ${args}`);
const shown = (messages) => messages.map(({ file, line, column, message }) => `${file}:${line}:${column} ${message}`);
const flat = (root, results) =>
  results.flatMap(({ filePath, messages }) =>
    messages.map((message) => ({ ...message, file: path.relative(root, filePath) })),
  );

/** What `eslint .` reports, which `hermetic check` must report too. */
async function reported(root) {
  const messages = shown(await lint(root)).sort();
  expect(shown(flat(root, JSON.parse(cli(root, "check -f json").stdout))).sort()).toEqual(messages);
  return messages;
}

function skipped(root) {
  const [, section = ""] = cli(root, "explain").stdout.split("Skipped, because they cannot be parsed\n");
  return section.split("\n").flatMap((line) => line.trim().replace(/ \(.*/, "") || []);
}

it("fails on a Python file only if something loads it", async () => {
  const root = makeProject({
    "pyproject.toml": '[project]\nname = "shop"\n',
    Makefile: "test:\n\tpytest\nreport:\n\tpython jobs/report.py\n",
    "shop/__init__.py": "",
    "shop/cart.py": BROKEN_PYTHON,
    "shop/prices.py": "from shop.fixtures import used\n",
    "shop/fixtures/used.py": BROKEN_PYTHON,
    "jobs/report.py": BROKEN_PYTHON,
    "tests/test_cart.py": BROKEN_PYTHON,

    "jobs/forgotten.py": BROKEN_PYTHON,
    "shop/header.py": "    total += 1\nelse:\n    pass\n",
    "shop/explore.py": "%matplotlib inline\n",
    "shop/legacy.py": 'print "hello"\nwith = 1\n',
    "shop/settings_tpl.py": "PORT = $port\n",
    "shop/urls.py": "{% if admin %}\nimport admin\n{% endif %}\n",
    "starter/{{cookiecutter.name}}/tests/test_it.py": "from {{ cookiecutter.name }} import app\n",
    "tests/test_loader.py": "def test_it():\n    try:\n        import half\n    except SyntaxError:\n        pass\n",
    "tests/half.py": BROKEN_PYTHON,
    "tests/apps/test_syntax_error.py": BROKEN_PYTHON,
    "tests/fixtures/main.py": "import part\n",
    "tests/fixtures/part.py": BROKEN_PYTHON,
  });
  for (const command of ["-m shop.cart", "-m shop.prices", "jobs/report.py", "-m pytest tests/test_cart.py"]) {
    expect(run(root, `python ${command}`).output).toContain("SyntaxError");
  }
  expect(await reported(root)).toEqual(
    ["jobs/report.py", "shop/cart.py", "shop/fixtures/used.py", "tests/test_cart.py"].map(
      (file) => `${file}:1:10 Parsing error: '(' was never closed`,
    ),
  );
  expect(skipped(root)).toEqual([
    "jobs/forgotten.py:1: nothing loads it",
    "shop/explore.py:1: it looks like a notebook's or a console's text, and nothing loads it",
    "shop/header.py:1: it looks like a fragment, and nothing loads it",
    "shop/legacy.py:2: it looks like old Python 2, and nothing loads it",
    "shop/settings_tpl.py:1: it looks like a template, and nothing loads it",
    "shop/urls.py:1: it is a template",
    "starter/{{cookiecutter.name}}/tests/test_it.py:1: it is a template",
    "tests/apps/test_syntax_error.py:1: its name says that it is broken on purpose",
    "tests/fixtures/part.py:1: nothing loads it",
    "tests/half.py:1: nothing loads it",
  ]);
});

it("fails on a JavaScript file only if something loads it, and its real parser refuses it", async () => {
  const valid = {
    "static/octal.js": 'var mode = 0644, reset = "\\033[0m";\n',
    "static/with.js": "with (Math) { var package = PI; }\n",
    "static/early.js": "if (module.parent) return;\n",
    "esm/public/classic.js": "var interface = 010;\n",
  };
  const invalid = {
    "src/twice.js": "let a;\nlet a;\nmodule.exports = a;\n",
    "src/typed.js": "const a: number = 1;\nmodule.exports = a;\n",
    "static/page.js": "var mode = 0644;\nvar = 1;\n",
    "esm/strict.js": "var package = 1;\n",
  };
  const root = makeProject({
    ...valid,
    ...invalid,
    "package.json": "{}",
    "index.html": "<script src=\"{% static 'page.js' %}\"></script>",
    "esm/package.json": '{ "type": "module", "scripts": { "start": "node strict.js" } }',
    "app/tsconfig.json": '{ "include": ["src"] }',
    "app/src/half.ts": BROKEN_JAVASCRIPT,
    "app/src/checked.ts": "export class A {\n  abstract b() {}\n}\n",
    "ui/package.json": '{ "devDependencies": { "@babel/core": "7" } }',
    "ui/store.js": "@observable\nexport class Store {}\nexport const view = <a />;\n",

    "ui/flow.js": "// @flow\nexport opaque type Id = {| id: string |};\n",
    "ui/flow-component.js": "// @flow\nexport component Page(id: ?string) {}\n",
    "app/notes/half.ts": BROKEN_JAVASCRIPT,
    "src/intro.js": "(function () {\nmodule.exports = 1;\n",
    "src/end.js": "});\nmodule.exports = 1;\n",
    "src/search.js": "export const field = {{ .Params.field }};\n",
    "src/model.ts": "export class <%= name %> {}\n",
    "static/unused.js": "var = 1;\n",
    "test/fixtures/broken.js": BROKEN_JAVASCRIPT,
  });
  for (const file of Object.keys(valid)) expect(run(root, `node --check < ${file}`).status, file).toBe(0);
  for (const file of Object.keys(invalid)) expect(run(root, `node --check ${file}`).stderr).toContain("SyntaxError");
  expect(await reported(root)).toEqual([
    "app/src/half.ts:1:14 Parsing error: Variable declaration expected.",
    "esm/strict.js:1:5 Parsing error: The keyword 'package' is reserved",
    "src/twice.js:2:5 Parsing error: Identifier 'a' has already been declared",
    "src/typed.js:1:8 Parsing error: Missing initializer in const declaration",
    "static/page.js:2:5 Parsing error: Unexpected token =",
  ]);
  expect(skipped(root)).toEqual([
    "app/notes/half.ts:1: nothing loads it",
    "src/end.js:1: it looks like a fragment, and nothing loads it",
    "src/intro.js:3: nothing loads it",
    "src/model.ts:1: it is a template",
    "src/search.js:1: it is a template",
    "static/unused.js:1: nothing loads it",
    "test/fixtures/broken.js:1: nothing loads it",
    "ui/flow-component.js:2: it may be written in Flow",
  ]);
});

it("skips what is left over in a package that says how it is run, except in the strict config", async () => {
  const broken = (names) => Object.fromEntries(names.map((name) => [name, BROKEN_JAVASCRIPT]));
  const inUse = [
    "api/src/unused.ts",
    "client/src/index.js",
    "commands/fun/ping.js",
    "jobs/worker.js",
    "knexfile.js",
    "lib/fee.js",
    "ui/store.js",
  ];
  const leftOver = ["lib/draft.js", "old/fee.js", "patch.js", "web/src/unused.ts"];
  const root = makeProject({
    ...broken([...inUse, ...leftOver]),
    "package.json": '{ "scripts": { "start": "node bot.js" } }',
    "bot.js": `
      const { fork } = require("child_process");
      require("./lib/fee");
      for (const name of require("fs").readdirSync("commands/fun")) require(\`./commands/fun/\${name}\`);
      fork("jobs/worker.js");
    `,
    "patch.js": `#!/usr/bin/env node\n${BROKEN_JAVASCRIPT}`,
    "try-draft.js": 'require("./lib/draft");\n',
    "ui/App.vue": '<script>import "./store";</script>\n',
    "api/package.json": '{ "scripts": { "build": "tsc", "start": "tsx src/main.ts" } }',
    "client/package.json":
      '{ "scripts": { "start": "react-scripts start" }, "dependencies": { "react-scripts": "5" } }',
    "web/package.json": '{ "scripts": { "start": "tsx src/main.ts" } }',
    ...Object.fromEntries(
      ["api", "web"].flatMap((name) => [
        [`${name}/tsconfig.json`, "{}"],
        [`${name}/src/main.ts`, ""],
      ]),
    ),
  });
  const filesOf = (messages) => messages.map(({ file }) => file).sort();
  expect(filesOf(await lint(root))).toEqual(inUse);
  expect(skipped(root).map((line) => line.replace(/:\d+/, ""))).toEqual(
    leftOver.map((file) => `${file}: nothing loads it`),
  );
  expect(filesOf(await lint(root, { settings: { strict: true } }))).toEqual(
    [...inUse, "lib/draft.js", "patch.js", "web/src/unused.ts"].sort(),
  );
});

it("checks a classic script, and obeys its directives", async () => {
  const root = makeProject({
    "main.js": 'require("./rows.js");\n',
    "rows.js": `
      var package = new (require("pg").Pool)(), mode = 0644;
      exports.a = package.query(""); // eslint-disable-line hermetic/no-import-time-query
      exports.b = package.query(""); // eslint-disable-line no-undef
    `,
  });
  expect(await reported(root)).toEqual([expect.stringMatching(/^rows\.js:3:13 .*database/)]);
});

it("takes a loader from the settings", async () => {
  const root = makeProject({ "cron/nightly.py": BROKEN_PYTHON, "cron/nightly.js": "var = 1;\n" });
  expect(await lint(root)).toEqual([]);
  const messages = await lint(root, { settings: { entryPoints: ["cron/*"] } });
  expect(messages.map(({ file }) => file).sort()).toEqual(["cron/nightly.js", "cron/nightly.py"]);
});

it("names an encoding that cannot be read", async () => {
  const root = makeProject({ "notes/keep.txt": "" });
  const wide = (text) => Buffer.from(text, "utf16le");
  const files = {
    "le.py": wide("\uFEFFx = 1\n"),
    "be.py": wide("x = 1\n").swap16(),
    "four.py": Buffer.from([..."x = 1\n"].flatMap((letter) => [letter.charCodeAt(0), 0, 0, 0])),
    "image.py": Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0x0d]),
    "le.js": wide("\uFEFFvar x;\n"),
    "le.ts": wide("\uFEFFexport {};\n"),
    "notes/old.py": wide("\uFEFFx = 1\n"),
  };
  for (const [name, bytes] of Object.entries(files)) fs.writeFileSync(path.join(root, name), bytes);
  const save = (name) => `The file is encoded as ${name}. Save it as UTF-8`;
  expect(await reported(root)).toEqual([
    `be.py:1:1 Parsing error: ${save("UTF-16")}`,
    `four.py:1:1 Parsing error: ${save("UTF-32")}`,
    "image.py:1:1 Parsing error: The file is binary data, and not text",
    `le.js:1:1 Parsing error: ${save("UTF-16")}`,
    `le.py:1:1 Parsing error: ${save("UTF-16")}`,
  ]);
  expect(cli(root, "check").stderr.replaceAll(`${root}/`, "")).toBe(
    ["le.ts", "notes/old.py"].map((file) => `hermetic: cannot read ${file}: ${save("UTF-16")}\n`).join(""),
  );
});

describe.each([
  ["10", ESLint],
  ["9", ESLint9],
])("beside a user's config on ESLint %s", (_, Linter) => {
  it("leaves their parser, processor and rules as they are, in either order", async () => {
    const root = makeProject({
      "typed.js": "const a: number = 1;\ndebugger;\n",
      "plain.js": "debugger;\n",
      "view.ts": "export {};\n",
      "fixtures/broken.js": BROKEN_JAVASCRIPT,
    });
    const processor = { preprocess: (text) => [`debugger;${text}`], postprocess: (lists) => lists.flat() };
    const own = [
      { languageOptions: { parser: tseslint.parser }, rules: { "no-debugger": "error" } },
      { files: ["**/*.ts"], processor },
    ];
    for (const overrideConfig of [
      [...own, ...recommended],
      [...recommended, ...own],
    ]) {
      const results = await new Linter({ cwd: root, overrideConfigFile: true, overrideConfig }).lintFiles(["."]);
      expect(shown(flat(root, results)).sort()).toEqual(
        ["plain.js:1:1", "typed.js:2:1", "view.ts:1:1"].map((place) => `${place} Unexpected 'debugger' statement.`),
      );
    }
  });
});
