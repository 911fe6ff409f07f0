// Cycles with a link that no import statement shows, or in a module whose names are not all known.
import { describe, expect, it } from "vitest";
import { makeProject, run } from "../../../support/project.js";
import { analyse } from "./support.js";

type Files = Record<string, string>;

function verdicts(files: Files, command: string) {
  const root = makeProject(files);
  const { errors, warnings } = analyse(root);
  const { status, output } = run(root, command);
  if (status !== 0) expect(output).toMatch(/circular import|Could not import|does not define/);
  const placed = ({ file, line, messageId }) => `${file}:${line} ${messageId}`;
  return { crashes: status !== 0, found: [...errors, ...warnings].map(placed) };
}

describe("a class that a setting names", () => {
  const SET_UP = `python -c "import manage, django; django.setup(); import urls"`;
  const site = (settings: string) => ({
    "manage.py": 'import os\nos.environ.setdefault("DJANGO_SETTINGS_MODULE", "settings")',
    "settings.py": `INSTALLED_APPS = ["shop"]\nROOT_URLCONF = "urls"\n${settings}`,
    "urls.py": "",
    "shop/__init__.py": "",
  });
  const rest = (setting: string, rules: string, views = "") => ({
    ...site(`REST_FRAMEWORK = {"DEFAULT_${setting}": ["shop.rules.Rule"]}`),
    "urls.py": "import shop.views",
    "shop/views.py": `from rest_framework.views import APIView\n${views}`,
    "shop/rules.py": `${rules}\nclass Rule: pass`,
  });
  const STORAGES = 'STORAGES = {"default": {"BACKEND": "shop.storage.Store"}}';
  const storage = {
    "shop/storage.py": "from shop.models import Paper\nclass Store: pass",
    "shop/models.py": `
      from django.core.files.storage import default_storage
      from django.db import models
      class Paper(models.Model):
          scan = models.FileField(storage=default_storage)
    `,
  };

  it.each<[string, Files, boolean, string[]]>([
    [
      "is in a module that needs APIView",
      rest("PERMISSION_CLASSES", "from rest_framework.views import APIView"),
      true,
      ["shop/rules.py:1 crash"],
    ],
    [
      "needs a name of the first view",
      rest("PERMISSION_CLASSES", "from shop.views import LIMIT", "LIMIT = 1"),
      true,
      ["shop/rules.py:1 crash"],
    ],
    [
      "needs only what REST framework has by then",
      rest("RENDERER_CLASSES", "from rest_framework.views import exception_handler"),
      false,
      [],
    ],
    ["is a storage that needs the models", { ...site(STORAGES), ...storage }, true, ["shop/storage.py:1 crash"]],
    [
      "is so only under other settings",
      { ...site(""), ...storage, "production_settings.py": `from settings import *\n${STORAGES}` },
      false,
      ["shop/models.py:3 orderDependent"],
    ],
  ])("%s", (_, files, crashes, found) => {
    expect(verdicts(files, SET_UP)).toEqual({ crashes, found });
  });
});

describe("a program", () => {
  const main = (imports: string) => ({ "main.py": `${imports}\nif __name__ == "__main__":\n    pass` });
  const lazy = {
    ...main("import kit.a"),
    "kit/__init__.py": `
      def __getattr__(name):
          if name == "B":
              from .b import B
              return B
          raise AttributeError(name)
    `,
    "kit/a.py": "from kit import B\nclass A: pass",
  };
  const starred = (name: string, definition: string) => ({
    ...main("import a"),
    "a.py": `from collections import *\nimport b\n${definition}: pass`,
    "b.py": `from a import ${name}`,
  });

  it.each<[string, Files, boolean, string[]]>([
    [
      "meets a cycle through __getattr__",
      { ...lazy, "kit/b.py": "from kit.a import A\nclass B: pass" },
      true,
      ["kit/b.py:1 crash"],
    ],
    ["meets none through __getattr__", { ...lazy, "kit/b.py": "class B: pass" }, false, []],
    ["misses a class behind a library's star import", starred("A", "class A"), true, ["b.py:1 crash"]],
    [
      "gets the library's class of that name",
      starred("Counter", "class Counter(Counter)"),
      false,
      ["b.py:1 moduleTangle"],
    ],
  ])("%s", (_, files, crashes, found) => {
    expect(verdicts(files, "python main.py")).toEqual({ crashes, found });
  });

  it("is imported back from a plain folder beside it", () => {
    const files = {
      "api/web.py": "from routes.users import router\napp = 1",
      "api/routes/users.py": "from web import app\nrouter = 1",
    };
    expect(verdicts(files, `cd api && python -c "import web"`)).toEqual({
      crashes: true,
      found: ["api/routes/users.py:1 orderDependent"],
    });
  });
});
