import fs from "node:fs";
import path from "node:path";
import js from "@eslint/js";
import { ESLint as ESLint10 } from "eslint";
import { builtinRules as builtinRules10 } from "eslint/use-at-your-own-risk";
import { ESLint as ESLint9 } from "eslint9";
import { builtinRules as builtinRules9 } from "eslint9/use-at-your-own-risk";
import tseslint from "typescript-eslint";
import { describe, expect, it } from "vitest";
import { defineRule } from "../../src/eslint/rule.js";
import hermetic from "../../src/index.js";
import { judge } from "../support/cpython.js";
import { makeProject, run, writeFiles } from "../support/project.js";

const bad = defineRule({
  name: "bad",
  description: "Reports the word BAD",
  messages: { bad: "Bad." },
  python: (workspace, file) =>
    [...workspace.read(file).matchAll(/BAD/g)].map(({ index }) => ({
      messageId: "bad",
      data: {},
      span: { start: index, end: index + 3 },
    })),
});
const probe = { plugins: { probe: { rules: { bad, other: bad } } }, rules: { "probe/bad": "error" } };
const { recommended } = hermetic.configs;

describe("configs", () => {
  it("turn on every rule, with cycles that load as warnings", () => {
    const rules = Object.assign({}, ...recommended.map((config) => config.rules));
    expect(rules).toMatchObject({ "hermetic/no-circular-import": "error", "hermetic/no-dependency-cycle": "warn" });
    const strict = Object.keys(Object.assign({}, ...hermetic.configs.strict.map((config) => config.rules)));
    expect(strict).toEqual(Object.keys(hermetic.rules).map((name) => `hermetic/${name}`));
  });
});

describe.each([
  ["10", ESLint10, builtinRules10],
  ["9", ESLint9, builtinRules9],
])("on ESLint %s", (_, ESLint, builtinRules) => {
  const lintProject = (cwd: string, overrideConfig, fix = false) =>
    new ESLint({ cwd, overrideConfigFile: true, overrideConfig, fix }).lintFiles(["."]);
  const lintSource = async (source: string, fix = false) =>
    (await lintProject(makeProject({ "shop.py": source }), [...recommended, probe], fix))[0];
  const linted = async (cwd: string) =>
    (await lintProject(cwd, recommended)).map(({ filePath }) => path.relative(cwd, filePath)).sort();

  it("counts columns in UTF-16 units, past a BOM, tabs, form feeds and any line ending", async () => {
    const { messages } = await lintSource("\uFEFFBAD\r\nif a:\r\f\tb = '😀', BAD\n");
    expect(messages).toMatchObject([
      { line: 1, column: 1, endLine: 1, endColumn: 4 },
      { line: 3, column: 13, endLine: 3, endColumn: 16 },
    ]);
  });

  it("reports a syntax error as a parse error", async () => {
    const { messages } = await lintSource("\uFEFFa = 1\r\nb = '😀' c\r\n");
    expect(messages).toMatchObject([
      { fatal: true, line: 2, column: 10, message: "Parsing error: invalid syntax: unexpected 'c'" },
    ]);
  });

  it("obeys directives, and takes nothing else for one", async () => {
    const { messages, suppressedMessages } = await lintSource(`
      BAD  # eslint-disable-line
      # eslint-disable-next-line probe/bad -- see #12
      BAD
      BAD  # noqa: E501  #eslint-disable-line probe/bad  # type: ignore
      BAD, "# eslint-disable-line"
      # eslint-disable probe/bad
      BAD
      # eslint-enable probe/bad
      BAD  # eslint is what checks this, so no eslint-disable-line here
    `);
    expect(messages.map(({ line, ruleId }) => [line, ruleId])).toEqual([
      [5, "probe/bad"],
      [9, "probe/bad"],
    ]);
    expect(suppressedMessages.map(({ suppressions }) => suppressions[0].justification)).toEqual([
      "",
      "see #12",
      "",
      "",
    ]);
  });

  it("takes severities from a comment", async () => {
    const { messages } = await lintSource('# eslint probe/bad: "off", probe/other: warn -- for now\nBAD\n');
    expect(messages).toMatchObject([{ ruleId: "probe/other", severity: 1 }]);
    expect((await lintSource("# eslint probe/bad: [\n")).messages).toMatchObject([{ fatal: true, line: 1 }]);
  });

  it("reports unused directives, and removes them without changing the program", async () => {
    const source = [
      "def f():",
      "    # eslint-disable-next-line probe/bad",
      "    a = 1  # noqa  # eslint-disable-line",
      "    # eslint-disable-next-line probe/bad  # keep",
      "    return BAD  # eslint-disable-line probe/other, probe/bad\n",
    ].join("\n");
    const unused = (await lintSource(source)).messages[0];
    expect(unused).toMatchObject({ line: 2, column: 5, message: expect.stringContaining("Unused eslint-disable") });
    const { output, messages } = await lintSource(source.replace("    return", "    b = 2\n    return"), true);
    expect(messages).toEqual([]);
    expect(output).toBe(
      "def f():\n    a = 1  # noqa\n    # keep\n    b = 2\n    return BAD  # eslint-disable-line probe/bad\n",
    );
    expect(judge([output])[0].body[0].definition.body).toHaveLength(3);
  });

  it("sits before or after JavaScript configs that have no `files`", async () => {
    const root = makeProject({ "shop.py": "# TODO\nunused = undefined_name\n", "a.js": "debugger;\n" });
    const everyCoreRule = { rules: Object.fromEntries([...builtinRules.keys()].map((name) => [name, "error"])) };
    // The newest @eslint/js names rules that an older ESLint lacks.
    const core = {
      rules: Object.fromEntries(
        Object.entries(js.configs.recommended.rules).filter(([name]) => builtinRules.has(name)),
      ),
    };
    for (const others of [
      [core],
      [core, ...tseslint.configs.recommended, ...tseslint.configs.stylistic],
      [everyCoreRule],
    ]) {
      for (const config of [
        [...others, ...recommended],
        [...recommended, ...others],
      ]) {
        const results = await lintProject(root, config);
        const ruleIdsIn = (name: string) =>
          results.find(({ filePath }) => filePath.endsWith(name)).messages.map(({ ruleId }) => ruleId);
        expect(ruleIdsIn("shop.py")).toEqual([]);
        expect(ruleIdsIn("a.js")).toContain("no-debugger");
      }
    }
  });

  it("reads a project's JavaScript, with or without JSX", async () => {
    const results = await lintProject(
      makeProject({ "a.js": "export default <a />;", "b.cjs": "return;" }),
      recommended,
    );
    expect(results.map(({ messages }) => messages)).toEqual([[], []]);
  });

  it("skips virtualenvs and what git ignores, and notices when that changes", async () => {
    const root = makeProject({
      ".gitignore": "build/\n*_pb2.py\n",
      "shop/a.py": "",
      "shop/a_pb2.py": "",
      "shop/tracked_pb2.py": "",
      "build/b.py": "",
      "tools/any-name/pyvenv.cfg": "",
      "tools/any-name/bin/c.py": "",
      "tools/any-name/share/d.js": "",
    });
    run(root, "git init -q && git add -f shop/tracked_pb2.py");
    expect(await linted(root)).toEqual(["shop/a.py", "shop/tracked_pb2.py"]);
    writeFiles(root, { ".gitignore": "a.py\n" });
    fs.rmSync(path.join(root, "tools"), { recursive: true });
    expect(await linted(root)).toEqual(["build/b.py", "shop/a_pb2.py", "shop/tracked_pb2.py"]);
  });
});
