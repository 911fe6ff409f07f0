import { describe, expect, test } from "vitest";
import { importersOf } from "../../../src/project/python/importers.js";
import { pythonLayout } from "../../../src/project/python/layout.js";
import { programSigns } from "../../../src/project/python/programs.js";
import { makeProject, run, workspaceAt } from "../../support/project.js";

const empty = (paths: string) =>
  Object.fromEntries(
    paths
      .split(/\s+/)
      .filter(Boolean)
      .map((path) => [path, ""]),
  );
const layoutOf = (files, settings = {}) => pythonLayout(workspaceAt(makeProject(files), settings));
const names = (modules) => modules.map(({ name }) => name);
const manage = (settings: string) =>
  `import os, django\nos.environ.setdefault("DJANGO_SETTINGS_MODULE", "${settings}")\n`;

function target(layout, file: string, name: string, level = 0) {
  const { chain, found } = layout.resolve(file, level, name);
  return found ? chain.at(-1).path : "-";
}

test("resolves as CPython does", () => {
  const asked =
    "both twin plain plain.a split.a split.b json html time sqlparse csv front back deep.x.y both.nope".split(" ");
  const root = makeProject({
    ...empty(`
      app/both.py app/both/__init__.py app/twin.py app/twin/a.py app/plain/a.py app/split/a.py late/split/b.py
      app/json.py app/html/a.py app/time.py app/sqlparse/a.py late/csv.py early/front.py app/front.py late/back.py
      app/deep/__init__.py app/deep/x/y.py`),
    "requirements.txt": "sqlparse",
    "app/manage.py": `
      import importlib.util, os, sys
      from os.path import abspath, dirname as up, join
      from pathlib import Path
      ROOT = up(up(abspath(__file__)))
      sys.path[:0] = [f"{ROOT}/early"]
      sys.path.append(str(Path(__file__).resolve().parent.parent.joinpath("late")))
      for name in sys.argv[1:]:
          spec = importlib.util.find_spec(name)
          place = spec and (spec.origin or list(spec.submodule_search_locations)[0]) or ""
          print(os.path.relpath(place, ROOT) if place.startswith(ROOT) else "-")
    `,
  });
  const layout = pythonLayout(workspaceAt(root));
  const real = run(root, `python app/manage.py ${asked.join(" ")}`)
    .stdout.trim()
    .split("\n");
  expect(asked.map((name) => target(layout, "app/deep/x/y.py", name))).toEqual(real);
});

test("gives one object for each path, with its parents", () => {
  const layout = layoutOf(empty("a/__init__.py a/b/c.py a/b/fast.cpython-311-x86_64-linux-gnu.so a/d.py go.py"));
  const c = layout.moduleOf("a/b/c.py");
  const { chain } = layout.resolve("go.py", 0, "a.b.c");
  expect(names(chain)).toEqual(["a", "a.b", "a.b.c"]);
  [...layout.parentsOf(c), c].forEach((module, index) => expect(module).toBe(chain[index]));
  expect(names(layout.resolve("a/b/c.py", 2, "d").chain)).toEqual(["a", "a.d"]);
  expect(layout.resolve("a/b/c.py", 3, "go")).toEqual({ chain: [], found: false });
  expect(layout.submodule(chain[1], "fast")).toEqual({ name: "a.b.fast", path: expect.stringMatching(/\.so$/) });
});

test("puts a file's own folder on the path only when it would be there", () => {
  const layout = layoutOf({
    ...empty(
      "app/management/commands/csv.py app/management/commands/stripe.py tools/csv.py tests/helpers.py helpers.py tests/test_a.py pytest.ini",
    ),
    "manage.py": manage("settings"),
    "tools/go.py": "#!/usr/bin/env python\n",
  });
  expect(target(layout, "app/management/commands/csv.py", "csv")).toBe("-");
  expect(target(layout, "app/management/commands/csv.py", "stripe")).toBe("-");
  expect(target(layout, "tools/go.py", "csv")).toBe("tools/csv.py");
  expect(target(layout, "tests/test_a.py", "helpers")).toBe("tests/helpers.py");
});

