import { describe, expect, it } from "vitest";
import { testFileChange } from "../../../../src/checks/no-undiscoverable-test/test-files.js";
import { makeProject, workspaceAt } from "../../../support/project.js";
import { confirm, findings, lostIn, makefile, testCase, testFunction } from "./scenario.js";

const guarded = (...lines: string[]) => `if __name__ == "__main__":\n${lines.map((it) => `    ${it}\n`).join("")}`;
const RUN_CASES = "unittest.TextTestRunner().run(unittest.TestLoader().loadTestsFromTestCase(Cases))";
const suite = { "pytest.ini": "", "t/test_a.py": testFunction() };

describe("a module that runs its own tests", () => {
  confirm("is not lost, unless all it has is the usual footer", {
    files: {
      ...suite,
      "t/built.py": testCase() + guarded(RUN_CASES),
      "t/by_function.py": `${testCase()}def main():\n    ${RUN_CASES}\n${guarded("main()")}`,
      "t/prepared.py": testCase() + guarded("print('starting')", "unittest.main()"),
      "t/unguarded.py": `${testCase()}unittest.main()\n`,
      "t/whole.py":
        testCase() + guarded("import sys", RUN_CASES.replace("TestCase(Cases", "Module(sys.modules[__name__]")),
      "t/footer.py": testCase() + guarded("unittest.main()"),
      "t/unused.py": `${testCase()}def suite():\n    return unittest.TestSuite([Cases("test_it")])\n`,
    },
    command: "pytest && for name in built by_function prepared unguarded whole; do python t/$name.py; done",
    lost: { "t/footer.py": ["fileName"], "t/unused.py": ["fileName"] },
  });

  it("loses the classes that its suite leaves out, and keeps its name", async () => {
    const root = makeProject({ ...suite, "t/some.py": testCase() + testCase("Forgotten") + guarded(RUN_CASES) });
    expect((await findings(root)).messages).toMatchObject([{ file: "t/some.py", line: 6 }]);
    expect(testFileChange(workspaceAt(root), "t/some.py")).toEqual({ refusal: "it runs tests of its own" });
  });

  confirm("hides only itself and its imports when a command runs it", {
    files: {
      ...suite,
      Makefile: makefile("pytest", "python t/every.py"),
      "t/every.py": `import unittest, parts\n${RUN_CASES.replace("TestCase(Cases", "Module(parts")}\n`,
      "t/parts.py": testCase(),
      "t/other.py": testCase(),
    },
    command: "make",
    lost: { "t/other.py": ["fileName"] },
  });
});

describe("a command in the docs", () => {
  const commands = ["python t/footer.py", "pytest t/named.py::test_it", "python -m unittest t.dotted", "pytest slow"];

  confirm("shows that what it runs is not lost", {
    files: {
      ...suite,
      "pytest.ini": "[pytest]\ntestpaths = t\n",
      "docs/testing.md": [...commands, "python t/idle.py"].map((it) => `Run \`${it}\`.\n`).join(""),
      "t/footer.py": testCase() + guarded("unittest.main()"),
      "t/named.py": testFunction(),
      "t/dotted.py": testCase(),
      "t/idle.py": testCase(),
      "slow/test_b.py": testFunction(),
    },
    command: ["pytest", ...commands, "python t/*idle.py"].join(" && "),
    lost: { "t/idle.py": ["fileName"] },
  });

  it("does not cover a file of the wrong name in a folder that it names, or count in a changelog", async () => {
    const files = { "README.md": "pytest t\n", "CHANGELOG.md": "pytest t/cases.py\n", "t/cases.py": testFunction() };
    expect(await lostIn({ ...suite, ...files })).toEqual({ "t/cases.py": ["fileName"] });
  });
});

it("renames no file for a run that is only assumed", () => {
  const others = Array.from({ length: 12 }, (_, n) => [`unit/test_${n}.py`, testFunction()]);
  const files = { ...suite, ...Object.fromEntries(others), Makefile: makefile("pytest t") };
  const workspace = workspaceAt(makeProject({ ...files, "t/cases.py": testCase(), "unit/cases.py": testCase() }));
  expect(testFileChange(workspace, "t/cases.py")).toMatchObject({ renames: [["t/cases.py", "t/test_cases.py"]] });
  expect(testFileChange(workspace, "unit/cases.py")).toEqual({ refusal: "no command is known to search its folder" });
});
