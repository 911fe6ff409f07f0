import { describe, expect, it } from "vitest";
import { testFileChange } from "../../../src/checks/no-undiscoverable-test/test-files.js";
import { makeProject, run, workspaceAt, writeFiles } from "../../support/project.js";
import { lint } from "../../support/lint.js";
import { snapshot } from "../../support/fixes.js";

const CASE = "import unittest\nclass Cart(unittest.TestCase):\n    def test_it(self):\n        pass\n";
const PYTHON = { Makefile: "test:\n\tpython -m unittest\n", "shop/__init__.py": "", "shop/cart_tests.py": CASE };
const JEST = {
  "package.json": JSON.stringify({ scripts: { test: "jest" } }),
  "src/tax.test.js": "test('tax', () => {});\n",
  "src/cart.tests.js": "test('cart', () => {});\n",
};

function outcome(root: string, file: string) {
  const change = testFileChange(workspaceAt(root), file);
  return change && ("refusal" in change ? change.refusal : [...change.creates, ...change.renames.map(([, to]) => to)]);
}

describe.each([
  {
    base: PYTHON,
    file: "shop/cart_tests.py",
    renamed: "shop/test_cart.py",
    namesakes: [
      "shop/cart_tests.json",
      "shop/cart_tests/rows.csv",
      "shop/cassettes/cart_tests/Cart.test_it.yaml",
      "shop/snapshots/snap_cart_tests.py",
      "shop/__snapshots__/cart_tests/test_it.raw",
      "expected/shop.cart_tests.Cart.test_it.approved.txt",
    ],
    naming: {
      "tox.ini": "[testenv:one]\ncommands = coverage report --include shop/cart_tests.py\n",
      "slow.txt": "shop.cart_tests.Cart\n",
      "MANIFEST.in": "exclude shop/cart_tests.py\n",
      ".env.ci": "ONLY=cart_tests\n",
      "README.md": "    python shop/cart_tests.py\n",
      "tools/run.js": "exec('python shop/cart_tests.py');\n",
    },
    matching: { ".coveragerc": "[run]\nomit = */*_tests.py\n" },
    commands: { "tasks.py": "import os\nos.system('cat shop/cart_tests.py | wc')\n" },
    selfNaming: ["Path(__file__).with_suffix('.db')", "os.path.splitext(os.path.abspath(__file__))"],
    harmless: {
      "shop/cart_tests.py": `${CASE}ROWS = os.path.basename(os.path.dirname(__file__) + "/cart_tests.csv")\n`,
      "shop/cart_tests.csv": "",
      "shop/cart.json": "",
      "docs/old/cart_tests.py": "",
      "CHANGELOG.md": "Added cart_tests.py.\n",
      ".coveragerc": "[run]\nomit = */*_tests.py, */test_*.py\n",
    },
  },
  {
    base: JEST,
    file: "src/cart.tests.js",
    renamed: "src/cart.test.js",
    namesakes: [
      "src/cart.tests.json",
      "src/cart.tests.js-snapshots/page.png",
      "src/__image_snapshots__/cart-tests-js-cart-1-snap.png",
      "src/snapshots/cart.tests.js.md",
      "snaps/src/cart.tests.js.snap",
    ],
    naming: { "ci.sh": "cp src/cart.tests.* out\n", CODEOWNERS: "src/cart.tests.js @ann\n" },
    matching: {
      "tsconfig.build.json": '{ "exclude": ["**/*.tests.js"] }',
      ".npmignore": "*.tests.js\n",
      "eslint.config.js": "module.exports = [{ files: ['src/**/*.tests.{js,ts}'] }];\n",
    },
    commands: { "smoke.js": "exec('node src/cart.tests.js --fast');\n" },
    selfNaming: ["__filename.replace('.js', '.db')", "path.basename(__filename)"],
    harmless: { ".npmignore": "*.test*.js\n", "src/cart.js": "", "src/cart.css": "" },
  },
])("the rename of $file", ({ base, file, renamed, namesakes, naming, matching, commands, selfNaming, harmless }) => {
  const given = (files) => outcome(makeProject({ ...base, ...files }), file);

  it("goes ahead beside what does not depend on its name", () => {
    expect(given(harmless)).toEqual([renamed]);
  });

  it.each(namesakes)("does not orphan %s", (other) => {
    expect(given({ [other]: "" })).toBe(`${other} may be found by its name`);
  });

  it.each(Object.entries(naming))("does not break %s", (other, text) => {
    expect(given({ [other]: text })).toBe(`${other} names it`);
  });

  it.each(Object.entries(matching))("does not escape a pattern in %s", (other, text) => {
    expect(given({ [other]: text })).toBe(`a pattern in ${other} would no longer match it`);
  });

  it.each(Object.entries(commands))("does not break a command in %s", (other, text) => {
    expect(given({ [other]: text })).toBe(`${other}:${text.split("\n").length - 1} may refer to it by its name`);
  });

  it.each(selfNaming)("does not change %s", (code) => {
    expect(given({ [file]: `${base[file]}${code}\n` })).toBe("it uses its own file name");
  });
});

