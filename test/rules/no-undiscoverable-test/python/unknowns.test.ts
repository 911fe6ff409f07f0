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
const reportedIn = async (files: Record<string, string>) => Object.keys(await lostIn({ ...SUITE, ...files }));

describe("a command that is not known in full hides only what it could collect", () => {
  it.each([
    ["an option's value", script("pytest --splits $N --group ${G} --store-durations -k $K"), BOTH],
    ["the value of an option that is not known", script("pytest --region $REGION"), BOTH],
    ["a variable among the labels", script("pytest shop tests $MORE"), BOTH],
    ["a variable that may hold a file that is named", script("pytest $WHAT", "echo tests/checks.py"), [BOTH[0]]],
    ["a loop over a folder", script("pytest", "for file in tests/*.py; do pytest $file; done"), [BOTH[0]]],
    ["a list of files", script("pytest", "pytest $(cat chosen.txt)"), []],
    ["a config", script("pytest", "pytest -c $CONFIG"), []],
    ["a folder", script("pytest", "cd $PART && pytest"), BOTH],
    ["a stale label", script("pytest", "pytest tests/gone"), BOTH],
    ["nothing but a stale label", script("pytest gone"), []],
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
