import { spawn } from "node:child_process";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { failingClasses, SETTINGS, settingsWith } from "../../../support/django.js";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-shared-cache-in-test";
const BACKENDS = "django.core.cache.backends";
const TESTS = "books/tests/test_cache.py";
const OWN = "site_config/testing.py";

const caches = (backend, location) =>
  `CACHES = {"default": {"BACKEND": "${BACKENDS}.${backend}", "LOCATION": ${location}}}`;
const tests = (body, decorator = "") => ({
  [TESTS]: `from django.core.cache import cache, caches\nfrom django.test import SimpleTestCase, override_settings\n${decorator}\nclass Prices(SimpleTestCase):\n    def test_it(self):\n        ${body}\n`,
});
const settings = (more) => ({ [SETTINGS]: settingsWith(`import os, sys\n${more}`) });
const REDIS = caches("redis.RedisCache", `os.environ.get("REDIS_URL", "unix://redis.sock")`);
const project = (files) => makeProject({ ...settings(REDIS), ...tests("cache.clear()"), ...files }, "lending");

async function expectHarmAndCure(root) {
  const application = (code) =>
    run(root, `python -c "from django.core.cache import cache; print(${code})"`, {
      DJANGO_SETTINGS_MODULE: "site_config.settings",
    }).stdout.trim();
  expect(application("cache.get_or_set('price', 7)")).toBe("7");
  expect(failingClasses(root)).toEqual([]);
  expect(application("cache.get_or_set('price', 8)")).toBe("8");

  const messages = await lint(root, { rule });
  expect(messages).toMatchObject([{ file: SETTINGS, messageId: "clears" }]);
  applySuggestion(root, messages[0]);
  expect(failingClasses(root)).toEqual([]);
  expect(application("cache.get('price')")).toBe("8");
  expect(await lint(root, { rule })).toEqual([]);
}

const hasRedis = run(repository, "command -v redis-server").status === 0;

it.skipIf(!hasRedis)("loses the application's entries in Redis, until the suggestion is taken", async () => {
  const root = project(settings(caches("redis.RedisCache", `"unix://" + os.path.abspath("redis.sock")`)));
  const options = ["--port", "0", "--unixsocket", path.join(root, "redis.sock"), "--save", ""];
  const server = spawn("redis-server", options, { cwd: root });
  onTestFinished(() => void server.kill());
  await new Promise((resolve, reject) => {
    server.stdout.on("data", (text) => /ready to accept/i.test(text) && resolve(undefined));
    server.on("exit", (status) => reject(new Error(`redis-server ended with ${status}`)));
  });
  await expectHarmAndCure(root);
});

it.skipIf(hasRedis)("loses the application's entries in files, until the suggestion is taken", async () => {
  await expectHarmAndCure(project(settings(caches("filebased.FileBasedCache", `os.path.abspath("cache")`))));
});

const own = (more) => ({
  [OWN]: `from .settings import *\n${more}\n`,
  Makefile: "test:\n\tpython manage.py test --settings=site_config.testing\n",
});
const PYTEST = { "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\n" };
const PREFIX = `CACHES["default"]["KEY_PREFIX"] = "test"`;

// prettier-ignore
it.each([
  ["a write in the code under test", SETTINGS, "writes", { ...tests("from books.prices import keep; keep()"), "books/prices.py": "from django.core.cache import cache\ndef keep():\n    cache.set('a', 1)\n" }],
  ["an automatic fixture", SETTINGS, "clears", { ...PYTEST, ...tests("pass"), "conftest.py": "import pytest\nfrom django.core.cache import caches\n@pytest.fixture(autouse=True)\ndef fresh():\n    yield\n    for each in caches.all():\n        each.clear()\n" }],
  ["test settings that inherit it", OWN, "clears", own("DEBUG = False")],
  ["a prefix, which clear() ignores", OWN, "clears", own(PREFIX)],
  ["a URL's default", SETTINGS, "clears", settings(`import environ\nenv = environ.Env()\nCACHES = {"default": env.cache(default="redis://cache/1")}`)],
])("reports %s", async (_, file, messageId, files) => {
  expect(await lint(project(files), { rule })).toMatchObject([{ file, messageId }]);
});

// prettier-ignore
it.each([
  ["a read", tests("cache.get('a')")],
  ["a write under a prefix", { ...own(PREFIX), ...tests("cache.set('a', 1)") }],
  ["an override", tests("cache.clear()", "@override_settings(CACHES={})")],
  ["another location", own(`CACHES["default"]["LOCATION"] += "?db=2"`)],
  ["a location that asks about tests", settings(`DB = 2 if "test" in sys.argv else 1\n${caches("redis.RedisCache", 'f"{os.environ[\'HOST\']}/{DB}"')}`)],
  ["a variable that the command sets", { Makefile: "test:\n\tREDIS_URL=unix://other.sock python manage.py test\n" }],
  ["a configuration that the command chooses", { Makefile: "test:\n\tSHOP_CONFIG=testing python manage.py test\n" }],
  ["a hook that replaces it", { ...PYTEST, "conftest.py": "from django.conf import settings\ndef pytest_configure():\n    settings.CACHES = {}\n" }],
])("is silent about %s", async (_, files) => {
  expect(await lint(project(files), { rule })).toEqual([]);
});
