import { expect, it } from "vitest";
import hermetic from "../../../../src/index.js";
import { SETTINGS, settingsWith } from "../../../support/django.js";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "prefer-fast-password-hasher";
const OWN = "site_config/testing.py";
const hashers = (name) => `PASSWORD_HASHERS = ["django.contrib.auth.hashers.${name}PasswordHasher"]`;
const tests = (body) => ({
  "books/tests/test_users.py": `from django.contrib.auth.models import User\nfrom django.test import TestCase\nclass Users(TestCase):\n    def test_it(self):\n        ${body}\n`,
});
const project = (files) =>
  makeProject({ ...tests(`print(User.objects.create_user("a", password="b").password)`), ...files }, "lending");
const check = (root) => lint(root, { rule, config: hermetic.configs.strict });
const own = (more) => ({
  [OWN]: `from .settings import *\n${more}\n`,
  "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.testing\n",
});

it("gives the tests, and only those, a hasher without a work factor", async () => {
  const root = project({});
  expect(run(root, "python manage.py test").stdout).toMatch(/^pbkdf2_sha256\$\d{6,}\$/m);
  const messages = await check(root);
  expect(messages).toMatchObject([{ file: SETTINGS, messageId: "slowHasher" }]);

  applySuggestion(root, messages[0]);
  expect(run(root, "python manage.py test").stdout).toMatch(/^md5\$/m);
  expect(
    run(root, `python -c "from site_config import settings as s; print(hasattr(s, 'PASSWORD_HASHERS'))"`).stdout,
  ).toBe("False\n");
  expect(await check(root)).toEqual([]);
});

// prettier-ignore
it.each([
  ["test settings that inherit Argon2", [OWN], { ...own(""), [SETTINGS]: settingsWith(hashers("Argon2")) }],
  ["pytest-django's administrator", [OWN], { ...own(""), "books/tests/test_users.py": "def test_it(admin_client):\n    pass\n" }],
  ["a user without a password", [], tests(`User.objects.create_user("a")`)],
  ["fast test settings", [], own(hashers("MD5"))],
  ["a runner that sets it", [], { "runner.py": `from django.conf import settings\nfrom django.test.runner import DiscoverRunner\nsettings.${hashers("MD5")}\n` }],
])("judges %s", async (_, expected, files) => {
  expect((await check(project(files))).map(({ file }) => file)).toEqual(expected);
});
