import { expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, run } from "../../../support/project.js";
import { accept, offered, read } from "../../../support/fixes.js";

const rule = "no-undiscoverable-test";
const suite = (...members) =>
  `import unittest\nclass Cart(unittest.TestCase):\n    def test_a(self):\n        assert 1\n${members.join("")}`;
const METHOD = "    def test_b(self):\n        assert 1\n";
const project = (command, files) => makeProject({ Makefile: `test:\n\t${command}\n`, ...files });

// Each file has one test that runs, and one that is lost.
it.each([
  [
    "python -m unittest",
    /Ran (\d+)[^]*OK/,
    {
      "test_bare.py": suite(`class TestTax:\n${METHOD}`),
      "test_object.py": suite(`class TestTax(object):\n${METHOD}`),
      "test_mixin.py": suite(`class Extras: pass\nclass TestTax(Extras):\n${METHOD}`),
      "test_nested.py": suite(
        "        def test_b(self):\n            assert '''\n            x''' == '\\n' + ' ' * 12 + 'x'\n        assert 2\n",
      ),
      "test_closure.py": suite("        def test_b():\n            self.assertTrue(1)\n"),
      "test_dedented.py": suite("def test_b(self):\n    assert 1\n"),
      "test_function.py": `def test_b():\n    assert 1\n${suite()}`,
      "test_inner.py": suite("    class Tax(unittest.TestCase):\n        def test_b(self):\n            assert 1\n"),
    },
  ],
  [
    "pytest",
    /(\d+) passed/,
    {
      "test_nested.py": "def test_a():\n    assert 1\n    def test_b():\n        assert 1\n",
      "test_constructor.py": suite(
        "class TestTax:\n    def __init__(self):\n        self.rate = 1\n    def test_b(self):\n        assert self.rate\n",
      ),
      "test_flag.py": suite(`class Base:\n    __test__ = False\nclass TestTax(Base):\n${METHOD}`),
    },
  ],
])("%s runs each lost test once its suggestion is taken", async (command, count, files) => {
  const root = project(command, files);
  const ran = () => Number(count.exec(run(root, command, { PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1" }).output)?.[1]);
  const messages = await lint(root, { rule });
  expect(messages.map((it) => [it.file, offered(it)]).sort()).toEqual(
    Object.keys(files)
      .sort()
      .map((file) => [file, "suggestion"]),
  );
  expect(ran()).toBe(messages.length);
  for (const message of messages) accept(root, message);
  expect(ran()).toBe(messages.length * 2);
  expect(await lint(root)).toEqual([]);
});

it("does not move a test away from the variables that it reads", async () => {
  const root = project("pytest", { "test_a.py": "def test_a():\n    n = 1\n    def test_b():\n        assert n\n" });
  expect((await lint(root, { rule })).map(offered)).toEqual(["nothing"]);
});

it("keeps comments, tabs and CRLF", async () => {
  const styled = (code) => dedent(code).replaceAll("    ", "\t").replaceAll("\n", "\r\n");
  const before = `
    class TestCart:
        def test_a(self):
            assert 1  # first

            # Second.
            def test_b(self):
                assert 2  # last
  `;
  const root = project("pytest", { "test_a.py": styled(before) });
  accept(root, (await lint(root, { rule }))[0]);
  expect(read(root, "test_a.py")).toBe(styled(before.replace(/^ {4}(?= *(# Second|def test_b|assert 2))/gm, "")));
});
