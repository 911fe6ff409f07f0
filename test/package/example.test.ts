import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { HERMETIC } from "../support/cli.js";
import { documented } from "../support/docs.js";
import { lint } from "../support/lint.js";
import { makeProject, run } from "../support/project.js";

const root = makeProject({}, "example");
const inDjango = (code: string) => run(root, `python manage.py shell -c '${code}'`).output;

it("has a form that queries on import", () => {
  expect(inDjango("import shop.forms")).toContain("no such table: shop_category");
});

it("has a module that hides the standard library's", () => {
  expect(inDjango("import csv; csv.writer")).toContain("has no attribute 'writer'");
});

it("has a cycle that crashes at start-up", () => {
  expect(run(root, "python manage.py check").output).toContain(
    "cannot import name 'FREE_SHIPPING_CENTS' from partially",
  );
});

it("has one test that gets no test database, and one that is never run", () => {
  const cured = makeProject({ "config/urls.py": "urlpatterns = []\n" }, "example");
  expect(run(cured, "python manage.py test").output).toMatch(/no such table: shop_product[^]*Ran 1 test /);
  fs.renameSync(path.join(cured, "shop/tests/models_tests.py"), path.join(cured, "shop/tests/test_models.py"));
  expect(run(cured, "python manage.py test").output).toMatch(/Ran 2 tests[^]*\nOK\n/);
});

it("gets one finding for each", async () => {
  expect((await lint(root)).map(({ file, ruleId }) => `${file} ${ruleId}`).sort()).toEqual([
    "csv.py hermetic/no-module-shadowing",
    "shop/forms.py hermetic/no-import-time-query",
    "shop/shipping.py hermetic/no-circular-import",
    "shop/tests/models_tests.py hermetic/no-undiscoverable-test",
    "shop/tests/test_catalog.py hermetic/no-db-in-unit-test",
  ]);
});

it("gets the report that the README shows", () => {
  const [, args, report] = /^\$ hermetic (.*)\n([^]*)/.exec(documented("$ hermetic check", "../README"));
  expect(run(root, `${HERMETIC} ${args}`, { NO_COLOR: "1" }).output).toBe(report);
});
