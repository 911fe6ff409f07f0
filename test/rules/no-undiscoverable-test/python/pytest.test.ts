import { describe } from "vitest";
import { confirm, makefile, testCase, testFunction } from "./scenario.js";

describe("pytest", () => {
  confirm("passes over files, classes and functions", {
    command: "pytest",
    files: {
      "pytest.ini": "[pytest]\ntestpaths = tests apps/*/tests\naddopts = -q --ignore=tests/old\n",
      "apps/a/tests/test_a.py": testFunction(),
      "apps/a/test_stray.py": testFunction(),
      "tests/conftest.py": `import pytest\ncollect_ignore = ["manual.py"]\n@pytest.fixture\ndef test_cart():\n    assert True\n`,
      "tests/manual.py": testFunction(),
      "tests/old/cases.py": testFunction(),
      "tests/build/test_wheel.py": testFunction(),
      "tests/orders.py": testFunction() + testFunction("test_more"),
      "tests/shared.py": testFunction("test_shared"),
      "tests/test_off.py": "class TestOff:\n    __test__ = False\n    def test_it(self):\n        RUNS\n",
      "tests/test_b.py": `
        from dataclasses import dataclass
        from shared import test_shared
        def tets_typo(test_cart):
            RUNS
        class CartTests:
            def test_it(self):
                RUNS
        class TestMade:
            def __init__(self): pass
            def test_it(self):
                RUNS
        @dataclass
        class TestData:
            def test_it(self):
                RUNS
        class Off:
            __test__ = False
        class TestHeir(Off):
            def test_it(self):
                RUNS
        class TestOuter:
            class TestInner:
                def test_it(self):
                    RUNS
      `,
    },
    lost: {
      "apps/a/test_stray.py": ["outside"],
      "tests/build/test_wheel.py": ["skippedFolder"],
      "tests/orders.py": ["fileName"],
      "tests/test_b.py": ["misspelt", "className", "hasConstructor", "hasConstructor", "switchedOff"],
    },
    deliberate: ["tests/manual.py", "tests/old/cases.py", "tests/test_off.py"],
    cures: [
      ["pytest.ini", "apps/*/tests", "apps\nnorecursedirs = .*"],
      ["tests/test_b.py", "@dataclass\n", ""],
    ],
    says: ["pytest looks only in `testpaths = tests apps/*/tests` (in pytest.ini)"],
  });

  confirm("cannot import a name with a dot, and would collect the tests of a mixin", {
    command: "pytest --continue-on-collection-errors || true",
    files: {
      "pytest.ini": "[pytest]\n",
      "tests/test_cart.v2.py": testFunction(),
      "tests/audit.py": testCase("AuditMixinTests"),
      "tests/dates.py": testCase("TestDateMixin"),
      "tests/shipped.py": testCase("LoginTestMixin"),
    },
    lost: { "tests/test_cart.v2.py": ["fileName"], "tests/audit.py": ["fileName"], "tests/dates.py": ["fileName"] },
    deliberate: ["tests/shipped.py"],
    says: ["and have no other dot in their names"],
  });

  const ini = (section: string, name: string) => `[${section}]\npython_files = ${name}_*.py\n`;
  const toml = (table: string, name: string) => `[${table}]\npython_files = ["${name}_*.py"]\n`;
  for (const [title, [command, configs]] of Object.entries({
    "pytest.toml over pytest.ini": [
      "pytest",
      { "pytest.toml": toml("pytest", "won"), "pytest.ini": ini("pytest", "lost") },
    ],
    "[tool.pytest] over tox.ini": [
      "pytest",
      { "pyproject.toml": toml("tool.pytest", "won"), "tox.ini": ini("pytest", "lost") },
    ],
    "the config nearest its argument": [
      "pytest t",
      { "t/setup.cfg": ini("tool:pytest", "won"), "pytest.ini": ini("pytest", "lost") },
    ],
    "-o over its config": [
      "pytest -o python_files=won_*.py",
      { "pyproject.toml": toml("tool.pytest.ini_options", "lost") },
    ],
  })) {
    confirm(`prefers ${title}`, {
      command: "make test",
      files: { ...configs, Makefile: makefile(command), "t/won_a.py": testFunction(), "t/lost_b.py": testFunction() },
      lost: { "t/lost_b.py": ["fileName"] },
    });
  }

  confirm("applies custom names to everything but a TestCase", {
    command: "python run_tests.py",
    files: {
      "run_tests.py": `import sys\nfrom pytest import main\nsys.exit(main(["-c", "ci.ini"] + sys.argv[1:]))\n`,
      "ci.ini": "[pytest]\npython_functions = should_\n",
      "test_a.py": `${testCase()}${testFunction("should_add")}${testFunction()}class TestB:\n    def test_too(self):\n        RUNS\n`,
    },
    lost: { "test_a.py": ["functionName", "functionName"] },
  });

  confirm("does not take a class for a base because a namesake is one", {
    command: "pytest",
    files: {
      "requirements.txt": "pytest\n",
      "tests/carts.py": testCase("Totals"),
      "tests/test_orders.py": `${testCase("Totals")}class Refunds(Totals):\n    pass\n`,
    },
    lost: { "tests/carts.py": ["fileName"] },
  });

  const namesClasses = `
    import pytest
    def pytest_pycollect_makeitem(collector, name):
        if name.endswith("Checks"):
            return pytest.Class.from_parent(collector, name=name)
  `;
  const checks = "class CartChecks:\n    def test_it(self):\n        RUNS\n";
  confirm("defers to hooks that a conftest takes with a star import", {
    command: "pytest",
    files: {
      "requirements.txt": "pytest\n",
      "known/conftest.py": "from naming import *\n",
      "known/naming.py": namesClasses,
      "known/test_known.py": checks,
      "made/conftest.py": "import sys, naming\nsys.modules['plugin'] = naming\nfrom plugin import *\n",
      "made/test_made.py": checks,
      "plain/conftest.py": "from stock import *\n",
      "plain/stock.py": "SIZE = 1\n",
      "plain/test_plain.py": checks,
    },
    lost: { "plain/test_plain.py": ["className"] },
  });

  confirm("defers to a conftest that collects files itself, but only below it", {
    command: "pytest",
    files: {
      "requirements.txt": "pytest\n",
      "flows/conftest.py": `
        import pytest
        def pytest_collect_file(file_path, parent):
            if file_path.name.startswith("flow"):
                return pytest.Module.from_parent(parent, path=file_path)
      `,
      "flows/flow_a.py": testFunction(),
      "tests/flow_b.py": testFunction(),
    },
    lost: { "tests/flow_b.py": ["fileName"] },
  });
});
