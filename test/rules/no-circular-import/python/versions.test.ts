import { describe, expect, test } from "vitest";
import { makeProject, repository, run } from "../../../support/project.js";
import { analyse } from "./support.js";

const requiring = (version) => ({ "pyproject.toml": `[project]\nname = "x"\nrequires-python = ">=${version}"\n` });
const main = (code) => ({ "main.py": `${code}\nif __name__ == "__main__":\n    pass\n` });
/** `a` imports `b`, which looks back before `a` has its name. */
const lookingBack = (b, others = {}) => ({ ...main("import a"), "a.py": "import b\nX = 1", "b.py": b, ...others });
const listing = (code) => lookingBack(`__lazy_modules__ = ["a"]\n${code}`);
const inPackage = (b, init = "") => ({
  ...main("import p.a"),
  "p/__init__.py": init,
  "p/a.py": "import p.b\nX = 1",
  "p/b.py": b,
});
const catching = (start, types) => lookingBack(`${start}\ntry:\n    from a import X\nexcept ${types}:\n    pass`);
const NEEDS_A = { "c.py": "from a import X\nY = 1" };

/** Each with the place where `python main.py` crashes, if it does. */
const CASES: Record<string, [name: string, files: Record<string, string>, crash?: string][]> = {
  "3.10": [
    ["a variable that holds the exception", catching("errors = (OSError, ImportError)", "errors")],
    ["a variable that holds others", catching("errors = (OSError, KeyError)", "errors"), "b.py:3"],
    ["another module's variable", { ...catching("import c", "(KeyError, c.ERRORS)"), "c.py": "ERRORS = ImportError" }],
    ["a class of the project", catching("class Late(ImportError): pass", "Late"), "b.py:3"],
    ["__lazy_modules__, which older versions ignore", listing("from a import X"), "b.py:2"],
  ],
  "3.12": [
    ["a generic function's annotation", lookingBack("import a\ndef f[T](x: dict[T, a.X]) -> T: pass"), "b.py:2"],
    ["a type parameter that hides a module", lookingBack("import a\ndef f[**a](*x: a.args, **y: a.kwargs): pass")],
    ["a type parameter's bound", lookingBack("import a\ndef f[T: a.X](x: T): pass")],
  ],
  "3.14": [
    ["two types without brackets", catching("late = ImportError", "KeyError, late")],
    ["two other types without brackets", catching("late = OSError", "KeyError, late"), "b.py:3"],
    ["an annotation", lookingBack("import a\ndef f(x: a.X): pass")],
  ],
  "3.15": [
    ["a lazy name that is used later", lookingBack("lazy from a import X\ndef f(): return X")],
    ["a lazy name that is used at load", lookingBack("lazy from a import X\nY = X"), "b.py:2"],
    ["a lazy name that a call uses", lookingBack("lazy from a import X\ndef f(): return X\nf()"), "b.py:2"],
    ["a lazy name that is replaced", lookingBack("lazy from a import X\nX = 2\nY = X")],
    ["a lazy module that is not used", lookingBack("lazy import c", NEEDS_A)],
    ["a lazy module that is used", lookingBack("lazy import c as d\nd.Y", NEEDS_A), "c.py:1"],
    [
      "a lazy name that another module takes",
      lookingBack("from d import Y", { ...NEEDS_A, "d.py": "lazy from c import Y" }),
      "c.py:1",
    ],
    [
      "a lazy name that a star takes",
      lookingBack("from d import *", { ...NEEDS_A, "d.py": "lazy from c import Y" }),
      "c.py:1",
    ],
    [
      "a lazy name beside the one taken",
      lookingBack("from d import Z", { ...NEEDS_A, "d.py": "lazy from c import Y\nZ = 1" }),
    ],
    [
      "a package whose lazy submodule is not read",
      lookingBack("lazy import q.c\nq.Z", { "q/__init__.py": "Z = 1", "q/c.py": "from a import X" }),
    ],
    [
      "a lazy submodule that is read",
      lookingBack("lazy import q.c\nq.c", { "q/__init__.py": "", "q/c.py": "from a import X" }),
      "q/c.py:1",
    ],
    [
      "a package's own lazy submodule",
      lookingBack("import q", { "q/__init__.py": "lazy from . import c\nc", "q/c.py": "from a import X" }),
      "q/c.py:1",
    ],
    ["a listed module", listing("from a import X")],
    ["a listed module that is used", listing("from a import X\nX"), "b.py:3"],
    ["a listed module in a class", listing("class C:\n    from a import X"), "b.py:3"],
    ["a listed module in try", listing("try:\n    from a import X\nfinally:\n    pass"), "b.py:3"],
    ["a listed module in finally", listing("try:\n    pass\nfinally:\n    from a import X")],
    ["a module that is not listed", lookingBack('__lazy_modules__ = {"c"}\nfrom a import X'), "b.py:2"],
    ["a listed module by a relative name", inPackage('__lazy_modules__ = ["p.a"]\nfrom .a import X')],
    ["a computed list", inPackage('__lazy_modules__ = [f"{__spec__.parent}.a"]\nfrom .a import X')],
    ["a listed parent", inPackage('__lazy_modules__ = ["p"]\nfrom p.a import X'), "p/b.py:2"],
  ],
};

describe.each(Object.entries(CASES))("a project that requires Python %s", (version, cases) => {
  const python = version === "3.10" ? "python" : `python${version}`;
  const isInstalled = run(repository, `${python} -V`).status === 0;

  test.each(cases)("%s", (_, files, crash?) => {
    const { errors } = analyse(makeProject({ ...files, ...requiring(version) }));
    expect(errors.map(({ file, line }) => `${file}:${line}`)).toEqual(crash ? [crash] : []);
  });

  test.runIf(isInstalled)("crashes where CPython does", () => {
    for (const [name, files, crash] of cases) {
      const root = makeProject(files);
      const last = [...run(root, `${python} main.py`).stderr.matchAll(/File "(.*)", line (\d+)/g)].at(-1);
      expect(last && `${last[1].replace(`${root}/`, "")}:${last[2]}`, name).toBe(crash);
    }
  });
});

test("a lazy import is no link of a dependency cycle", () => {
  const warningsWith = (b) => analyse(makeProject({ ...lookingBack(b), ...requiring("3.15") })).warnings;
  expect(warningsWith("import a")).toHaveLength(1);
  expect(warningsWith("lazy import a")).toEqual([]);
});
