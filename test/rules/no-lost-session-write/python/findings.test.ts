import { expect, it } from "vitest";
import { classAt, failingClasses } from "../../../support/django.js";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";
import { applySuggestion } from "../../../support/suggestions.js";

const rule = "no-lost-session-write";
const S = "self.client.session";
const STORED = `s = ${S}; s["k"] = 0; s["d"] = {}; s.save()`;
const SEEN = `self.assertEqual(${S}.get("k"), 1)`;

const LOST = {
  Direct: `${S}["k"] = 1\n${SEEN}`,
  OtherCopySaved: `${S}["k"] = 1\n${S}["j"] = 2\n${S}.save()\n${SEEN}`,
  Updated: `${S}.update({"k": 1})\n${SEEN}`,
  Incremented: `${STORED}\n${S}["k"] += 1\n${SEEN}`,
  Nested: `${STORED}\n${S}["d"]["k"] = 1\nself.assertTrue(${S}["d"])`,
  Deleted: `${STORED}\ndel ${S}["k"]\nself.assertNotIn("k", ${S})`,
  InLoop: `for key in ["k"]:\n    ${S}[key] = 1\n${SEEN}`,
  Kept: `session = ${S}\nsession["k"] = 1\n${SEEN}`,
  KeptOtherSaved: `data = ${S}\ndata["k"] = 1\n${S}.save()\n${SEEN}`,
  SavedTooEarly: `session = ${S}\nsession.save()\nsession["k"] = 1\n${SEEN}`,
  OnlyMarked: `session = ${S}\nsession["k"] = 1\nsession.modified = True\n${SEEN}`,
  OwnClient: `browser = Client()\nbrowser.session["k"] = 1\nself.assertIn("k", browser.session)`,
};
const WORKING = {
  Saved: `session = ${S}\nsession["k"] = 1\nsession.save()\n${SEEN}`,
  SavedByHelper: `session = ${S}\nsession["k"] = 1\nstore(session)\n${SEEN}`,
  OnRequest: `request = RequestFactory().get("/")\nsession = ${S}\nsession["k"] = 1\nrequest.session = session\n${S}`,
  OnMock: `session = ${S}\nsession["k"] = 1\nassert Mock(session=session).session["k"]\n${S}`,
  UsedAlone: `session = ${S}\nsession["k"] = 1\nassert session["k"]`,
  Popped: `${STORED}\nself.assertEqual(${S}.pop("k"), 0)\n${S}`,
  ClearedWhenNew: `${S}.clear()\nassert "k" not in ${S}`,
  Flushed: `${STORED}\n${S}.flush()\nassert "k" not in ${S}`,
  OtherClient: `self.client = Mock(session={})\n${S}["k"] = 1\n${SEEN}`,
};

const testClass = ([name, body]) =>
  `class ${name}(TestCase):\n    def test_it(self):\n${body.replace(/^/gm, "        ")}\n`;

it("reports the changes that Django loses, and its suggestions keep them", async () => {
  const root = makeProject(
    {
      "books/tests/mixins.py": `class Chooser:\n    def choose(self):\n        ${S}["k"] = 1\n`,
      "books/tests/test_session.py": [
        "from unittest.mock import Mock\nfrom django.test import Client, RequestFactory, TestCase\nfrom .mixins import Chooser",
        "def store(session):\n    session.save()",
        ...Object.entries({ ...LOST, ...WORKING }).map(testClass),
        testClass(["Chooser2", `self.choose()\n${SEEN}`]).replace("(TestCase)", "(Chooser, TestCase)"),
      ].join("\n"),
    },
    "lending",
  );
  expect(failingClasses(root)).toEqual([...Object.keys(LOST), "Chooser2"].sort());
  const messages = await lint(root, { rule });
  expect(messages.map((message) => classAt(root, message))).toEqual(["Chooser", ...Object.keys(LOST)]);

  for (const message of messages.toReversed()) applySuggestion(root, message);
  expect(failingClasses(root)).toEqual([]);
  expect(await lint(root, { rule })).toEqual([]);
});

it("follows pytest's fixtures, properties and helpers that are given a copy", async () => {
  const root = makeProject(
    {
      "pytest.ini": "[pytest]\nDJANGO_SETTINGS_MODULE = site_config.settings\n",
      "conftest.py": `import pytest\n@pytest.fixture\ndef shopper(client):\n    client.session["k"] = 1\n    return client\n`,
      "test_shop.py": `
        from django.test import TestCase
        def put(session):
            session["k"] = 1
        def test_fixture(shopper, db):
            shopper.get("/")
        def test_admin(admin_client):
            admin_client.session["k"] = 1
        def test_helper(client, db):
            put(client.session)
            client.get("/")
        class Property(TestCase):
            @property
            def session(self):
                return self.client.session
            def test_it(self):
                self.session["k"] = 1
      `,
    },
    "lending",
  );
  const messages = await lint(root, { rule });
  expect(messages.map((it) => classAt(root, it))).toEqual(["shopper", "test_admin", "test_helper", "Property"]);
});
