/** Python code that looks faulty and harms nobody, each beside its nearest kin that does. */
import { describe, expect, it } from "vitest";
import { lint } from "../support/lint.js";
import { makeProject, run } from "../support/project.js";

const found = async (root, settings = {}) =>
  (await lint(root, { settings })).map(({ file, messageId }) => `${file} ${messageId ?? "parse"}`);
const CASE = "import unittest\nclass Checks(unittest.TestCase):\n    def test_it(self):\n        pass\n";

describe("code that was put aside", () => {
  const BROKEN = "from .gone import RATE\n";
  const shop = (files) => makeProject({ "shop/__init__.py": "", "shop/cart.py": "", ...files });
  const inPackage = (folder) => ({ [`${folder}/__init__.py`]: "", [`${folder}/cart.py`]: BROKEN });

  it.each(["shop_backup", "shop_old2", "old_shop", "shop/archive"])("is silent in %s", async (folder) => {
    const root = shop(inPackage(folder));
    expect(await found(root)).toEqual([]);
    expect(await found(root, { strict: true })).toEqual([`${folder}/cart.py missingModule`]);
  });

  it.each(["cart_old", "old_cart", "cart.bak", "cart - Copy", "cart (1)"])("is silent in %s.py", async (name) => {
    expect(await found(shop({ [`shop/${name}.py`]: BROKEN }))).toEqual([]);
    expect(await found(shop({ [`shop/${name}.py`]: "def total(:\n" }))).toEqual([]);
  });

  it("hides no library", async () => {
    const scripts = (folder) => ({
      [`${folder}/random.py`]: "",
      [`${folder}/go.py`]: "#!/usr/bin/python\nimport random\n",
    });
    expect(await found(shop({ ...scripts("old"), ...scripts("jobs") }))).toEqual(["jobs/random.py hidesLibrary"]);
  });

  it.each([
    ["an import", { ...inPackage("shop/archive"), "go.py": "import shop.archive\n" }, "shop/archive/cart.py"],
    ["a setting", { ...inPackage("shop/archive"), "conf.py": 'APPS = ["shop.archive"]\n' }, "shop/archive/cart.py"],
    ["having no original", { "shop/db_backup.py": BROKEN }, "shop/db_backup.py"],
  ])("is told from a feature by %s", async (_, files, file) => {
    expect(await found(shop(files))).toEqual([`${file} missingModule`]);
  });
});

it("skips a file with a blank to fill in", async () => {
  const project = (value) => makeProject({ "keys.py": `KEY = ${value}\n`, "main.py": "import keys\n" });
  expect(await found(project("<your_api_key>"))).toEqual([]);
  expect(await found(project("< limit"))).toEqual(["keys.py parse"]);
});

it("skips notes that nothing loads", async () => {
  const notes = "Set up\npip install -r requirements.txt\n";
  expect(await found(makeProject({ "notes.py": notes }))).toEqual([]);
  expect(await found(makeProject({ "notes.py": notes, "main.py": "import notes\n" }))).toEqual(["notes.py parse"]);
});

it("reports a hollow module beside its package only if an import misses it", async () => {
  const files = { "views.py": '"""Views."""\nfrom os import sep\n', "views/__init__.py": "" };
  expect(await found(makeProject(files))).toEqual([]);
  const root = makeProject({ ...files, "go.py": "from views import sep\n" });
  expect(run(root, "python go.py").output).toContain("cannot import name");
  expect(await found(root)).toEqual(["views.py hiddenByPackage"]);
});

it.each([
  ["from profile.cards import SIZE\n", 0, []],
  ["import profile.cards\nimport profile\nprofile.cards.SIZE\n", 0, []],
  ["from profile import Profile\n", 1, ["profile/__init__.py hidesLibrary"]],
])("reports an app with a seldom-used name only if an import wants the library: %j", async (text, status, expected) => {
  const root = makeProject(
    { "profile/__init__.py": "", "profile/cards.py": "SIZE = 1\n", "books/cards.py": text },
    "lending",
  );
  expect(run(root, "python manage.py shell -c 'import books.cards'")).toMatchObject({ status });
  expect(await found(root)).toEqual(expected);
});

it("takes a class that another module puts into a suite for one that runs", async () => {
  const files = { "pytest.ini": "", "shop/__init__.py": "", "shop/live_tests.py": CASE };
  expect(await found(makeProject(files))).toEqual(["shop/live_tests.py fileName"]);
  const page = `
    import unittest
    from shop.live_tests import Checks
    def health():
        return unittest.TestLoader().loadTestsFromTestCase(Checks).run(unittest.TestResult())
  `;
  const root = makeProject({ ...files, "shop/pages.py": page });
  expect(run(root, "python -c 'import shop.pages; print(shop.pages.health())'").output).toContain("run=1");
  expect(await found(root)).toEqual([]);
});

it("leaves a reusable app's tests.py to the site that installs it, unless pytest is configured", async () => {
  const files = { "requirements.txt": "django\npytest\n", "shop/__init__.py": "", "shop/tests.py": CASE };
  expect(await found(makeProject(files))).toEqual([]);
  expect(await found(makeProject({ ...files, "pytest.ini": "" }))).toEqual(["shop/tests.py fileName"]);
});

it.each([
  ['discover("books")', []],
  ['discover("books", pattern="test_*.py")', []],
  ["loadTestsFromTestCase(Checks)", []],
  ['discover("books", pattern="check_*.py")', ["books/tests/__init__.py deadSuite"]],
])("reports an old suite() only if it may add something: %s", async (call, expected) => {
  const text = `${CASE}def suite():\n    return unittest.TestLoader().${call}\n`;
  const root = makeProject({ "books/tests/__init__.py": text }, "lending");
  expect(run(root, "python manage.py test").output).toContain("Ran 1 test");
  expect(await found(root)).toEqual(expected);
});

it.each([
  [":memory:", []],
  ["real.db", ["test_commit.py unittest"]],
])("lets a test connect to a database that it configures in memory: %s", async (name, expected) => {
  const text = `
    import unittest
    import django
    from django.conf import settings
    from django.db import transaction
    settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "${name}"}})
    django.setup()
    class Commits(unittest.TestCase):
        def test_it(self):
            with transaction.atomic():
                pass
  `;
  const root = makeProject({ "test_commit.py": text });
  expect(run(root, "python -m unittest && ls").output.includes("real.db")).toBe(expected.length > 0);
  expect(await found(root)).toEqual(expected);
});
