import { expect, it } from "vitest";
import { confirm, lostIn, makefile, testFunction } from "./scenario.js";

const tests = (names: string) => Object.fromEntries(names.split(" ").map((name) => [name, testFunction()]));

confirm("patterns with a slash match the absolute path", {
  files: {
    "pytest.ini": "[pytest]\npython_files = **/tests/*.py */*/checks/*.py\nnorecursedirs = */old\n",
    ...tests("tests/a.py checks/b.py shop/tests/c.py old/tests/d.py shop/test_e.py"),
  },
  command: "pytest",
  lost: { "shop/test_e.py": ["fileName"] },
  deliberate: ["old/tests/d.py"],
  cures: [["pytest.ini", "python_files =", "python_files = test_*.py"]],
});

const split = {
  Makefile: makefile("pytest a b"),
  "a/pytest.ini": "[pytest]\npython_files = check_*.py\n",
  ...tests("a/check_a.py b/test_b.py"),
};

confirm("a pyproject.toml without pytest's table ends the search for a config", {
  files: { ...split, "pyproject.toml": "" },
  command: "make",
  lost: { "a/check_a.py": ["fileName"] },
});

confirm("without one, a label's config is read", {
  files: split,
  command: "make",
  lost: { "b/test_b.py": ["fileName"] },
});

it.each([
  ["pytest==8.0.2", "", true],
  ["pytest>=7,<8.1", "", true],
  ["pytest~=7.2", "", true],
  ["pytest==8.0.*", "", true],
  ["pytest<=8.0", "", true],
  ["pytest>=7", "7.4.4", true],
  ["pytest>=7", "", false],
  ["pytest~=8.0", "", false],
  ["pytest==8.*", "", false],
  ["pytest<9", "8.3.0", false],
])("%s, locked at '%s', searches on as before 8.1: %s", async (requirement, locked, searchesOn) => {
  const files = {
    ...split,
    "pyproject.toml": `[project]\nname = "a"\ndependencies = ["${requirement}"]\n`,
    "uv.lock": locked && `[[package]]\nname = "pytest"\nversion = "${locked}"\n`,
  };
  expect(await lostIn(files)).toEqual({ [searchesOn ? "b/test_b.py" : "a/check_a.py"]: ["fileName"] });
});
