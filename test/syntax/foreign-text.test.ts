import { expect, it } from "vitest";
import { likenessOf } from "../../src/syntax/foreign-text.js";
import { parseJavaScript } from "../../src/syntax/javascript/parse.js";
import { parsePython } from "../../src/syntax/python/parse.js";

const ofPython = (text: string) => likenessOf(text, parsePython(text).syntaxError, "python");
const ofJavaScript = (text: string) =>
  likenessOf(text, parseJavaScript("a.js", text).standardErrors.asModule, "javascript");

it.each([
  ["class {name}(Base): pass", "a template"],
  ["class <Name>(Base): pass", "a template"],
  ["class [[ name ]](Base): pass", "a template"],
  ["% if admin:\nimport admin\n% endif\n", "a template"],
  ["{%\n if admin\n%}\n", "a template"],
  ["def total(a, ...): pass", "an excerpt"],
  [">>> total()\n", "a notebook's or a console's text"],
  ["cdef int total = 1\n", "Cython"],
])("takes the Python %j for %s", (text, likeness) => {
  expect(ofPython(text)).toBe(likeness);
});

it.each([
  ['#include "parts.jsx"\n', "a preprocessor's input"],
  ["use shop\ndb.items.drop()\n", "a console's text"],
  ["%OptimizeFunctionOnNextCall(f);\n", "a script with V8's intrinsics"],
  ['declare module "a" {}\n', "Flow's declarations"],
  ["render(a, ...);\n", "an excerpt"],
])("takes the JavaScript %j for %s", (text, likeness) => {
  expect(ofJavaScript(text)).toBe(likeness);
});

it.each([
  '"""\n>>> total()\n"""\ndef total(:\n',
  'PAGE = """\n{% if a %}\n"""\ndef total(:\n',
  "TAG = '{% if a %}'\ndef total(:\n",
  "def total(a: tuple[int, ...]) -> None\n    pass\n",
])("takes %j for a module with a mistake", (text) => {
  expect(ofPython(text)).toBeUndefined();
});
