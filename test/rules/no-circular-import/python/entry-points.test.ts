import { describe, expect, test } from "vitest";
import { makeProject, run } from "../../../support/project.js";
import { analyse } from "./support.js";

/** `orders` crashes if it is imported before `invoices`. */
const lopsided = (prefix) => ({
  [`${prefix}/orders.py`]: `import ${prefix}.invoices\nclass Order: pass`,
  [`${prefix}/invoices.py`]: `from ${prefix}.orders import Order`,
});
const BAD = "import shop.orders\n";
const GOOD = "import shop.invoices\n";

function expectAgreement(files, command, start) {
  const root = makeProject(files);
  const { status, output } = run(root, command);
  const { errors, warnings } = analyse(root);
  if (start) {
    expect(output).toContain("cannot import name 'Order' from partially initialized module 'shop.orders'");
    expect(errors).toMatchObject([{ file: "shop/invoices.py", start: expect.stringContaining(start) }]);
  } else {
    expect(status, output).toBe(0);
    expect(errors).toEqual([]);
    expect(warnings).toContainEqual(expect.objectContaining({ cycle: expect.stringContaining("shop.orders") }));
  }
}

describe("Django", () => {
  const settings = ({ apps = ["shop", "blog"], extra = "" } = {}) => ({
    "config/settings.py": `SECRET_KEY = "k"\nROOT_URLCONF = "config.urls"\nINSTALLED_APPS = ${JSON.stringify(apps)}\n${extra}`,
  });
  const project = {
    "manage.py": `
      import os, sys
      if __name__ == "__main__":
          os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
          from django.core.management import execute_from_command_line
          execute_from_command_line(sys.argv)`,
    "config/__init__.py": "",
    "config/urls.py": "urlpatterns = []",
    "shop/__init__.py": "",
    "blog/__init__.py": "",
    ...settings(),
    ...lopsided("shop"),
  };
  const ready = (code) =>
    `from django.apps import AppConfig\nclass Shop(AppConfig):\n    name = "shop"\n    def ready(self):\n        ${code}`;
  const withAdmin = (admin) =>
    settings({ apps: ["django.contrib.contenttypes", "django.contrib.auth", admin, "shop", "blog"] });
  const program = `import os, django\nos.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"\ndjango.setup()\n${BAD}`;
  const SET_UP = "python manage.py version";
  const CHECK = "python manage.py check";

  test.each([
    ["models, in the order of the apps", { "shop/models.py": BAD, "blog/models.py": GOOD }, SET_UP, "Django"],
    [
      "the same models the other way round",
      { "shop/models.py": BAD, "blog/models.py": GOOD, ...settings({ apps: ["blog", "shop"] }) },
      SET_UP,
    ],
    ["every apps module before any models", { "shop/models.py": BAD, "blog/apps.py": GOOD }, SET_UP],
    [
      "what ready() imports from a setting",
      {
        ...settings({ extra: "HOOKS = ['shop.orders.Order']" }),
        "shop/apps.py": ready(
          "from django.conf import settings as s; from django.utils.module_loading import import_string; [import_string(p) for p in s.HOOKS]",
        ),
      },
      SET_UP,
      "Django",
    ],
    ["ready()", { "shop/apps.py": ready(BAD) }, SET_UP, "Django"],
    [
      "admin before a later app's ready()",
      { ...withAdmin("django.contrib.admin"), "shop/apps.py": ready(GOOD), "blog/admin.py": BAD },
      SET_UP,
      "Django",
    ],
    [
      "admin without autodiscovery",
      { ...withAdmin("django.contrib.admin.apps.SimpleAdminConfig"), "blog/admin.py": BAD },
      SET_UP,
    ],
    [
      "an included URLconf",
      {
        "config/urls.py": "from django.urls import include, path\nurlpatterns = [path('', include('blog.urls'))]",
        "blog/urls.py": BAD,
      },
      CHECK,
      "URLconf",
    ],
    ["a URLconf after the models", { "config/urls.py": `${BAD}urlpatterns = []`, "blog/models.py": GOOD }, CHECK],
    [
      "middleware",
      { ...settings({ extra: "MIDDLEWARE = ['blog.middleware.log']" }), "blog/middleware.py": BAD },
      "python manage.py shell -c 'from django.core.wsgi import get_wsgi_application as get; get()'",
      "middleware",
    ],
    ["a management command", { "blog/management/commands/mail.py": BAD }, "python manage.py mail", "mail"],
    [
      "a template tag library",
      {
        ...settings({ extra: "TEMPLATES = [{'BACKEND': 'django.template.backends.django.DjangoTemplates'}]" }),
        "blog/templatetags/__init__.py": "",
        "blog/templatetags/prices.py": BAD,
      },
      CHECK,
      "template",
    ],
    ["a test module", { "blog/tests.py": BAD }, "python manage.py test -v2", "blog/tests.py"],
    [
      "a test module after the models",
      {
        "blog/tests.py": `${BAD}import unittest\nclass T(unittest.TestCase):\n    def test(self): pass`,
        "shop/models.py": GOOD,
      },
      "python manage.py test",
    ],
    [
      "a test module with a main guard, which cannot run without Django",
      {
        "blog/tests.py": `from django.test import SimpleTestCase\n${BAD}class T(SimpleTestCase):\n    def test(self): pass\nif __name__ == "__main__":\n    pass`,
        "shop/models.py": GOOD,
      },
      "python manage.py test",
    ],
    [
      "a program that does not use Django",
      { "job.py": `#!/usr/bin/env python\n${BAD}`, "shop/models.py": GOOD },
      "python job.py",
      "job.py",
    ],
    ["a program after django.setup()", { "seed.py": program, "shop/models.py": GOOD }, "python seed.py"],
  ])("%s", (_, files, command, start = undefined) => expectAgreement({ ...project, ...files }, command, start));

  test("apps inside one package are tangled with each other, but not through the root URLconf", () => {
    const root = makeProject({
      "manage.py": project["manage.py"],
      ...settings({ apps: ["apps.shop", "apps.blog"] }),
      "config/__init__.py": "",
      "config/urls.py": "import apps.shop.views",
      "config/queue.py": "",
      "apps/__init__.py": "",
      "apps/shop/__init__.py": "",
      "apps/shop/views.py": "import config.queue\nfrom apps.blog.models import Post, Tag",
      "apps/shop/models.py": "Order = 1",
      "apps/blog/__init__.py": "",
      "apps/blog/models.py": "from apps.shop.models import Order\nPost = Tag = 1",
    });
    expect(analyse(root).warnings).toMatchObject([
      { messageId: "packageTangle", count: "2", cycle: "apps.blog → apps.shop → apps.blog" },
    ]);
  });
});

