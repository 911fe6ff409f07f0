import { expect, it } from "vitest";
import { withoutLossyEdits } from "../../../src/checks/shared/comments.js";
import { withTidyRemoval } from "../../../src/eslint/directive-removal.js";
import { accept, read } from "../../support/fixes.js";
import { lint } from "../../support/lint.js";
import { dedent, makeProject, run, workspaceAt } from "../../support/project.js";

it("carries an import's comments past the barrel", async () => {
  const root = makeProject({
    "package.json": '{ "type": "module", "main": "index.js" }',
    "index.js": ["* from './button.js'", "* from './widget.js'", "* as sizes from './sizes.js'"]
      .map((what) => `export ${what};\n`)
      .join(""),
    "widget.js": "export class Widget {}\nexport const GAP = 1;\n",
    "sizes.js": "export const SMALL = 1;\n",
    "button.js": `
      import /* first */ {
        // above
        Widget, // beside
        /* before */ GAP /* after */,
        sizes, // a namespace
        // last
      } from './index.js'; // outside
      export class Button extends Widget { size = sizes.SMALL + GAP; }
    `,
  });
  expect(run(root, "node index.js").status).toBe(1);
  expect(await lint(root, { fix: true })).toEqual([]);
  expect(read(root, "button.js")).toBe(
    dedent(`
      import {
        /* first */
        // above
        Widget, // beside
        /* before */
        GAP, /* after */
      } from './widget.js';
      // a namespace
      // last
      import * as sizes from './sizes.js'; // outside
      export class Button extends Widget { size = sizes.SMALL + GAP; }
    `),
  );
  expect(run(root, "node index.js")).toMatchObject({ status: 0, output: "" });
});

it("keeps the comments of a method that a suggestion removes", async () => {
  const settings = read(makeProject({}, "lending"), "site_config/settings.py");
  const root = makeProject(
    {
      "site_config/settings.py": `${settings}DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "real"}}\nTEST_RUNNER = "site_config.runner.Fast"\n`,
      "books/tests/test_desk.py":
        "from django.test import TestCase\nfrom books import desk\nclass A(TestCase):\n    def test_it(self):\n        desk.stock()\n",
      "site_config/runner.py": `
        from django.test.runner import DiscoverRunner
        class Fast(DiscoverRunner):
            def setup_databases(self, **kwargs):  # slow
                # on CI
                pass
            def teardown_databases(self, *args, **kwargs):
                # nothing to undo
                pass  # at all
      `,
    },
    "lending",
  );
  accept(root, (await lint(root, { rule: "no-unsafe-test-runner" }))[0]);
  expect(read(root, "site_config/runner.py").split(":\n")[1]).toBe(
    "    # slow\n    # on CI\n    pass\n    # nothing to undo\n    # at all\n",
  );
  expect(run(root, "python manage.py test").status).toBe(0);
});

it.each([
  ["a.py", "f(1,  # why\n  '# not one')", "g(1)  # why", "g(1, '# not one')"],
  ["a.ts", "import { a /* why */ } from 'http://a';", "/* why */ import { a } from 'b';", "import { a } from 'b';"],
])("withholds an edit to %s that would lose a comment", (file, text, keeping, losing) => {
  const workspace = workspaceAt(makeProject({ [file]: text }));
  const span = { start: 0, end: text.length };
  const [kept, lost] = [keeping, losing].map((it) => ({ messageId: "m", edits: [{ ...span, text: it }] }));
  const finding = { messageId: "m", data: {}, span, fix: lost.edits, suggestions: [lost, kept] };
  expect(withoutLossyEdits(workspace, file, finding)).toEqual({ ...finding, fix: undefined, suggestions: [kept] });
});

it.each([
  ["a(); /*x*/ \r\nb();", "a();\r\nb();"],
  ["a();\r\n\t/*x*/\r\nb();", "a();\r\nb();"],
  ["  /*x*/ a();", "  a();"],
  ["/*x*/ a();", "a();"],
  ["return/*x*/a;", "return a;"],
  ["a(); /*x*/", "a();"],
])("removes the directive from %j without a blank left over", (text, expected) => {
  const range: [number, number] = [text.indexOf("/*"), text.indexOf("*/") + 2];
  const { fix } = withTidyRemoval(text, {
    ruleId: null,
    message: "",
    severity: 1,
    line: 1,
    column: 1,
    fix: { range, text: " " },
  });
  expect(text.slice(0, fix.range[0]) + fix.text + text.slice(fix.range[1])).toBe(expected);
});
