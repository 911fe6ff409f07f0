import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { Draft } from "../../src/cli/fix/draft.js";
import { writeDraft } from "../../src/cli/fix/write.js";
import { makeProject, repository, run } from "../support/project.js";
import { hermetic, read, snapshot } from "../support/fixes.js";

const CASE =
  "import unittest\nLIMIT = 1\nclass Cart(unittest.TestCase):\n    def test_it(self):\n        self.assertEqual(LIMIT, 1)\n";
const UNITTEST = { Makefile: "test:\n\tpython -m unittest\n", "shop/__init__.py": "" };
const UNUSED = "x = 1  # eslint-disable-line hermetic/no-circular-import";

describe("a suite with lost files", () => {
  const files = {
    ...UNITTEST,
    "shop/cart_tests.py": CASE,
    "shop/cart_tests.pyi": "LIMIT: int\n",
    "shop/my tests.py": CASE,
    "shop/deep/er/test_tax.py": CASE,
    "shop/test_users.py": `\uFEFFimport importlib, unittest
from unittest import mock
import shop.cart_tests
import shop.cart_tests as same
from . import cart_tests, cart_tests as again  # the base
from .cart_tests import LIMIT
class Users(unittest.TestCase):
\t@mock.patch('shop.cart_tests.LIMIT', 2)
\tdef test_it(self):
\t\tloaded = importlib.import_module("shop.cart_tests")
\t\tself.assertEqual({m.LIMIT for m in (shop.cart_tests, same, cart_tests, again, loaded)}, {LIMIT + 1})
\t\tself.assertEqual("cart_tests", "cart_" + "tests")`.replaceAll("\n", "\r\n"),
  };
  const root = makeProject(files);
  const ran = () => /Ran (\d+)[^]*OK/.exec(run(root, "python -m unittest").output)?.[1];

  it("runs whole after --fix, which says what it did and has nothing to do a second time", () => {
    fs.chmodSync(path.join(root, "shop/test_users.py"), 0o751);
    expect(ran()).toBe("1");
    expect(hermetic(root, "check --fix")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Checked 7 files: no problems, 3 fixed.\n/),
      stderr: `Created shop/deep/__init__.py
Created shop/deep/er/__init__.py
Renamed shop/cart_tests.py to shop/test_cart.py
Renamed shop/cart_tests.pyi to shop/test_cart.pyi
Renamed shop/my tests.py to shop/test_my.py
Fixed shop/test_users.py
`,
    });
    expect(ran()).toBe("4");
    expect(read(root, "shop/test_users.py")).toMatch(
      /^\uFEFF[^]*\r\nfrom \. import test_cart as cart_tests, test_cart as again {2}# the base\r\n/,
    );
    expect(fs.statSync(path.join(root, "shop/test_users.py")).mode & 0o777).toBe(0o751);
    const fixed = snapshot(root);
    expect(hermetic(root, "check --fix")).toMatchObject({ status: 0, stderr: "" });
    expect(snapshot(root)).toEqual(fixed);
  });

  it("gets the same from --diff and git apply, even from a subfolder", () => {
    const copy = makeProject(files);
    run(copy, "git init -q");
    const before = snapshot(copy);
    const { status, stdout } = hermetic(path.join(copy, "shop"), "check --diff");
    expect(status).toBe(1);
    expect(snapshot(copy)).toEqual(before);
    const patch = path.join(makeProject({ "fix.diff": stdout }), "fix.diff");
    expect(run(path.join(copy, "shop"), `git apply --whitespace=nowarn ${patch}`)).toMatchObject({
      status: 0,
      output: "",
    });
    expect(snapshot(copy)).toEqual(snapshot(root));
  });
});

it("leaves alone what it cannot safely change, says why, and fixes the rest", () => {
  const plugin = pathToFileURL(path.join(repository, "dist/src/index.js"));
  const lost = "taken named used latin linked typo quiet off ignored unasked good".split(" ");
  const root = makeProject({
    ...UNITTEST,
    ...Object.fromEntries(lost.map((name) => [`shop/${name}_tests.py`, CASE])),
    "eslint.config.mjs": `import hermetic from "${plugin}";
      export default [...hermetic.configs.recommended, { ignores: ["shop/test_ignored.py"] },
        { files: ["shop/off_tests.py"], rules: { "hermetic/no-undiscoverable-test": "off" } }];`,
    "shop/test_taken.py": "",
    "tox.ini": "[flake8]\nexclude = shop/named_tests.py\n",
    "shop/paths.py": "FILE = 'shop/used_tests.py'\n",
    "shop/typo_tests.py": `${CASE}    def tset_more(self):\n        assert LIMIT\n`,
    "shop/quiet_tests.py": `# eslint-disable hermetic/no-undiscoverable-test\n${CASE}`,
    "shop/models.py": CASE,
    "shop/prices.py": `${CASE}def total():\n    return 1\n`,
    "shop/tests.py": "",
    "shop/tests/test_hiding.py": CASE,
    "tool.py": "import shop.unasked_tests\n",
  });
  fs.writeFileSync(path.join(root, "shop/old.py"), "# coding: latin-1\nimport shop.latin_tests  # caf\xe9\n", "latin1");
  fs.symlinkSync("shop/linked_tests.py", path.join(root, "link.txt"));
  const { "shop/good_tests.py": good, ...others } = snapshot(root);

  expect(hermetic(root, "check --fix shop").stderr.trimEnd().split("\n")).toEqual([
    "Renamed shop/good_tests.py to shop/test_good.py",
    "Left shop/ignored_tests.py alone: shop/test_ignored.py would be ignored",
    "Left shop/latin_tests.py alone: shop/old.py refers to it, and is not valid UTF-8",
    "Left shop/linked_tests.py alone: it is a symbolic link, or one leads to it",
    "Left shop/models.py alone: a framework may load it by its name",
    "Left shop/named_tests.py alone: tox.ini names it",
    "Left shop/prices.py alone: it holds more than tests",
    "Left shop/taken_tests.py alone: no free name suits its runner",
    "Left shop/tests/test_hiding.py alone: the new package would hide shop/tests.py",
    "Left shop/typo_tests.py alone: shop/test_typo.py:6 would then get a finding (hermetic/no-undiscoverable-test)",
    "Left shop/unasked_tests.py alone: tool.py refers to it, and is not among the files being checked",
    "Left shop/used_tests.py alone: shop/paths.py:1 may refer to it by its name",
  ]);
  expect(snapshot(root)).toEqual({ ...others, "shop/test_good.py": good });
});

