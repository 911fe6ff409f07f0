import { describe } from "vitest";
import { confirm, makefile, site, testCase, testFunction } from "./scenario.js";

const command = "python manage.py test";
const runner = (body: string) => ({
  ...site('TEST_RUNNER = "runner.Runner"'),
  "runner.py": `from django.test.runner import DiscoverRunner\nclass Runner(DiscoverRunner):\n${body}\n`,
  "shop/test_usual.py": testCase(),
  "shop/cart_spec.py": testCase(),
});

describe("Django's runner", () => {
  confirm("skips names, folders and styles that it does not know", {
    command,
    files: {
      ...site(),
      "shop/tests.py": testCase(),
      "shop/cart_test.py": testCase() + testCase("More"),
      "shop/test-pay.py": testCase(),
      "shop/api/test_a.py": testCase(),
      "shop/web/deep/views.py": testCase(),
      "shop/test_style.py": `${testFunction()}${testFunction("test_more")}`,
      "shop/test_base.py": "class TestBare:\n    def test_it(self):\n        RUNS\n",
      "shop/more/__init__.py": "from .starred import *\nfrom . import alone\nfrom .half import Cases as Renamed\n",
      "shop/more/starred.py": testCase("Starred"),
      "shop/more/alone.py": testCase(),
      "shop/more/half.py": testCase() + testCase("Forgotten"),
      "shop/mixins.py": "class Checks:\n    def test_shared(self):\n        RUNS\n",
      "shop/test_mixed.py":
        "from unittest import TestCase\nfrom .mixins import Checks\nclass A(Checks, TestCase): pass\n",
      "shop/probe.py": "def test_link(url):\n    assert url\ndef ping():\n    test_link('x')\n",
    },
    lost: {
      "shop/cart_test.py": ["fileName"],
      "shop/test-pay.py": ["fileName"],
      "shop/api/test_a.py": ["missingInit"],
      "shop/web/deep/views.py": ["fileNameAndInit"],
      "shop/test_style.py": ["plainFunction"],
      "shop/test_base.py": ["notTestCase"],
      "shop/more/alone.py": ["fileName"],
      "shop/more/half.py": ["fileName"],
    },
    cures: [
      ["shop/test_style.py", "def test_more():", "class More(TestCase):\n  def test_more(self):"],
      ["shop/more/__init__.py", /from \. import alone[^]*/, ""],
    ],
    says: [
      "Django's test runner loads only files that match `test*.py` (the default pattern). Rename this file to `test_cart.py`.",
      "create shop/web/__init__.py and shop/web/deep/__init__.py",
    ],
  });

  confirm("follows the Makefile's labels and pattern, although a pytest.ini exists", {
    command: "make test",
    files: {
      ...site(),
      Makefile: makefile(`${command} --parallel 1 shop loose blog.checks -p "*_check.py"`),
      "pytest.ini": "",
      "shop/a_check.py": testCase(),
      "shop/test_b.py": testCase(),
      "loose/c_check.py": testCase(),
      "blog/__init__.py": "",
      "blog/checks/__init__.py": testCase(),
      "blog/checks/d_check.py": testCase(),
      "wiki/e_check.py": testCase(),
    },
    lost: {
      "shop/test_b.py": ["fileName"],
      "blog/checks/d_check.py": ["stoppedAbove"],
      "wiki/e_check.py": ["outside"],
    },
    cures: [["Makefile", "blog.checks", "blog wiki"]],
    says: ["`*_check.py` (`--pattern` in Makefile)", "`shop loose blog.checks` (named in Makefile)"],
  });

  for (const [how, body] of Object.entries({
    "an attribute": `    def __init__(self, **options):\n        super().__init__(**options)\n        self.pattern = "*_spec.py"`,
    "a keyword": `    def __init__(self, *args, **kwargs):\n        kwargs["pattern"] = "*_spec.py"\n        super(Runner, self).__init__(*args, **kwargs)`,
    "the parser": `    @classmethod\n    def add_arguments(cls, parser):\n        super().add_arguments(parser)\n        parser.set_defaults(pattern="*_spec.py")`,
  })) {
    confirm(`takes a pattern that TEST_RUNNER sets through ${how}`, {
      command,
      files: runner(body),
      lost: { "shop/test_usual.py": ["fileName"] },
      says: ["`*_spec.py` (set by `TEST_RUNNER` runner.Runner)"],
    });
  }

  confirm("ignores a class attribute that the constructor overwrites, and takes default labels", {
    command,
    files: {
      ...runner(
        `    pattern = "*_spec.py"\n    def build_suite(self, labels=None, **kw):\n        return super().build_suite(labels or ["shop", "loose"], **kw)`,
      ),
      "loose/test_a.py": testCase(),
    },
    lost: { "shop/cart_spec.py": ["fileName"] },
  });

  confirm("says nothing of files when TEST_RUNNER computes its labels", {
    command,
    files: runner(
      `    def run_tests(self, labels, **kw):\n        import glob\n        return super().run_tests([p[:-3].replace("/", ".") for p in glob.glob("shop/*.py")])`,
    ),
    lost: {},
  });

  confirm("uses pytest's rules when TEST_RUNNER hands over", {
    command,
    files: {
      ...site('TEST_RUNNER = "runner.Runner"'),
      "runner.py": `
        class Runner:
            def __init__(self, verbosity=1, **options):
                self.verbosity = verbosity
            def run_tests(self, labels):
                import pytest
                argv = []
                if self.verbosity == 0:
                    argv.append("--quiet")
                argv.extend(labels)
                return pytest.main(argv)
      `,
      "shop/tests.py": testCase(),
      "shop/loose/cart_test.py": testFunction(),
    },
    lost: { "shop/tests.py": ["fileName"] },
    says: ["pytest loads only"],
  });

  for (const [how, launch] of Object.entries({
    execute_from_command_line: `options, rest = argparse.ArgumentParser().parse_known_args()\nmanagement.execute_from_command_line([sys.argv[0], "test", "shop"] + rest)`,
    call_command: `management.call_command("test", *(sys.argv[1:] or ["shop"]))`,
    get_runner: `def main(*labels):\n    if not labels:\n        labels = ["shop"]\n    utils.get_runner(settings)().run_tests(labels)\nmain(*sys.argv[1:])`,
  })) {
    confirm(`reads a launcher that uses ${how}`, {
      command: "python runtests.py",
      files: {
        "runtests.py": `import argparse, sys, django\nfrom django.conf import settings\nfrom django.core import management\nfrom django.test import utils\nsettings.configure()\ndjango.setup()\n${launch}\n`,
        "tox.ini": "[testenv]\ncommands = python runtests.py {posargs}\n",
        "shop/test_a.py": testCase(),
        "shop/more/test_b.py": testCase(),
      },
      lost: { "shop/more/test_b.py": ["missingInit"] },
    });
  }
});
