import { describe, expect, it } from "vitest";
import { confirm, lostIn, makefile, site, testCase, testFunction } from "./scenario.js";

const SUITE = {
  "shop/__init__.py": "",
  "shop/cases.py": testCase(),
  "shop/test_a.py": testCase(),
  "tests/checks.py": testFunction(),
  "tests/test_b.py": testFunction(),
};
const BOTH = ["shop/cases.py", "tests/checks.py"];
const script = (...lines: string[]) => ({ "ci.sh": `${lines.join("\n")}\n` });
const setup = (keywords = "") => ({ "setup.py": `from setuptools import setup\nsetup(name="shop", ${keywords})\n` });
const launching = (call: string) => ({ ...script("python go.py"), "go.py": `import pytest\n${call}\n` });
const reportedIn = async (files: Record<string, string>) => Object.keys(await lostIn({ ...SUITE, ...files }));

describe("a command that is not known in full hides only what it could collect", () => {
  it.each([
    ["an option's value", script("pytest --splits $N --group ${G} --store-durations -k $K"), BOTH],
    ["the value of an option that is not known", script("pytest --region $REGION"), BOTH],
    ["a variable among the labels", script("pytest shop tests $MORE"), BOTH],
    ["a variable that may hold a file that is named", script("pytest $WHAT", "echo tests/checks.py"), [BOTH[0]]],
    ["a loop over a folder", script("pytest", "for file in tests/*.py; do pytest $file; done"), [BOTH[0]]],
    ["a list of files", script("pytest", "pytest $(cat chosen.txt)"), []],
    ["the name of a report", script('pytest -o junit_suite_name="$ENV tests"'), BOTH],
    ["another setting", script("pytest", "pytest -o python_files=$NAMES"), []],
    ["a config", script("pytest", "pytest -c $CONFIG"), []],
    ["a folder", script("pytest", "cd $PART && pytest"), BOTH],
    ["a stale label", script("pytest", "pytest tests/gone"), BOTH],
    ["nothing but a stale label", script("pytest gone"), []],
    ["a label of nose's", script("nosetests $PART"), BOTH],
    ["a stale label of nose's", script("nosetests shop tests gone"), BOTH],
    ["a launcher's arguments", launching("pytest.main(options().rest)"), BOTH],
    ["a launcher's arguments, and a module's name", launching('pytest.main(options("checks").rest)'), [BOTH[0]]],
    ["a launcher's list of files", launching('pytest.main(options(glob.glob("*/*")).rest)'), []],
    ["a launcher's config", launching('pytest.main(options("-c").rest)'), []],
    ["a runner that is not modelled", script("pytest", "trial shop"), [BOTH[1]]],
    ["a build that runs no test", script("pytest", "bazel build //..."), BOTH],
    ["a program that has nothing to do with tests", { ...script("pytest", "python fit.py test"), "fit.py": "" }, BOTH],
    ["setup.py test", { ...script("pytest", "python setup.py test"), ...setup() }, [BOTH[1]]],
    ["setup.py test, and a config", { ...script("python setup.py test"), ...setup(), "pytest.ini": "" }, [BOTH[1]]],
    ["nothing but setup.py test", { ...script("python setup.py test"), ...setup() }, []],
    ["a test_suite elsewhere", { "pytest.ini": "", ...setup('test_suite="tests"') }, BOTH],
    ["a test_suite that is a function", { "pytest.ini": "", ...setup('test_suite="shop.everything"') }, []],
    [
      "an alias of setup.py test",
      { ...script("pytest", "python setup.py test"), ...setup(), "setup.cfg": "[aliases]\ntest = pytest\n" },
      BOTH,
    ],
  ])("%s", async (_, files, reported) => {
    expect(await reportedIn(files)).toEqual(reported);
  });

  it.each([
    ["an option's value", ["python manage.py test shop --parallel $N"]],
    ["a label", ["python manage.py test $APP"]],
    ["a stale label", ["python manage.py test shop", "python manage.py test gone"]],
    ["a module for unittest", ["python manage.py test shop", "python -m unittest $MODULE"]],
  ])("Django, with %s", async (_, commands) => {
    const files = { "shop/cases.py": testCase(), "shop/more/test_a.py": testCase(), "shop/test_b.py": testCase() };
    expect(await lostIn({ ...site(), ...script(...commands), ...files })).toEqual({
      "shop/cases.py": ["fileName"],
      "shop/more/test_a.py": ["missingInit"],
    });
  });
});