describe("other projects", () => {
  const project = { "shop/__init__.py": "", ...lopsided("shop") };
  const manifest = '[project]\nname = "shop"\nversion = "1"\n';
  const tests = { "pytest.ini": "[pytest]\npythonpath = .", "tests/test_shop.py": `${BAD}def test_it(): pass` };
  const PYTEST = "pytest -q -p no:django -p no:cacheprovider";

  test.each([
    [
      "a library's top package",
      { "pyproject.toml": manifest, "shop/__init__.py": BAD },
      "python -c 'import shop'",
      "shop",
    ],
    ["a library's submodule is no entry point", { "pyproject.toml": manifest }, "python -c 'import shop'"],
    [
      "a console script",
      {
        "pyproject.toml": `${manifest}[project.scripts]\nsell = "shop.cli:main"`,
        "shop/cli.py": `${BAD}def main(): pass`,
      },
      "python -c 'from shop.cli import main'",
      "shop.cli",
    ],
    ["python -m", { "shop/__main__.py": BAD }, "python -m shop", "shop"],
    ["python -m, after the package", { "shop/__main__.py": BAD, "shop/__init__.py": GOOD }, "python -m shop"],
    ["a test module", tests, PYTEST, "tests/test_shop.py"],
    ["a test module after its conftest", { ...tests, "conftest.py": GOOD }, PYTEST],
    [
      "a test module that begins like one that loads",
      {
        ...tests,
        "shop/money.py": "def later():\n    import shop.invoices",
        "shop/__init__.py": "import shop.money\nshop.money.later",
        "tests/test_fine.py": `import shop.money\n${GOOD}${BAD}def test_it(): pass`,
      },
      `${PYTEST} tests/test_shop.py`,
      "tests/test_shop.py",
    ],
    ["a test module after a plugin", { ...tests, "conftest.py": "pytest_plugins = ['shop.invoices']" }, PYTEST],
    ["a conftest", { ...tests, "tests/conftest.py": BAD }, PYTEST, "tests/conftest.py"],
  ])("%s", (_, files, command, start = undefined) => expectAgreement({ ...project, ...files }, command, start));

  test("settings.hermetic.entryPoints", () => {
    const root = makeProject({ ...project, "job.py": BAD });
    expect(analyse(root).errors).toEqual([]);
    expect(analyse(root, { entryPoints: ["job.py"] }).errors).toMatchObject([{ start: "Running job.py" }]);
  });
});
