import { expect, it } from "vitest";
import { staticOrigin } from "../../src/project/static-files.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run, workspaceAt } from "../support/project.js";

const settingsWith = (lines: string) => `from pathlib import Path
BASE_DIR = Path(__file__).resolve().parent.parent
SECRET_KEY = "x"
INSTALLED_APPS = ["django.contrib.staticfiles", "django.contrib.contenttypes", "django.contrib.auth", "django.contrib.admin"]
STATIC_URL = "/static/"
${lines}
`;

const SITE = {
  "manage.py": `
    import os, sys
    from django.core.management import execute_from_command_line
    if __name__ == "__main__":
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
        execute_from_command_line(sys.argv)
    `,
  "config/__init__.py": "",
  "config/settings.py": settingsWith('STATIC_ROOT = BASE_DIR / "public"\nSTATICFILES_DIRS = [BASE_DIR / "ui"]'),
  "shop/__init__.py": "",
};

it.each([
  ["public/shop/cart.js", "collected", ""],
  ["shop/static/vendor/chart.js", "vendored", ""],
  ["shop/static/js/jquery-3.7.1.js", "vendored", ""],
  ["ui/slider.js", "vendored", "/* Slider v2.1, MIT license */\n"],
  ["shop/static/js/app.min.js", "built", ""],
  ["ui/main.3f9a1c2b.js", "built", ""],
  ["ui/app.js", "built", "go();\n//# sourceMappingURL=app.js.map\n"],
  ["shop/static/packed.js", "built", "go();".repeat(100)],
  ["shop/static/shop/cart.js", undefined, "// Copyright the shop\n"],
  ["ui/lib/format.js", undefined, ""],
  ["frontend/src/vendor/list.js", undefined, ""],
])("takes %s for %s", (file, origin, text) => {
  expect(staticOrigin(workspaceAt(makeProject({ ...SITE, [file]: text })), file)).toBe(origin);
});

it("keeps the project's own scripts if it collects into their folder, and those of a project without Django", () => {
  const settings = settingsWith('STATIC_ROOT = BASE_DIR / "shop/static"');
  const site = makeProject({ ...SITE, "config/settings.py": settings, "shop/static/cart.js": "" });
  expect(staticOrigin(workspaceAt(site), "shop/static/cart.js")).toBeUndefined();
  expect(staticOrigin(workspaceAt(makeProject({ "static/vendor/a.js": "" })), "static/vendor/a.js")).toBeUndefined();
});

it("lints none of what collectstatic writes, even where the settings do not say where", () => {
  const root = makeProject({
    ...SITE,
    "config/settings.py": settingsWith(
      'import os\nSTATIC_ROOT = os.environ["OUT"]\nSTATICFILES_DIRS = [BASE_DIR / "ui"]',
    ),
    "ui/cart.js": "",
    "eslint.config.mjs": configWith('{ ignores: ["**/*.py", "*.mjs"] },'),
  });
  expect(run(root, "python manage.py collectstatic --no-input", { OUT: "www" }).status).toBe(0);
  for (const command of [`${ESLINT} -f json .`, `${HERMETIC} check -f json`]) {
    expect(JSON.parse(run(root, command).stdout).map(({ filePath }) => filePath)).toEqual([`${root}/ui/cart.js`]);
  }
  expect(run(root, `${HERMETIC} explain www/cart.js`).stdout).toBe(
    `Workspace root: ${root}\n\nFile www/cart.js\n  Not linted: it is a collected static file.\n`,
  );
});