test("keeps the projects of a repository apart, and lets them share libraries", () => {
  const layout = layoutOf({
    ...empty(
      "a/config/__init__.py a/config/dev.py b/config/__init__.py b/config/dev.py libs/x/src/acme/x/__init__.py libs/y/src/acme/y.py",
    ),
    "a/manage.py": manage("config.dev"),
    "a/requirements.txt": "acme-x",
    "b/manage.py": manage("config.dev"),
    "libs/x/pyproject.toml": '[project]\nname = "acme-x"\n[build-system]',
    "libs/y/setup.py": 'from setuptools import setup\nsetup(name="acme-y", package_dir={"": "src"})',
  });
  expect(layout.projectOf("b/manage.py").settingsModules).toMatchObject([
    { path: "b/config/dev.py", name: "config.dev" },
  ]);
  expect(target(layout, "a/manage.py", "config")).toBe("a/config/__init__.py");
  expect(target(layout, "a/manage.py", "acme.x")).toBe("libs/x/src/acme/x/__init__.py");
  expect(target(layout, "a/manage.py", "acme.y")).toBe("libs/y/src/acme/y.py");
});

test.each([
  ["a src layout", {}, "src/pkg/a.py", "pkg.a"],
  ["a src folder that is imported by name", { "go.py": "import src.pkg.a" }, "src/pkg/a.py", "src.pkg.a"],
  ["packaging config", { "setup.cfg": "[options]\npackage_dir =\n  =lib" }, "lib/pkg/a.py", "pkg.a"],
  ["pytest's pythonpath", { "pyproject.toml": '[tool.pytest.ini_options]\npythonpath = ["lib"]' }, "lib/a.py", "a"],
  ["PYTHONPATH", { Makefile: "x:\n\tPYTHONPATH=lib:$$PYTHONPATH pytest" }, "lib/a.py", "a"],
  ["a package's own imports", { "lib/pkg/__init__.py": "from pkg.a import x" }, "lib/pkg/a.py", "pkg.a"],
  ["a manage.py that names its folder", { "site/manage.py": manage("site.settings") }, "site/a.py", "site.a"],
  ["a folder that is no identifier", {}, "my-tools/pkg/a.py", "pkg.a"],
])("names modules from %s", (_, files, file, name) => {
  expect(layoutOf({ ...files, [file]: "" }).moduleOf(file).name).toBe(name);
});