describe("what stands between manage.py and the search", () => {
  const NOSE = 'TEST_RUNNER = "django_nose.NoseTestSuiteRunner"\n';
  const files = { "shop/cases.py": testCase(), "shop/more/test_a.py": testCase(), "shop/test_b.py": testCase() };
  const [NAME, INIT] = ["shop/cases.py", "shop/more/test_a.py"];
  const command = (body: string) => ({
    ...site(),
    "shop/management/commands/test.py": `from django.core.management.commands import test\nclass Command(test.Command):\n    def handle(self, *args, **options):\n        ${body}\n`,
  });
  const subclass = (method: string) => ({
    ...site('TEST_RUNNER = "shop.runner.Runner"'),
    "shop/runner.py": `import django_nose\nclass Runner(django_nose.NoseTestSuiteRunner):\n    def ${method}(self): pass\n`,
  });

  it.each([
    ["options in NOSE_ARGS", site(`${NOSE}NOSE_ARGS = ["--with-coverage", "--cover-package=shop"]`), [NAME, INIT]],
    ["a name in NOSE_ARGS", site(`${NOSE}NOSE_ARGS = ["--include=cases"]`), [INIT]],
    ["a computed option", site(`${NOSE}NOSE_ARGS = ["--cover-package=" + input()]`), [NAME, INIT]],
    ["a computed pattern", site(`${NOSE}NOSE_ARGS = ["--match=" + input()]`), []],
    ["a plugin of nose's", site(`${NOSE}NOSE_PLUGINS = ["acme.Finder"]`), []],
    ["a subclass of django-nose's runner", subclass("setup_databases"), [NAME, INIT]],
    ["one that starts nose its own way", subclass("run_suite"), []],
    ["a command that only prepares", command("prepare(); super().handle(*args, **options)"), [NAME, INIT]],
    ["a command that chooses", command('super().handle("shop.cases", **options)'), []],
  ])("%s", async (_, project, reported) => {
    const commands = script("python manage.py test shop --settings settings");
    expect(Object.keys(await lostIn({ ...project, ...commands, ...files }))).toEqual(reported);
  });

  it.each([
    ["excuses it", [], {}],
    ["does not where the collected files have one too", ["b", "c", "d"], { [INIT]: ["missingInit"] }],
  ])("a comment on how to run a file %s", async (_, others, lost) => {
    const paths = [INIT, ...others.map((name) => `shop/test_${name}.py`)];
    const commented = paths.map((path) => [path, `# python manage.py test ${path}\n${testCase()}`]);
    expect(await lostIn({ ...site(), ...Object.fromEntries(commented) })).toEqual(lost);
  });
});

describe("a launcher's folder", () => {
  const launcher = (...lines: string[]) => ({
    Makefile: makefile("python tools/check.py"),
    "tools/check.py": `import os, pathlib, subprocess\nAPP = pathlib.Path(__file__).parent.parent / "app"\n${lines.join("\n")}\n`,
    "app/cases.py": testCase(),
    "app/test_a.py": testCase(),
  });
  const UNITTEST = '["python", "-m", "unittest"]';
  const lost = { "app/cases.py": ["fileName"] };

  confirm("is given to the process", {
    command: "python tools/check.py",
    files: launcher(`subprocess.check_call(${UNITTEST}, cwd=str(APP))`),
    lost,
  });

  it.each([
    ["is changed to first", ["os.chdir(APP)", `subprocess.run(${UNITTEST})`, "os.chdir(input())"], lost],
    ["is chosen by a helper", ["def run(words):", "    subprocess.run(words, cwd=APP)", `run(${UNITTEST})`], lost],
    ["is not known", [`subprocess.run(${UNITTEST}, cwd=input())`], {}],
  ])("%s", async (_, lines, expected) => {
    expect(await lostIn(launcher(...lines))).toEqual(expected);
  });
});
