import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { Lines } from "../../../src/model/lines.js";
import { allStatements, expressionsIn } from "../../../src/model/walk.js";
import { pythonFacts } from "../../../src/project/python/facts.js";
import { parsePython } from "../../../src/syntax/python/parse.js";
import { grammar } from "../../../src/syntax/python/parser/grammar.js";
import { comparable, judge } from "../../support/cpython.js";
import { makeProject, repository, run, workspaceAt, writeFiles } from "../../support/project.js";

const awkward = fs.readFileSync(path.join(repository, "fixtures/syntax/valid.txt"), "utf8").split("----\n");

function expectAgreement(sources: string[]) {
  for (const [index, expected] of judge(sources).entries()) {
    const { body, syntaxError } = parsePython(sources[index]);
    expect({ syntaxError, body: comparable(body, expected.body) }, sources[index].slice(0, 200)).toEqual(expected);
  }
}

function bodyOf(source: string) {
  const { body, syntaxError } = parsePython(source);
  expect(syntaxError).toBeUndefined();
  return comparable(body, undefined);
}

function namesIn(source: string) {
  return expressionsIn(allStatements(bodyOf(source))).flatMap((part) => (part.kind === "name" ? [part.name] : []));
}

describe("facts", () => {
  it.each(["\n", "\r\n", "\r"])("agree with CPython's tree on awkward code whose lines end in %j", (ending) => {
    expectAgreement(awkward.map((source) => source.replaceAll("\n", ending)));
  });

  it("agree with CPython's tree on Django's forms", () => {
    const folder = run(repository, "python -c 'import django.forms as f; print(f.__path__[0])'").stdout.trim();
    const files = fs.readdirSync(folder).filter((name) => name.endsWith(".py"));
    expect(files).toContain("models.py");
    expectAgreement(files.map((name) => fs.readFileSync(path.join(folder, name), "utf8")));
  });

  it("are the same in a function's body, which is parsed when it is read", () => {
    const indentable = awkward.filter((source) => !/[\t\f]|\\\n|"""|'''|import \*|__future__/.test(source));
    expect(indentable.length).toBeGreaterThan(awkward.length / 2);
    expectAgreement(indentable.map((source) => `async def outer():\n${source.replace(/^/gm, "  ")}pass\nafter = 1\n`));
  });

  it("keep a body once it has been read, whatever was parsed in between", () => {
    const [{ definition }] = parsePython("def f():\n  yield a").body;
    parsePython("other = 1");
    expect(definition).toMatchObject({ isGenerator: true, body: [{ value: { value: { name: "a" } } }] });
    expect(definition.body).toBe(definition.body);
  });

  it("hold the comments and the shebang, and count no byte-order mark", () => {
    const text = "#!/usr/bin/env python\r\nx = ('#', # a\n  1) # b";
    const { comments, shebang } = parsePython(`\uFEFF${text}`);
    expect(comments.map(({ start, end }) => text.slice(start, end))).toEqual([shebang, "# a", "# b"]);
    expect(shebang).toBe("#!/usr/bin/env python");
  });

  it("place names, modules, parameters and decorated definitions", () => {
    const text = "from ..a.b import c\n@d\nasync def f(*e: int, g=1): pass";
    const [from, { definition, ...statement }] = parsePython(text).body;
    const spans = [from.moduleSpan, statement, definition, definition.nameSpan, ...definition.parameters];
    const written = ["..a.b", text.slice(20), text.slice(23), "f", "*e: int", "g=1"];
    expect(spans.map(({ start, end }) => text.slice(start, end))).toEqual(written);
  });

  it("give no value to text that cannot be worked out", () => {
    for (const source of ['x = "\\N{BULLET}"', 'x = f"{a!r}"', 'x = f"{a=}"']) {
      expect(bodyOf(source)[0].value.parts.at(-1)).toEqual({ kind: "opaque", parts: [] });
    }
  });
});

describe("syntax that the judge may be too old or too new for", () => {
  it.each([
    ["except* A as e", "try: a\nexcept* A as e: b", "try: a\nexcept A as e: b"],
    ["3.14 except", "try: a\nexcept A, B: b\nexcept c.d, e, f: g", "try: a\nexcept (A, B): b\nexcept (c.d, e, f): g"],
    ["starred index", "a[*b()]", "a[(*b(),)]"],
    ["reused quotes", 'f"{a["b"]}{f"{c # d\n}"}"', `f"""{a['b']}{f'{c}'}"""`],
    ["type alias", "type X[T = int, *Ts = *tuple[int], **P = [int]] = list[T]", "X = ..."],
    [
      "a plus sign in a pattern",
      "match a:\n case +1 | [+2, {+3: b}]: c\ncase +1",
      "match a:\n case 1 | [2, {3: b}]: c\ncase + 1",
    ],
    [
      "lazy as a name",
      "from lazy import lazy\nraise lazy from e\nlazy(a)",
      "from  lazy  import lazy\nraise (lazy) from e\n(lazy)(a)",
    ],
    [
      "Python 2 print",
      'print a, "b",\nprint >>c, d\nif a: print[e for e in f]',
      'print(a, "b")\nprint(d, file=c)\nif a: print([e for e in f])',
    ],
    ["Python 2 exec", 'exec a.b + "c"\nexec"d"', 'exec(a.b + "c")\nexec("d")'],
    ["Python 2 raise", 'raise A, "b", c', "raise A"],
    ["Python 2 literals", 'x = 0777, 10L, ur"a"', 'x = 511, 10, "a"'],
    ["tabs among spaces", "if a:\n    if b:\n\tc\n  \td\n        e", "if a:\n if b:\n  c\n  d\n  e"],
  ])("reads %s", (_, source, equivalent) => {
    expect(bodyOf(source)).toEqual(bodyOf(equivalent));
  });

  it("keeps both readings of `except A, b`", () => {
    const handlerOf = (clause) => bodyOf(`try: a\nexcept ${clause}: b`)[0].handlers[0];
    expect(handlerOf("(A, B), e")).toEqual({ ...handlerOf("(A, B) as e"), asList: handlerOf("((A, B), e)").type });
  });

  it("reads lazy imports wherever a statement may start", () => {
    const text =
      "lazy import a.b as c\nif d:\n    lazy \\\n from . import e; lazy import f\nif g: lazy from h import i";
    const { body, syntaxError } = parsePython(text);
    const lazy = allStatements(body).filter(({ isLazy }) => isLazy);
    expect({ syntaxError, lazy: lazy.map(({ start, end }) => text.slice(start, end)) }).toEqual({
      lazy: ["lazy import a.b as c", "lazy \\\n from . import e", "lazy import f", "lazy from h import i"],
    });
  });

  it.each([
    ["[*a for a in b]", "[item for a in b for item in a]"],
    ["{*a.c for a in b if d}", "{item for a in b if d for item in a.c}"],
    ["f(*a for a in b)", "f(item for a in b for item in a)"],
    ["{**a for a in b}", "{key: item for a in b for key, item in a.items()}"],
  ])("reads %s as one more loop", (source, equivalent) => {
    expect(JSON.parse(JSON.stringify(bodyOf(source)).replaceAll("%", ""))).toEqual(bodyOf(equivalent));
  });

  it("reads type parameters with defaults", () => {
    const body = bodyOf("class A[T: int = str](B): pass\ndef f[T = int, *Ts = *(), **P = ...](*a: *Ts): pass");
    expect(body.map(({ definition }) => definition.typeParameters)).toEqual([["T"], ["T", "Ts", "P"]]);
  });

  it("evaluates the fields of a t-string without formatting them", () => {
    expect(bodyOf('t"{a!r:{b}}" Rt"\\{c}"')[0].value).toEqual({
      kind: "opaque",
      parts: ["a", "b", "c"].map((name) => ({ kind: "name", name })),
    });
  });

  it("reads what older versions allow as names, and backticks", () => {
    const source = "async = await = nonlocal = a.False\nTrue, False = `b` <> c\ndef f((d, e), async=g): pass";
    expect(namesIn(source).sort()).toEqual(["False", "True", "a", "async", "await", "b", "c", "g", "nonlocal"]);
  });
});

describe("syntax errors", () => {
  const mistakes: [string, string][] = [
    ["x = 1\n  ▶y = 2", "unexpected indent"],
    ["if x:\n▶pass", "expected an indented block"],
    ["def f():▶", "expected an indented block"],
    ["if x:\n    a\n  ▶b", "unindent does not match any outer indentation level"],
    ["def f()▶\n    pass", "expected ':'"],
    ["x = ▶(1,\ny = 2\ndef f(): pass", "'(' was never closed"],
    ["x = [1, 2▶)", "closing ')' does not match opening '['"],
    ["x = 1▶)", "unmatched ')'"],
    ['x = ▶"a\ny = 1', "unterminated string literal"],
    ['x = ▶r"""a\nb', "unterminated triple-quoted string literal"],
    ['f"a▶}"', "f-string: single '}' is not allowed"],
    ["x =▶\ny", "invalid syntax: unexpected end of line"],
    ["x = 1 +▶\ny = 2", "invalid syntax: unexpected end of line"],
    ["a = 1\nclass A:\n\tdef f(self):\r\n\t\treturn '😀', ▶= 1", "invalid syntax: unexpected '='"],
    ["try: a\nexcept B: c\nx = ▶= 1", "invalid syntax: unexpected '='"],
    ["x = 1\n▶else: pass", "invalid syntax: unexpected 'else'"],
    ['x = b ▶"a"', "invalid syntax: unexpected string"],
    ["x = a ▶as b", "invalid syntax: unexpected 'as'"],
    ["def a▶.b(): pass", "invalid syntax: unexpected '.'"],
    ["x = ▶“a”", "invalid character '“' (U+201C)"],
    ["x = 1 \\▶ 2", "unexpected character after line continuation character"],
    ["try:\n  a\n▶b", "expected 'except' or 'finally' block"],
    ["f(a=1, ▶b)", "positional argument follows keyword argument"],
    ["def f(a=1, ▶b): pass", "parameter without a default follows parameter with a default"],
    ["from a import b,▶", "trailing comma not allowed without parentheses"],
    ["▶a, b += 1", "a tuple cannot take an augmented assignment"],
    ["▶x := 1", "':=' needs parentheses here"],
    ["f() ▶= 1", "invalid syntax: unexpected '='"],
    ["for f() ▶in a: pass", "invalid syntax: unexpected 'in'"],
    ["a += ▶b = c", "assignments cannot be chained here"],
    ["print(a, ▶, b)", "invalid syntax: unexpected ','"],
    ["with (a as b, 1 +▶): pass", "invalid syntax: unexpected ')'"],
    ["match a:\n  case {b ▶c}: pass", "invalid syntax: unexpected 'c'"],
    ["@a\n▶b = 1", "invalid syntax: unexpected 'b'"],
    ["def f():\n  def g():\n    h(a=1, ▶b)", "positional argument follows keyword argument"],
    ["def f():\n  return f'{a ▶b}'", "invalid syntax: unexpected 'b'"],
  ];

  it("are found where they are marked, on the line that CPython names", () => {
    const sources = mistakes.map(([marked]) => `${marked.replace("▶", "")}\n`);
    for (const [index, { error }] of judge(sources).entries()) {
      const [marked, message] = mistakes[index];
      const start = marked.indexOf("▶");
      expect(parsePython(sources[index]).syntaxError, marked).toMatchObject({ start, message });
      expect(new Lines(sources[index]).positionOf(start).line, marked).toBe(error.line);
    }
  });

  it("leave the statements around them", () => {
    for (const broken of ["x = = 1", "x = f(1,", "  x = 1", 'x = "a']) {
      const { body, syntaxError } = parsePython(`import a\n${broken}\nclass B: pass\n`);
      expect(syntaxError, broken).toBeDefined();
      expect([body[0].kind, body.at(-1).kind], broken).toEqual(["import", "class"]);
    }
  });

  it("are never raised on mutated code that CPython accepts, and nothing crashes on the rest", () => {
    const insert = fc.constantFrom("", " ", "\n", "\\\n", "#", ...`( ) [ ] { } * , : . = ' " f _`.split(" "));
    const mutants = fc
      .sample(fc.tuple(fc.constantFrom(...awkward), fc.nat(), fc.nat(2), insert), { numRuns: 3000, seed: 1 })
      .map(
        ([source, at, cut, text]) =>
          source.slice(0, at % source.length) + text + source.slice((at % source.length) + cut),
      )
      .filter((source) => source.isWellFormed());
    const verdicts = judge(mutants);
    const falseAlarms = mutants.filter((source, index) => parsePython(source).syntaxError && !verdicts[index].error);
    expect(verdicts.filter(({ error }) => !error).length).toBeGreaterThan(300);
    expect(falseAlarms).toEqual([]);
  });
});

describe("statements of one shape", () => {
  function shapesParsedBy(work: () => unknown) {
    const parse = vi.spyOn(grammar().parser, "parse");
    work();
    const shapes = parse.mock.calls.map(([input]) => input);
    parse.mockRestore();
    return shapes;
  }

  it("reach the grammar once, whatever their names, values and layout", () => {
    const sources = [
      'while x[1, 2, "a"] @ y:\n  z @= 3',
      "while long[\n  10, # a\n  20, 'b' 'c'\n] @ other:\n\tq @= 40",
    ];
    expect(shapesParsedBy(() => expectAgreement(sources))).toEqual(["while a[0,0,{}]@ a:\n pass", "a @= 0"]);
  });

  it("wait until their function is read, in a text that is known to be sound", () => {
    let definition;
    const outline = shapesParsedBy(() => {
      [{ definition }] = parsePython("def f(x=~y @ z):\n  return ~x @ ~y", true).body;
    });
    expect([outline, shapesParsedBy(() => definition.body)]).toEqual([["def a(a=~a @ a):\n pass"], ["return ~a @ ~a"]]);
  });

  it.each([
    ["f(a=1, *b)", "f(a=1, b)"],
    ["def f(a=1, *b): pass", "def f(a=1, b): pass"],
    ["f(a_b=1)", "f(a.b=1)"],
    ["x = 1.e5", "x = 1.f5"],
    ["x = a ** b", "x = a * * * b"],
    ["if a: b\nelse: c", "if a: b\nd\nelse:\n  c"],
    ["a: b", "a:\n  b"],
  ])("do not let %j hide the mistake in %j", (valid, invalid) => {
    const verdicts = [valid, invalid, invalid].map((source) => parsePython(source).syntaxError !== undefined);
    expect(verdicts).toEqual([false, true, true]);
  });
});

describe("extreme input", () => {
  const many = 20_000;

  it.each([
    ["a sum", `first${" + a".repeat(many)} + last`],
    ["a chain of calls", `first${".a(b=c)".repeat(many)}(last)`],
    ["a dotted name", `first${".a".repeat(many)}(last)`],
    ["a comparison", `first${" < a".repeat(many)} < last`],
    ["powers", `first${" ** a".repeat(500)} ** last`],
    ["negations", `first(${"not ".repeat(many)}last)`],
    ["conditionals", `first${" if a else a".repeat(many)} if a else last`],
    ["assignments", `first${" = a".repeat(many)} = last`],
    ["elifs", `if first: pass\n${"elif a: pass\n".repeat(many)}else: last`],
  ])("keeps both ends of %s, in facts shallow enough to recurse over", (_, source) => {
    expect(namesIn(source)).toEqual(expect.arrayContaining(["first", "last"]));
  });

  it("rejects nesting that CPython rejects", () => {
    const blocks = Array.from({ length: 2000 }, (_, depth) => `${" ".repeat(depth)}if a:\n`).join("");
    expect(parsePython(blocks).syntaxError.message).toBe("too many levels of indentation");
    expect(parsePython(`${"(".repeat(many)}${")".repeat(many)}`).syntaxError.message).toBe(
      "too many nested parentheses",
    );
    expect(parsePython('f"{'.repeat(many)).syntaxError).toBeDefined();
  });
});

describe("pythonFacts", () => {
  it("parses a text once across workspaces, and again when it changes", () => {
    const root = makeProject({ "a.py": "x = 1" });
    const first = pythonFacts(workspaceAt(root), "a.py");
    expect(pythonFacts(workspaceAt(root), "a.py")).toBe(first);
    writeFiles(root, { "a.py": "import x" });
    expect(pythonFacts(workspaceAt(root), "a.py").body[0].kind).toBe("import");
  });

  it("names a file that cannot be read", () => {
    const facts = pythonFacts(workspaceAt(makeProject({})), "gone.py");
    expect(facts).toMatchObject({ body: [], syntaxError: { message: "gone.py cannot be read" } });
  });
});
