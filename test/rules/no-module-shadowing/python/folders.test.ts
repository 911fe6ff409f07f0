import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

type Files = Record<string, string>;

const program = (imports: string) => `${imports}\nif __name__ == "__main__":\n    pass\n`;
const findingsIn = async (root: string) =>
  (await lint(root, { rule: "no-module-shadowing" })).map(({ file, messageId }) => `${file} ${messageId}`);

describe("the real command fails where a file is reported", () => {
  const inPackage = { "kit/__init__.py": "", "kit/token.py": "", "kit/serve.py": program("import dataclasses") };

  it.each<[string, Files, string, string[]]>([
    [
      "a plain folder with a standard name",
      { "main.py": program("from email.sender import send"), "email/sender.py": "send = 1", "email/other.py": "" },
      "python main.py",
      ["email/sender.py lostFolder"],
    ],
    [
      "a plain folder whose module the standard package has too",
      { "main.py": program("from email.utils import quote"), "email/utils.py": "quote = 1" },
      "python main.py",
      [],
    ],
    [
      "a package named like a library that is not declared",
      { "main.py": program("from redis import Redis"), "redis/__init__.py": "" },
      "python main.py",
      ["redis/__init__.py hidesLibrary"],
    ],
    [
      "a package that wraps its namesake",
      {
        "main.py": program("import sqlparse.wrapper"),
        "sqlparse/__init__.py": "",
        "sqlparse/wrapper.py": "from sqlparse.sql import Token\nfrom sqlparse.tokens import Name",
      },
      "python main.py",
      ["sqlparse/__init__.py hidesLibrary"],
    ],
    [
      "a package with a common word for a name",
      { "main.py": program("from datasets import load_dataset"), "datasets/__init__.py": "load_dataset = 1" },
      "python main.py",
      [],
    ],
    [
      "a program that the README runs by its path",
      { ...inPackage, "README.md": "Run `python kit/serve.py`." },
      "python kit/serve.py",
      ["kit/token.py hidesLibrary"],
    ],
    ...(
      [
        ['export PYTHONPATH="$HOME/code/tool-kit/lib:$PYTHONPATH"', true],
        ["PYTHONPATH=$PWD/lib python main.py", true],
        ["export PYTHONPATH=/opt/other/lib", false],
        ["cd ../other\nexport PYTHONPATH=lib", false],
        ["Never set PYTHONPATH=lib here.", false],
      ] as const
    ).map(([line, isOnPath]): [string, Files, string, string[]] => [
      `a README that says ${line}`,
      { "README.md": `# Tool Kit\n\n${line}\n`, "lib/secrets/__init__.py": "" },
      `${isOnPath ? "PYTHONPATH=lib " : ""}python -c "from secrets import choice"`,
      isOnPath ? ["lib/secrets/__init__.py hidesLibrary"] : [],
    ]),
    [
      "one that it runs as a module",
      { ...inPackage, "README.md": "Run `python -m kit.serve`." },
      "python -m kit.serve",
      [],
    ],
  ])("%s", async (_, files, command, expected) => {
    const root = makeProject(files);
    expect(await findingsIn(root)).toEqual(expected);
    expect(run(root, command).status).toBe(expected.length);
  });
});

it("reports one of two folders that differ only in case, once", async () => {
  const files = { "main.py": program("import tools.b, tools.c"), "Tools/a.py": "", "tools/b.py": "", "tools/c.py": "" };
  expect(await findingsIn(makeProject(files))).toEqual(["tools/b.py sameFolderButCase"]);
});
