import path from "node:path";
import { expect, it } from "vitest";
import { withPathsFrom } from "../../src/report/message-paths.js";
import { makeProject, repository, run } from "../support/project.js";

const root = makeProject({
  ".git/HEAD": "",
  Makefile: "",
  "test_a.py": "",
  "my app/shop/a.py": "",
  "tests/b.py": "",
});

it.each([
  ["my app", "Create my app/shop/api/__init__.py.", "Create shop/api/__init__.py."],
  ["my app", "f() (tests/b.py:2), by Makefile", "f() (../tests/b.py:2), by ../Makefile"],
  ["my app", "It puts my app/ first", "It puts ./ first"],
  ["my app/shop", "my app/shop/a.py → my app/b.py", "a.py → ../b.py"],
  ["tests", "It hides my app/shop/.", "It hides ../my app/shop/."],
  ["..", "See tests/b.py", `See ${path.basename(root)}/tests/b.py`],
])("from %s, rewrites %j", (folder, message, expected) => {
  expect(withPathsFrom(path.join(root, folder), path.join(root, "tests/b.py"), message)).toBe(expected);
});

it.each(["Its tests never run", "Run `pytest tests/b.py`", 'require("tests/b")', "Rename this file to test_a.py."])(
  "leaves %j as it is",
  (message) => {
    expect(withPathsFrom(path.join(root, "tests"), path.join(root, "tests/b.py"), message)).toBe(message);
  },
);

it("prints a message's paths from the same folder as the file above it", () => {
  const project = makeProject(
    { ".git/HEAD": "", "books/size.py": "from books import desk\nSIZE = desk.stock()\n" },
    "lending",
  );
  const check = (folder) =>
    run(path.join(project, folder), `node "${path.join(repository, "dist/src/cli/main.js")}" check -f stylish`).stdout;
  const squeezed = (text) => text.replace(/ +/g, " ");
  expect(check(".")).toMatch(/\(books\/desk\.py:\d+\)/);
  expect(squeezed(check("books"))).toBe(squeezed(check(".").replaceAll("books/", "")));
});
