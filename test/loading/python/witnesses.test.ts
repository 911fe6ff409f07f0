import { expect, it } from "vitest";
import { lint } from "../../support/lint.js";
import { makeProject, run } from "../../support/project.js";

const TEST = "def test_it():\n    assert 1\n";
const NO_PLUGINS = { PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1" };
const many = (name: string, text: string) =>
  Object.fromEntries(Array.from({ length: 10 }, (_, n) => [name.replace("#", String(n)), text]));

/** A bare pytest would import these as `rules.r0`, and so on. */
const sources = {
  "pytest.ini": "[pytest]\npython_files = *.py\npythonpath = .\n",
  "parts/money.py": "CENT = 1\n",
  "parts/rules/__init__.py": "",
  ...many("parts/rules/r#.py", "from ..money import CENT\n"),
  "checks/rules.py": `import parts.rules.r0\n${TEST}`,
};
const twins = { "a/test_x.py": TEST, "b/test_x.py": TEST };

it.each([
  ["commands name a small part of the tree", "pytest checks/rules.py", { ...sources, "go.sh": "pytest checks" }],
  ["a command's label is not known", "pytest checks", { ...sources, "go.sh": 'pytest "$(cat chosen)"' }],
  [
    "each folder has a config of its own",
    "cd a && pytest && cd ../b && pytest",
    { ...twins, "requirements.txt": "pytest\n", "a/pytest.ini": "", "b/pytest.ini": "" },
  ],
  [
    "commands run each project by itself",
    "sh go.sh",
    {
      ...twins,
      "pyproject.toml": "[tool.pytest.ini_options]\n",
      "a/pyproject.toml": '[project]\nname = "a"\n',
      "b/pyproject.toml": '[project]\nname = "b"\n',
      "go.sh": "cd a && pytest && cd ../b && pytest",
    },
  ],
])("a bare pytest that nobody runs proves no crash where %s", async (_, command, files) => {
  const root = makeProject(files);
  expect([run(root, command, NO_PLUGINS).status, run(root, "pytest", NO_PLUGINS).status]).toEqual([0, 2]);
  expect(await lint(root)).toEqual([]);
});

it("a command that does run it proves the crash", async () => {
  const root = makeProject({ ...sources, "go.sh": "pytest checks/rules.py && pytest parts/rules/r1.py" });
  expect(run(root, "sh go.sh", NO_PLUGINS).output).toContain("beyond top-level package");
  expect(await lint(root)).toMatchObject([{ file: "parts/rules/r1.py", messageId: "beyondTopLevel" }]);
});
