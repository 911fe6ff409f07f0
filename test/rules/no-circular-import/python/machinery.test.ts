import { beforeAll, describe, expect, test } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject } from "../../../support/project.js";
import { analyse, askPython, essenceOf } from "./support.js";

const main = (code) => ({ "main.py": `${code}\nif __name__ == "__main__":\n    pass\n` });
const pair = (a, b) => ({ ...main("import a"), "a.py": a, "b.py": b });
const inPackage = (init, a, b) => ({ ...main("import p.a"), "p/__init__.py": init, "p/a.py": a, "p/b.py": b });

const CRASHES = {
  "a name that is not bound yet": pair("import b\nX = 1", "from a import X"),
  "a submodule that is not yet an attribute": inPackage("", "X = 1\nimport p.b", "import p.a\np.a.X"),
  "a package that reads itself through its parent": {
    ...main("import p.q"),
    "p/__init__.py": "",
    "p/q/__init__.py": "import p.q.a\np.q.a.X",
    "p/q/a.py": "X = 1",
  },
  "a submodule that its package loads later": inPackage("import p.a\nfrom p.b import Y", "import p\np.b.Y", "Y = 1"),
  "a star import with __all__": pair("__all__ = ['X']\nimport b\nX = 1", "from a import *"),
  "a name that a star import missed": pair("import b\nX = 1", "from a import *\nY = X"),
  "a missed name, read after both have loaded": {
    ...pair("import b\nX = 1", "from a import *"),
    ...main("import a\nfrom b import X"),
  },
  "a missed name, two star imports on": {
    ...pair("import b\nX = 1", "from a import *"),
    "c.py": "from b import *\nX",
    ...main("import a, c"),
  },
  "a name that a handler left unbound": pair(
    "import b\nX = 1\nb.X",
    "try:\n    from a import X\nexcept ImportError:\n    pass",
  ),
  "a handler for another exception": pair(
    "import b\nX = 1",
    "try:\n    from a import X\nexcept ModuleNotFoundError:\n    pass",
  ),
  "a second import of a module that failed": pair(
    "try:\n    import b\nexcept ImportError:\n    pass\nimport b\nX = 1",
    "from a import X",
  ),
  "a function of a finished module": pair("import b\nb.read()\nX = 1", "import a\ndef read():\n    return a.X"),
  "a function of the unfinished module": pair("def read():\n    return X\nimport b\nX = 1", "import a\na.read()"),
  "__getattr__ that comes too late": pair("import b\nX = 1\ndef __getattr__(name):\n    return 1", "from a import X"),
  "a program that is imported again under its own name": {
    ...main("from a import Y\nX = 1"),
    "a.py": "from main import X\nY = 1",
  },
  "an import under the main guard": {
    ...pair("import b\nX = 1", "from a import X"),
    "main.py": "if __name__ == '__main__':\n    import a",
  },
  "a certain crash after one that may not happen": {
    ...pair("import os\nif os.environ.get('UNSET_FLAG'):\n    import c\nimport b\nX = 1", "from a import X"),
    "c.py": "from a import X",
  },
};

const LOADS = {
  "a name that is bound in time": pair("X = 1\nimport b", "from a import X"),
  "the submodule fallback": inPackage("", "from p import b", "from p import a"),
  "import as, of an unfinished submodule": inPackage("", "import p.b as b", "import p.a as a"),
  "an attribute that hides a submodule": inPackage("b = 1", "from p import b\nX = 1", "from p.a import X"),
  "a parent that goes first": inPackage("import p.b", "import p.b\nX = 1", "from p.a import X"),
  "module __getattr__": pair("def __getattr__(name):\n    return 1\nimport b\nX = 1", "from a import X"),
  "a handler in an importer": pair("try:\n    import b\nexcept ImportError:\n    pass\nX = 1", "from a import X"),
  "contextlib.suppress": pair(
    "import b\nX = 1",
    "import contextlib\nwith contextlib.suppress(ImportError):\n    from a import X",
  ),
  "a name bound by a handler": pair(
    "try:\n    import not_installed\nexcept ImportError:\n    X = 0\nimport b\nX = 1",
    "from a import X",
  ),
  "a condition that cannot be decided": pair(
    "import os\nif os.environ.get('UNSET_FLAG'):\n    import b\nX = 1",
    "from a import X",
  ),
  "a conditional import that picks the good order": {
    ...pair("import b\nX = 1", "from a import X"),
    ...main("import os\nif os.environ.get('PATH'):\n    import b\nimport a"),
  },
  "__all__ that grows later": pair("__all__ = []\nimport b\nX = 1\n__all__.append('X')", "from a import *"),
  "a name that a foreign star import supplies": pair("from os.path import *\nimport b\njoin = 1", "from a import join"),
  "a builtin behind a missed name": pair("import b\ndef open(): pass", "from a import *\nY = open"),
  "a global that the importer sets": pair("import b\nX = 1", "import a\na.X = 0\nY = a.X"),
  "a global that a called function sets": pair(
    "def fill():\n    global X\n    X = 0\nimport b\nX = 1",
    "import a\na.fill()\nY = a.X",
  ),
  "getattr with a default": pair("import b\nX = 1", "import a\nY = getattr(a, 'X', None)"),
  "a read behind hasattr": pair("import b\nX = 1", "import a\nif hasattr(a, 'X'):\n    Y = a.X"),
  "an import behind a look at sys.modules": pair(
    "import b\nX = 1",
    "import sys\nif 'a' not in sys.modules:\n    from a import X",
  ),
};

