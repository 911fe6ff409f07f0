import { describe, expect, it } from "vitest";
import { allPytestRuns, runnersCollecting } from "../../../../src/loading/python/test-runs/runs.js";
import { pytestRuns } from "../../../../src/runners/python/pytest/runs.js";
import { fnmatch } from "../../../../src/runners/python/names.js";
import { makeProject, run, workspaceAt } from "../../../support/project.js";
import { confirm, findings, lostIn, makefile, site, testCase, testFunction } from "./scenario.js";

const stray = { "shop/__init__.py": "", "shop/cases.py": testCase() };
const reported = { "shop/cases.py": ["fileName"] };

describe("what is not known", () => {
  it.each([
    ["no runner", {}],
    ["an unknown argument", { Makefile: makefile("pytest $$(cat chosen.txt)") }],
    ["a label that is not there", { ...site(), Makefile: makefile("python manage.py test generated") }],
    ["a runner that is not modelled", { "pytest.ini": "", Makefile: makefile("pytest", "trial shop") }],
    ["a library's TEST_RUNNER", site('TEST_RUNNER = "elsewhere.Runner"')],
    ["a project's own test command", { ...site(), "shop/management/commands/test.py": "" }],
    ["a broken config", { "pytest.toml": "[pytest" }],
    ["a computed collect_ignore", { "pytest.ini": "", "conftest.py": "import os\ncollect_ignore = os.listdir()\n" }],
    [
      "a launcher that builds its own suite",
      {
        Makefile: makefile("pytest", "python all.py"),
        "all.py": "import unittest, sys\nunittest.TestLoader().loadTestsFromNames(sys.stdin)\n",
      },
    ],
  ])("is silent with %s", async (_, files) => {
    expect(await lostIn({ ...stray, ...files })).toEqual({});
  });

  it("still reports a duplicate, which no runner can collect", async () => {
    const files = {
      Makefile: makefile("trial shop"),
      "shop/cases.py": `${testCase()}    def test_it(self):\n        RUNS\n`,
    };
    expect(await lostIn(files)).toEqual({ "shop/cases.py": ["duplicate"] });
  });
});

it.each([
  ["the same", "", "assert total == 2", false, {}],
  ["longer", "", "assert total == 2\n    assert total > 0", false, {}],
  ["the same, under strict", "", "assert total == 2", true, { "test_cart.py": ["duplicate"] }],
  ["different", "", "assert total > 0", false, { "test_cart.py": ["duplicate"] }],
  ["skipped", "@pytest.mark.skip\n", "assert total == 2", false, { "test_cart.py": ["duplicate"] }],
])("reports a replaced test only if a check is lost: the second is %s", async (_, decorator, checks, strict, lost) => {
  const test = (body) => `def test_total():\n    total = 2\n    ${body}\n`;
  const text = `import pytest\n${test("assert total == 2")}${decorator}${test(checks)}`;
  expect(await lostIn({ "pytest.ini": "", "test_cart.py": text }, { strict })).toEqual(lost);
});

describe("which runs count", () => {
  it.each([
    ["a dependency", { "requirements.txt": "pytest\n" }],
    [
      "a noxfile",
      {
        "noxfile.py": `import nox\ndef tests(session):\n    session.install("pytest")\n    session.run("pytest", *session.posargs)\n`,
      },
    ],
    ["an Invoke task", { "tasks.py": `from invoke import task\n@task\ndef test(c):\n    c.run("pytest -q")\n` }],
    ["a plugin's option", { Makefile: makefile("pytest --splitting-algorithm fast") }],
    [
      "a launcher that discovers",
      {
        "runtests.py": `import os, unittest\nunittest.TextTestRunner().run(unittest.TestLoader().discover(os.path.dirname(__file__)))\n`,
      },
    ],
  ])("finds the runner from %s", async (_, files) => {
    expect(await lostIn({ ...stray, ...files })).toEqual(reported);
  });

  it.each(["main", "TestProgram"])("sees that a program runs its own tests with unittest.%s", async (name) => {
    const files = { Makefile: makefile("pytest", "python cases.py"), "cases.py": `${testCase()}unittest.${name}()\n` };
    expect(await lostIn(files)).toEqual({});
  });

  it("lets testCommands replace the project's commands", async () => {
    const files = { ...stray, Makefile: makefile("pytest shop/cases.py") };
    expect(await lostIn(files)).toEqual({});
    expect(await lostIn(files, { testCommands: ["pytest"] })).toEqual(reported);
  });

  it("takes a command that names a small part of a big suite for a spot check", async () => {
    const suite = (size: number) =>
      Object.fromEntries(Array.from({ length: size }, (_, n) => [`unit/test_${n}.py`, testFunction()]));
    const files = { Makefile: makefile("pytest smoke"), "smoke/test_up.py": testFunction() };
    expect(await lostIn({ ...files, ...suite(1) })).toEqual({ "unit/test_0.py": ["outside"] });
    expect(await lostIn({ ...files, ...suite(20), ...stray })).toEqual(reported);
  });

  it("judges each project of a repository by its own runner", async () => {
    const manifest = (name: string, dependency = "") => `[project]\nname = "${name}"\ndependencies = [${dependency}]\n`;
    const files = {
      ".git/HEAD": "",
      Makefile: makefile("cd a && pytest"),
      "a/pyproject.toml": manifest("a"),
      "a/tests.py": testCase(),
      "b/pyproject.toml": manifest("b", '"nose2"'),
      "b/tests.py": testCase(),
      "c/pyproject.toml": manifest("c"),
      "c/cases.py": testCase(),
    };
    expect(await lostIn(files)).toEqual({ "a/tests.py": ["fileName"] });
  });

  it("tells a project's own tests from samples and build output", async () => {
    const files = {
      ...site(),
      "build/lib/shop/tests.py": testCase(),
      "docs/tutorial/tests.py": testCase(),
      "mail_templates/__init__.py": "",
      "mail_templates/tests/test_a.py": testCase(),
      "shop/tests/smoke.py": "def test_starts():\n    print()\n",
      "shop/tests/tools.py": "def test_cart():\n    return []\n",
      "shop/tenant_test.py": testCase("TenantTests").replaceAll("unittest", "tenants"),
    };
    expect(await lostIn(files)).toEqual({
      "mail_templates/tests/test_a.py": ["missingInit"],
      "shop/tests/smoke.py": ["fileNameAndInit"],
      "shop/tenant_test.py": ["fileName"],
    });
  });

  it("warns that a new package would hide its namesake module", async () => {
    const files = { ...site(), "shop/tests.py": testCase(), "shop/tests/test_a.py": testCase() };
    expect(await lostIn(files)).toEqual({ "shop/tests/test_a.py": ["initHidesModule"] });
  });

  it("reports a file at the name of its first test", async () => {
    const root = makeProject({ "pytest.ini": "", "tests/conftest.py": "\n\ndef test_it():\n    assert 1\n" });
    expect((await findings(root)).messages).toMatchObject([
      { messageId: "notMovable", line: 3, column: 5, endLine: 3, endColumn: 12 },
    ]);
  });
});

