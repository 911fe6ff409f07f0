import { expect, it } from "vitest";
import { holding, loadersIn } from "../support.js";

const GUARD = 'if __name__ == "__main__":\n    print(1)\n';

it("tells programs, tests and modules apart, each with its evidence", () => {
  expect(
    loadersIn({
      "requirements.txt": "django\npytest\n",
      Makefile: "fill:\n\tpython fill.py\n",
      ...holding("", "shop/__init__.py shop/models.py shop/prices.py shop/tax.py tests/conftest.py tests/test_tax.py"),
      ...holding(GUARD, "guarded.py shop/guarded.py"),
      ...holding("print(1)\n", "loose.py vendor/six/__init__.py"),
      "fill.py": "import shop.tax\n",
    }),
  ).toEqual({
    "fill.py": "program stated command",
    "guarded.py": "program conventional mainGuard",
    "loose.py": "program conventional content",
    "shop/__init__.py": "imported stated import",
    "shop/guarded.py": "program assumed mainGuard, imported conventional package",
    "shop/models.py": "imported conventional tool",
    "shop/prices.py": "imported conventional package",
    "shop/tax.py": "imported stated import",
    "tests/conftest.py": "testSetup conventional runner",
    "tests/test_tax.py": "test conventional runner",
    "vendor/six/__init__.py": "data assumed name, imported conventional package",
  });
});