const OTHER_BUGS = {
  "a name that never exists": pair("import b", "from a import X"),
  "a global used too early": pair("import b\ndef read():\n    return X\nread()\nX = 1", "import a"),
  "a submodule that is not built yet": inPackage("import p.a\nfrom p import built", "from p import built", ""),
};

const results = new Map();
beforeAll(() => {
  const projects = [CRASHES, LOADS, OTHER_BUGS]
    .flatMap(Object.values)
    .map((files) => ({ files, root: makeProject(files) }));
  const verdicts = askPython(projects);
  for (const { files, root } of projects) results.set(files, { root, real: verdicts[root]["main.py"] });
});

describe("no-circular-import agrees with CPython", () => {
  test.each(Object.entries(CRASHES))("crashes: %s", (_, files) => {
    const { root, real } = results.get(files);
    expect(analyse(root).errors.map(essenceOf)).toEqual([essenceOf(real)]);
  });

  test.each(Object.entries(LOADS))("loads: %s", (_, files) => {
    const { root, real } = results.get(files);
    expect(real).toBeNull();
    expect(analyse(root).errors).toEqual([]);
  });

  test.each(Object.entries(OTHER_BUGS))("no cycle is to blame: %s", (_, files) => {
    const { root, real } = results.get(files);
    expect(real).not.toBeNull();
    expect(analyse(root).errors).toEqual([]);
  });
});

test("a handler that raises does not save the import", () => {
  const root = makeProject(pair("import b\nX = 1", "try:\n    from a import X\nexcept ImportError:\n    raise"));
  expect(analyse(root).errors).toMatchObject([{ file: "b.py", line: 2 }]);
});

test("the message gives the entry point, the exception and the cycle, once for all entry points", async () => {
  const root = makeProject({ ...pair("import b\nX = 1", "from a import X"), "other.py": main("import a")["main.py"] });
  const messages = await lint(root);
  expect(messages).toMatchObject([
    { ruleId: "hermetic/no-circular-import", file: "b.py", line: 1, column: 15, endColumn: 16 },
  ]);
  const exception =
    "ImportError: cannot import name 'X' from partially initialized module 'a' (most likely due to a circular import)";
  expect(messages[0].message).toBe(
    `Running main.py crashes here with "${exception.split(" (")[0]}" (import cycle: a → b → a). Move the shared code into a module of its own, or import inside the function that needs it.`,
  );
  expect(analyse(root).errors[0].trace).toEqual(["a.py:1 a imports b", `b.py:1 ${exception}`]);
});

test("a cycle of 5,000 modules overflows no stack", () => {
  const size = 5000;
  const cycle = Array.from({ length: size }, (_, at) => [
    `m${at}.py`,
    `from m${(at + 1) % size} import X${(at + 1) % size}\nX${at} = 1\n`,
  ]);
  const { errors, warnings } = analyse(makeProject({ ...main("import m0"), ...Object.fromEntries(cycle) }));
  expect(errors).toMatchObject([{ file: "m4999.py", cycle: expect.stringContaining("(4997 more)") }]);
  expect(warnings).toEqual([]);
});