describe("a new __init__.py", () => {
  const lending = snapshot(makeProject({}, "lending"));
  const USES_MODELS = `from .models import Book\n${CASE}`;

  it.each([
    {
      name: "beside manage.py",
      files: {
        ...Object.fromEntries(Object.entries(lending).map(([file, text]) => [`web/${file}`, text])),
        Makefile: "test:\n\tpython web/manage.py test\n",
        "web/books/test_cart.py": USES_MODELS,
      },
      lost: "web/books/test_cart.py",
      init: "web/__init__.py",
      works: "cd web && python manage.py test",
      refusal: "web is on sys.path, so web/__init__.py would give its modules a second name",
    },
    {
      name: "in one part of a namespace",
      files: {
        Makefile: "test:\n\tPYTHONPATH=lib python -m unittest\n",
        "acme/test_cart.py": CASE,
        "lib/acme/tax.py": "",
      },
      lost: "acme/test_cart.py",
      init: "acme/__init__.py",
      works: "PYTHONPATH=lib python -c 'import acme.tax'",
      refusal: "acme/__init__.py would hide the other parts of a namespace package",
    },
    {
      name: "above a test that imports its neighbour",
      files: { ...PYTHON, "checks/aid.py": "", "checks/test_cart.py": `import aid\n${CASE}` },
      lost: "checks/test_cart.py",
      init: "checks/__init__.py",
      works: "python -m unittest",
      refusal: "checks/test_cart.py imports from checks as if it were on sys.path",
    },
    {
      name: "above a package that another command names",
      files: {
        ...lending,
        Makefile: "test:\n\tpython manage.py test\n\tpython manage.py test checks/unit\n",
        "checks/test_cart.py": CASE,
        "checks/unit/__init__.py": "",
        "checks/unit/test_name.py": `assert __name__ == "unit.test_name"\n${CASE}`,
      },
      lost: "checks/test_cart.py",
      init: "checks/__init__.py",
      works: "python manage.py test checks/unit",
      refusal: "checks/__init__.py would change the module name of checks/unit/__init__.py",
    },
    {
      name: "among an app's migrations",
      files: { ...lending, "books/migrations/test_cart.py": CASE },
      lost: "books/migrations/test_cart.py",
      init: "books/migrations/__init__.py",
      works: "python manage.py migrate",
      refusal: "books/migrations/__init__.py would make Django look for migrations there",
    },
  ])("is not made $name, where it breaks a command", ({ files, lost, init, works, refusal }) => {
    const root = makeProject(files);
    expect(outcome(root, lost)).toBe(refusal);
    expect(run(root, works).status).toBe(0);
    writeFiles(root, { [init]: "" });
    expect(run(root, works).status).not.toBe(0);
  });

  it("is not advised for a folder on sys.path, and the advice that is given works", async () => {
    const root = makeProject({
      ...lending,
      "manage.py": `import sys\nsys.path.insert(0, "apps")\n${lending["manage.py"]}`,
      "apps/shop/__init__.py": "",
      "apps/shop/tests.py": `assert __name__ == "shop.tests"\n${CASE}`,
    });
    expect((await lint(root)).map(({ message }) => message)).toEqual([
      "`Cart` never runs: Django's test runner does not enter a folder without `__init__.py`. Name apps in the test command: it is on sys.path, so making it a package would give its modules a second name.",
    ]);
    expect(run(root, "python manage.py test apps").output).toMatch(/Ran 1 test.*\n\nOK\n/);
    writeFiles(root, { Makefile: "test:\n\tpython manage.py test . apps\n" });
    expect(await lint(root)).toEqual([]);
  });

  it("is made for a folder that holds a module of its own name", () => {
    const files = { "tests/aid.py": "", "tests/tests.py": `import tests.aid\n${CASE}` };
    const root = makeProject({ ...lending, ...files });
    expect(outcome(root, "tests/tests.py")).toEqual(["tests/__init__.py"]);
    writeFiles(root, { "tests/__init__.py": "" });
    expect(run(root, "python manage.py test").output).toMatch(/Ran 1 test.*\n\nOK\n/);
  });

  it("is made for a folder of apps that are already named through it", () => {
    const files = { "apps/shop/__init__.py": "", "apps/shop/tests.py": `import apps.shop\n${CASE}` };
    expect(outcome(makeProject({ ...lending, ...files }), "apps/shop/tests.py")).toEqual(["apps/__init__.py"]);
  });
});