it("adds no package that would hide a library, though the finding would be in another file", () => {
  const root = makeProject({
    ...UNITTEST,
    "json/test_a.py": CASE,
    "shop/a/test_b.py": CASE,
    "shop/codec.py": "import json\n",
  });
  expect(hermetic(root, "check --fix json/test_a.py shop/a").stderr).toMatch(
    /^Created shop\/a\/__init__.py\nLeft json\/test_a.py alone: .* \(hermetic\/no-module-shadowing\)\n$/,
  );
});

it("writes through a link, once", () => {
  const root = makeProject({ "real.py": `${UNUSED}\n` });
  fs.symlinkSync("real.py", path.join(root, "link.py"));
  expect(hermetic(root, "check --fix")).toMatchObject({ status: 0, stdout: expect.stringContaining("no problems") });
  expect(fs.readlinkSync(path.join(root, "link.py"))).toBe("real.py");
  expect(snapshot(root)).toEqual({ "link.py": "x = 1\n", "real.py": "x = 1\n" });
});

it("does not write a read-only file, or one that is not UTF-8", () => {
  const root = makeProject({ "locked.py": `${UNUSED}\n` });
  fs.chmodSync(path.join(root, "locked.py"), 0o444);
  fs.writeFileSync(path.join(root, "old.py"), `${UNUSED}\n# caf\xe9\n`, "latin1");
  const before = snapshot(root);
  expect(hermetic(root, "check --fix").stderr).toBe("Left locked.py alone: it is read-only\n");
  expect(snapshot(root)).toEqual(before);
});

it.each([
  ["b.py", "has changed since it was read"],
  ["c.py", "it exists"],
])("writes nothing if %s is written by someone else meanwhile", (file, cause) => {
  const root = makeProject({ "a.py": "a", "b.py": "b" });
  const draft = new Draft();
  draft.edit(path.join(root, "a.py"), [{ start: 0, end: 1, text: "new" }]);
  draft.rename(path.join(root, "b.py"), path.join(root, "c.py"));
  fs.writeFileSync(path.join(root, file), "theirs");
  const before = snapshot(root);
  expect(() => writeDraft(draft)).toThrow(cause);
  expect(snapshot(root)).toEqual(before);
});

it.each([
  ["src/tax.test.js", "Left e2e/cart.tests.js alone: it is an integration test, and its runner has no others"],
  ["e2e/tax.test.js", "Renamed e2e/cart.tests.js to e2e/cart.test.js"],
])("adds an end-to-end test only to a run that has one, given %s", (other, said) => {
  const root = makeProject({
    "package.json": JSON.stringify({ scripts: { test: "jest" } }),
    [other]: "test('tax', () => {});\n",
    "e2e/cart.tests.js": "test('cart', () => {});\n",
  });
  expect(hermetic(root, "check --fix").stderr.trim()).toBe(said);
});

it("renames a Jest file with its snapshot, and updates what names it", () => {
  const root = makeProject({
    "package.json": JSON.stringify({ scripts: { test: "jest" }, devDependencies: { jest: "30" } }),
    "src/tax.test.js": "test('tax', () => {});\n",
    "src/cart.tests.js": "test('cart', () => { expect(3).toMatchSnapshot(); });\n",
    "src/__snapshots__/cart.tests.js.snap":
      "// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`cart 1`] = `3`;\n",
    "src/bench.js": "exports.load = () => [require('./cart.tests'), require.resolve(\"../src/cart.tests.js\")];\n",
  });
  const jest = () =>
    run(root, `node ${repository}/node_modules/jest/bin/jest.js --ci -i --no-cache`, { NO_COLOR: "1" }).output;
  expect(jest()).toMatch(/Tests: +1 passed/);
  expect(hermetic(root, "check --fix")).toMatchObject({ status: 0, stdout: expect.stringContaining("no problems") });
  expect(jest()).toMatch(/Tests: +2 passed, 2 total\nSnapshots: +1 passed/);
  expect(read(root, "src/bench.js")).toContain("[require('./cart.test'), require.resolve(\"../src/cart.test.js\")]");
  expect(hermetic(root, "check --fix").stderr).toBe("");
});
