import { expect, test } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";
import { analyse, askPython, essenceOf } from "../../no-circular-import/python/support.js";

const warningsOf = (files) => analyse(makeProject(files)).warnings;
const packages = {
  "shop/__init__.py": "",
  "billing/__init__.py": "",
  "shop/money.py": "Money = 1",
  "billing/tax.py": "A = B = 1",
};

test("a cycle that loads from one side names the side that crashes", async () => {
  const files = {
    "main.py": "import b\nif __name__ == '__main__':\n    pass",
    "a.py": "import b\nX = 1",
    "b.py": "from a import X",
  };
  const root = makeProject(files);
  const real = askPython([{ root, files }])[root];
  expect([real["main.py"], real.b]).toEqual([null, null]);
  expect(analyse(root).warnings.map(essenceOf)).toEqual([essenceOf(real.a)]);
  expect(await lint(root)).toMatchObject([
    {
      messageId: "orderDependent",
      severity: 1,
      message: expect.stringMatching(/^If a is imported first, this crashes/),
    },
  ]);
});

test("a cycle that crashes from every side is one warning", () => {
  const files = {
    "a.py": "from b import B\nA = 1",
    "b.py": "from c import C\nB = 1",
    "c.py": "from a import A\nC = 1",
  };
  expect(warningsOf(files)).toMatchObject([{ messageId: "orderDependent", file: "a.py", start: "b" }]);
});

test("a crash under a module-level condition says so", () => {
  const files = { "a.py": "import os\nif os.environ.get('B'):\n    import b\nX = 1", "b.py": "from a import X" };
  expect(warningsOf(files)).toMatchObject([{ messageId: "orderDependent", start: "a", condition: " and a.py:3 runs" }]);
});

test("a safe tangle is one warning, at the import that brings the fewest names", () => {
  const files = {
    "a.py": "A = B = 1\nfrom b import C, D",
    "b.py": "C = D = 1\nfrom c import E",
    "c.py": "E = 1\nfrom a import A, B",
  };
  expect(warningsOf(files)).toMatchObject([
    {
      messageId: "moduleTangle",
      file: "b.py",
      line: 2,
      count: "3",
      trace: ["b.py:2 b imports c", "c.py:2 c imports a", "a.py:2 a imports b"],
    },
  ]);
});

test("a cycle through another package's __init__.py is cut outside it", () => {
  const files = { "p/__init__.py": "from p import a", "p/a.py": "import x", "p/b.py": "", "x.py": "import p.b" };
  expect(warningsOf(files)).toMatchObject([{ messageId: "moduleTangle", file: "p/a.py", cycle: "p.a → x → p → p.a" }]);
});

test("packages are tangled even when no module is in a cycle", () => {
  const files = {
    ...packages,
    "shop/cart.py": "from billing.tax import A, B",
    "billing/bill.py": "from shop.money import Money",
  };
  expect(warningsOf(files)).toMatchObject([
    { messageId: "packageTangle", file: "billing/bill.py", cycle: "billing → shop → billing", imports: "this import" },
  ]);
});

test.each([
  "billing/tests.py",
  "billing/tests/helpers.py",
  "billing/conftest.py",
  "billing/migrations/0001_initial.py",
])("%s does not tie packages together", (file) =>
  expect(warningsOf({ ...packages, "shop/cart.py": "import billing.tax", [file]: "import shop.money" })).toEqual([]),
);

test.each(
  Object.entries({
    TYPE_CHECKING: { "a.py": "import b", "b.py": "import typing\nif typing.TYPE_CHECKING:\n    import a" },
    "an uncalled function": { "a.py": "import b", "b.py": "def later():\n    import a" },
    "a main guard": { "a.py": "import b", "b.py": "if __name__ == '__main__':\n    import a" },
    "a branch of a function that may not run": {
      "a.py": "import b\nX = 1",
      "b.py": "import os\ndef load():\n    if os.environ.get('A'):\n        from a import X\nload()",
    },
    "a package's re-exports": {
      "p/__init__.py": "from .a import A\nfrom .b import B",
      "p/a.py": "import p\nA = 1",
      "p/b.py": "from p import A\nfrom . import a\nB = 1",
    },
  }),
)("no warning for %s", (_, files) => expect(warningsOf(files)).toEqual([]));
