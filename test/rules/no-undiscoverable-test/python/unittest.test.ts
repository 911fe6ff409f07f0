import { describe } from "vitest";
import { confirm, makefile, testCase, testFunction } from "./scenario.js";

describe("unittest", () => {
  confirm("obeys load_tests, and a module that is run directly", {
    command: "make test",
    files: {
      Makefile: makefile("python -m unittest discover -s suite -t .", "python smoke.py"),
      "smoke.py": `${testCase()}if __name__ == "__main__":\n    unittest.main()\n`,
      "suite/__init__.py": "",
      "suite/footer.py": `${testCase()}if __name__ == "__main__":\n    unittest.main()\n`,
      "suite/test_picks.py": `${testCase()}${testCase("Left")}def load_tests(loader, tests, pattern):\n    return loader.loadTestsFromTestCase(Cases)\n`,
      "suite/test_adds.py": `${testCase()}def load_tests(loader, tests, pattern):\n    for name in ["one"]:\n        tests.addTests(loader.loadTestsFromName(f"suite.{name}"))\n    return tests\n`,
      "suite/one.py": testCase(),
      "suite/specs/__init__.py": `
        import os
        def load_tests(loader, tests, pattern):
            return loader.discover(os.path.dirname(__file__), pattern="*_spec.py")
      `,
      "suite/specs/a_spec.py": testCase(),
      "suite/specs/test_b.py": testCase(),
    },
    lost: {
      "suite/footer.py": ["fileName"],
      "suite/test_picks.py": ["notChosen"],
      "suite/specs/test_b.py": ["fileName"],
    },
    cures: [["suite/test_picks.py", "loader.loadTestsFromTestCase(Cases)", "tests"]],
    says: ["`*_spec.py` (through `load_tests` in suite/specs/__init__.py)"],
  });

  confirm("finds lost methods, and leaves helpers alone", {
    command: "make test",
    files: {
      Makefile: makefile("python -m unittest"),
      "test_lost.py": `
        import unittest
        class Cart(unittest.TestCase):
            def test_total(self):
                RUNS
            def test_total(self):
                RUNS
            def test_total(self):
                RUNS
            def tst_empty(self):
                RUNS
            def keeps_its_items(self):
                RUNS
            def test_outer(self):
                RUNS
                def test_inner(self):
                    RUNS
            class Inner(unittest.TestCase):
                def test_it(self):
                    RUNS
        class Twice(unittest.TestCase):
            def test_first(self):
                RUNS
        class Twice(unittest.TestCase):
            def test_second(self):
                RUNS
      `,
      "bases.py": `
        import unittest
        class Flow(unittest.TestCase):
            def test_flow(self):
                self.final_state_holds()
            def spare_assertion(self):
                assert True
      `,
      "test_helpers.py": `
        import sys, unittest
        import bases
        class Orders(bases.Flow):
            def setUp(self):
                RUNS
            def final_state_holds(self):
                RUNS
            def used_by_a_subclass(self):
                RUNS
            def step_one(self):
                RUNS
            def test_steps(self):
                for step in ["one"]:
                    getattr(self, f"step_{step}")()
                def test_callback():
                    RUNS
                test_callback()
            def has_status(self, status):
                assert status
            def check_totals(self):
                assert True
            def _test_later(self):
                assert True
            def log_in(self):
                assert True
            def fresh_order(self):
                assert True
                return 1
            if sys.platform == "none":
                def test_platform(self):
                    assert False
            else:
                def test_platform(self):
                    RUNS
        class Wrapped(unittest.TestCase):
            def test_it(self):
                RUNS
        class Wrapped(Wrapped):
            pass
      `,
      "test_sub.py":
        "import test_helpers\nclass Sub(test_helpers.Orders):\n    def test_it(self):\n        self.used_by_a_subclass()\n",
    },
    lost: { "test_lost.py": ["duplicate", "duplicate", "misspelt", "uncalled", "nested", "nestedClass", "duplicate"] },
  });

  confirm("counts a package that gathers its modules by computed names", {
    command: "make test",
    files: {
      Makefile: makefile("python -m unittest"),
      "suite/__init__.py": `
        import importlib, pkgutil
        for found in pkgutil.iter_modules(__path__):
            globals().update(vars(importlib.import_module(f"suite.{found.name}")))
      `,
      "suite/cart.py": testCase(),
    },
    lost: {},
  });
});

describe("nose2", () => {
  confirm("reads its own config files only", {
    command: "nose2",
    files: {
      "unittest.cfg": "[unittest]\ntest-file-pattern = check*.py\n",
      "setup.cfg": "[unittest]\ntest-file-pattern = test*.py\n",
      "my_tests/check_a.py": testFunction(),
      "my_tests/test_b.py": testCase(),
      "src/check_c.py": testCase(),
      "other/check_d.py": testCase(),
      "check_e.py": "class CartTests:\n    def test_it(self):\n        RUNS\ndef test_needs(cart):\n    RUNS\n",
    },
    lost: {
      "my_tests/test_b.py": ["fileName"],
      "other/check_d.py": ["missingInit"],
      "check_e.py": ["className", "parameters"],
    },
    cures: [["check_e.py", "(cart)", "()"]],
    says: ["`test-file-pattern = check*.py` (in unittest.cfg)"],
  });
});

describe("nose", () => {
  confirm("matches folders, files and names with one expression", {
    command: "nosetests",
    files: {
      "setup.cfg": "[nosetests]\nexclude = slow\n",
      "unit_tests/cart_test.py": testCase("Cases", "total_test"),
      "unit_tests/test_slow.py": testCase(),
      "unit_tests/orders.py": testFunction(),
      "other/test_d.py": testCase(),
      "tests/__init__.py": testFunction(),
    },
    lost: { "unit_tests/orders.py": ["fileName"], "other/test_d.py": ["missingInit"] },
    deliberate: ["unit_tests/test_slow.py"],
  });
});