describe("a project", () => {
  test("has the dependencies and versions that it declares, locks and installs", () => {
    const [project] = layoutOf({
      "pyproject.toml": `
        [project]
        name = "Own_Name"
        requires-python = ">=3.10,!=3.10.1"
        dependencies = ["Django>=4.2,<6", "a.B[x]~=1.4; os_name == 'nt'", "locked>=1"]
        scripts = { own = "own_name.cli:main" }
        [tool.poetry.group.dev.dependencies]
        poetic = { version = "^2.1" }
      `,
      "requirements/dev.txt": "-r ../base.txt\n-e git+https://example.com/x.git#egg=from_git\n-e .\n# no\n",
      "base.txt": "pinned==3.1.4 \\\n  --hash=sha256:0\n",
      "uv.lock": '[[package]]\nname = "locked"\nversion = "1.9"',
      ...empty(
        "env/pyvenv.cfg env/lib/python3.12/site-packages/django-5.1.2.dist-info/RECORD own_name/__init__.py own_name/cli.py",
      ),
    }).projects;
    const versions = Object.fromEntries(
      [...project.dependencies].map((name) => [name, project.versionOf(name)?.join(".")]),
    );
    expect(versions).toStrictEqual({
      django: "5.1.2",
      "a-b": "1.4",
      locked: "1.9",
      poetic: "2.1",
      pinned: "3.1.4",
      "from-git": undefined,
    });
    expect(project.pythonVersion).toEqual([3, 10]);
    expect(names([...project.topPackages, ...project.consoleScripts])).toEqual(["own_name", "own_name.cli"]);
  });

  test("with a manage.py is a library only if it is a published app", () => {
    const shipped = (classifiers: string, settings: string) => {
      const manifest = `[project]\nname = "shop"\nclassifiers = [${classifiers}]`;
      const files = { ...empty("shop/__init__.py shop/dev.py demo/dev.py"), "pyproject.toml": manifest };
      return names(layoutOf({ ...files, "manage.py": manage(settings) }).projects[0].topPackages);
    };
    expect(shipped('"Framework :: Django"', "demo.dev")).toEqual(["shop"]);
    expect(shipped('"Framework :: Django"', "shop.dev")).toEqual([]);
    expect(shipped("", "demo.dev")).toEqual([]);
  });

  test("lists its Django settings, best first", () => {
    const files = {
      ...empty("s/a.py s/b.py s/c.py s/d.py s/e.py"),
      "manage.py": manage("s.a"),
      "s/wsgi.py": 'import os\nNAME = "s."\nos.environ["DJANGO_SETTINGS_MODULE"] = NAME + "b"',
      "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = s.c",
      Makefile: "x:\n\t./manage.py test --settings=s.d\n\t./manage.py test --settings=s.missing",
    };
    expect(names(layoutOf(files).projects[0].settingsModules)).toEqual(["s.a", "s.b", "s.c", "s.d"]);
    const [project] = layoutOf(files, { djangoSettings: "s.e", djangoVersion: "4.2" }).projects;
    expect(project).toMatchObject({ usesDjango: true, manageScript: "manage.py", topPackages: [] });
    expect([project.settingsModules[0].name, project.versionOf("Django")]).toEqual(["s.e", [4, 2]]);
  });
});

test.each([
  [{ pythonRoots: ["nope"] }, 'pythonRoots has "nope"'],
  [{ djangoSettings: "no.pe" }, 'djangoSettings is "no.pe"'],
])("refuses the setting %j", (settings, message) => {
  expect(() => layoutOf({ "a.py": "" }, settings)).toThrow(`settings.hermetic.${message}`);
});

test("finds the signs of a program", () => {
  const guard = 'if __name__ == "__main__":\n    pass\n';
  const files = {
    Makefile: "x:\n\tpython -m pkg.run",
    "pkg/__init__.py": "",
    "pkg/run.py": guard,
    "pkg/demo.py": guard,
    "load.py": "import django\ndjango.setup()\n",
    "quiet.py": '"""if __name__ == "__main__": django.setup()"""',
    "cron/a.py": "",
  };
  const workspace = workspaceAt(makeProject(files), { entryPoints: ["cron/*"] });
  const signs = (file: string) => programSigns(workspace, file).map(({ sign, runAs }) => `${sign} ${runAs}`);
  expect(["pkg/run.py", "pkg/demo.py", "load.py", "quiet.py", "cron/a.py"].map(signs)).toEqual([
    ["command module", "mainGuard module"],
    ["mainGuard unknown"],
    ["djangoSetup path"],
    [],
    ["setting path"],
  ]);
});

test("finds a file's importers", () => {
  const workspace = workspaceAt(
    makeProject({
      ...empty("pkg/__init__.py pkg/a.py pkg/b.py"),
      "pkg/near.py": "from . import (\n    b,  # (first)\n    a,\n)\n",
      "late.py": "def f():\n    from pkg.a \\\n        import x\n",
      "other.py": "import a\n# import pkg.a\n",
    }),
  );
  expect(importersOf(workspace, "pkg/a.py")).toEqual(["late.py", "pkg/near.py"]);
  expect(importersOf(workspace, "pkg/__init__.py")).toEqual(["late.py", "pkg/near.py"]);
});
