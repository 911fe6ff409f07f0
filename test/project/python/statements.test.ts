import { expect, it } from "vitest";
import { pythonLayout } from "../../../src/project/python/layout.js";
import { statementsAround, statementsNear } from "../../../src/project/python/statements.js";
import { makeProject, workspaceAt } from "../../support/project.js";

const TEXT = `class A:
    def plain(self):
        return 1
    def importing(self):
        def other():
            return 2
        if self:
            import b
`;

it("enters only the functions that may hold what is sought", () => {
  const workspace = workspaceAt(makeProject({ "a.py": TEXT }));
  const brief = (statements) => statements.map(({ kind, definition }) => definition?.name ?? kind);
  const place = { start: TEXT.indexOf("2"), end: TEXT.indexOf("2") };
  expect(brief(statementsNear(workspace, "a.py", "import b"))).toEqual([
    "A",
    "plain",
    "importing",
    "other",
    "if",
    "import",
  ]);
  expect(brief(statementsAround(workspace, "a.py", place))).toEqual(["A", "importing", "other", "return"]);
});

it("keeps a module's import of its own name apart from its neighbours' imports of it", () => {
  const files = { "lib/helper.py": "import helper\n", "lib/other.py": "import helper\n" };
  for (const order of [Object.keys(files), Object.keys(files).reverse()]) {
    const layout = pythonLayout(workspaceAt(makeProject(files)));
    const found = Object.fromEntries(order.map((file) => [file, layout.imported(file, 0, "helper")?.path]));
    expect(found).toEqual({ "lib/helper.py": undefined, "lib/other.py": "lib/helper.py" });
  }
});