describe("what other rules are told", () => {
  it("describes a pytest run", () => {
    const root = makeProject({
      Makefile: makefile("pytest -p no:django --import-mode importlib --ds=ci t"),
      "pytest.ini": "[pytest]\nusefixtures = db\npython_classes = *Suite\nDJANGO_SETTINGS_MODULE = dev\n",
      "conftest.py": "",
      "t/deep/conftest.py": "",
      "t/deep/test_a.py": "",
      "other/conftest.py": "",
      "other/test_b.py": "",
    });
    const [only, ...others] = pytestRuns(workspaceAt(root));
    expect(others).toEqual([]);
    expect(only).toMatchObject({
      source: "Makefile",
      rootDirectory: ".",
      importMode: "importlib",
      files: new Set(["t/deep/test_a.py"]),
      conftests: ["conftest.py", "t/deep/conftest.py"],
      plugins: ["no:django"],
      usefixtures: ["db"],
      djangoSettings: "ci",
    });
    expect(["CartSuite", "TestCart"].map(only.isTestClass)).toEqual([true, false]);
  });

  it("includes the pytest that a TEST_RUNNER starts", () => {
    const workspace = workspaceAt(
      makeProject({ ...site('TEST_RUNNER = "pytest_django.runner.TestRunner"'), "shop/a_test.py": "" }),
    );
    expect(runnersCollecting(workspace, "shop/a_test.py")).toEqual(["pytest"]);
    expect(allPytestRuns(workspace).map(({ files }) => [...files])).toEqual([["shop/a_test.py"]]);
  });
});

it("matches names as Python's fnmatch does", () => {
  const patterns = ["*.py", "t?st*", "[!t]*", "[a-c]_*", "[]]*", "a[", "{arch}", "a+(b)", "*/x/*", "[^a]*", "[z-a]*"];
  const names = ["test.py", ".py", "a/x/b.py", "b_1", "]", "a[", "{arch}", "a+(b)", "^", "Test.PY"];
  const root = makeProject({
    "match.py": `import fnmatch, json\nprint(json.dumps([fnmatch.filter(${JSON.stringify(names)}, p) for p in ${JSON.stringify(patterns)}]))`,
  });
  expect(patterns.map((pattern) => names.filter(fnmatch(pattern)))).toEqual(
    JSON.parse(run(root, "python match.py").stdout),
  );
});

describe("a folder that only a runner outside CI collects", () => {
  const project = (...steps: string[]) => ({
    ".github/workflows/ci.yml": `jobs:\n  test:\n    steps:\n${steps.map((step) => `      - run: ${step}\n`).join("")}`,
    Makefile: makefile("pytest"),
    "tests/__init__.py": "",
    "tests/test_a.py": testCase(),
    "tests/views/test_b.py": testCase(),
    "tests/e2e/test_c.py": testCase(),
  });

  confirm("is lost", {
    command: "python -m unittest",
    files: project("python -m unittest"),
    lost: { "tests/views/test_b.py": ["notInCi"] },
    deliberate: ["tests/e2e/test_c.py"],
    says: ["never runs in CI: .github/workflows/ci.yml starts unittest"],
  });

  it("is not lost if CI may start that runner too", async () => {
    expect(await lostIn(project("python -m unittest", "make test"))).toEqual({});
  });
});

it("takes a test's import of pytest for the runner, where nothing else names one", async () => {
  const files = { "tests/test_a.py": `import pytest\n${testFunction()}`, "tests/b_tests.py": testFunction() };
  expect(await lostIn(files)).toEqual({ "tests/b_tests.py": ["fileName"] });
});
