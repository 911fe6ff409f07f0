import { createRequire } from "node:module";
import { beforeAll, describe, expect, it } from "vitest";
import { makeProject } from "../../../support/project.js";
import { analyse, askNode, manifest } from "./support.js";

const require = createRequire(import.meta.url);

/** `b` loads while `a` waits for it, so that `copy` is undefined and `whole` is an empty object. */
const cycle = (code: string, dependency = "express") => ({
  "package.json": manifest({ dependencies: { [dependency]: "*" } }),
  "main.js": 'require("./a");',
  "a.js": 'require("./b");\nmodule.exports = class A { static copy() {} };',
  "b.js": `const whole = require("./a");\nconst { copy } = require("./a");\n${code}`,
});
const exceptionsIn = (files: Record<string, string>) => analyse(makeProject(files)).errors.map((it) => it.exception);

describe("an unfinished value that is passed on", () => {
  const cases: [code: string, exception?: string][] = [
    ["Object.create(copy);", "Object.create() requires an object, and gets undefined"],
    ["Object.create(whole);"],
    ["Object.assign({}, copy);"],
    ['require("node:util").inherits(class {}, whole);', "inherits() requires a constructor, and gets an empty object"],
    ['const { promisify: p } = require("util");\np(whole.copy);', "p() requires a function, and gets undefined"],
    ["try { Object.create(copy); } catch {}"],
    ["Object.create(copy || null);"],
    ["((Object) => Object.create(copy))({ create() {} });"],
    ["function f(x) { return x.size; }\nf(copy);", "TypeError: Cannot read properties of undefined (reading 'size')"],
    [
      "const mixin = (Base) => class extends Base {};\nmixin(whole);",
      "TypeError: Class extends value [object Object] is not a constructor or null",
    ],
    [
      "class S { constructor(x) { this.n = x.n; } }\nnew S(copy);",
      "TypeError: Cannot read properties of undefined (reading 'n')",
    ],
    ["class S { constructor(x) { this.x = x; } }\nnew S(copy);"],
    ["function f({ n } = {}) {}\nf(copy);"],
    ["function f(x) { return x.size; }\nf(whole);"],
    ["function f(x) { return x?.size; }\nf(copy);"],
    ["function f(x) { return x && x.size; }\nf(copy);"],
    ["function f(x = {}) { return x.size; }\nf(copy);"],
    ["function f(x) { x ??= {}; return x.size; }\nf(copy);"],
    ["function f(x) { if (!x) return; x.size; }\nf(copy);"],
    ["function f(x) { return () => x.size; }\nf(copy);"],
    ["function f(x, y) { return y?.at(x.size); }\nf(copy);"],
  ];
  let real;
  beforeAll(() => {
    real = askNode(cases.map(([code]) => ({ files: cycle(code), starts: ["main.js"] })));
  });

  it.each(cases.map(([code, exception], position) => [code, exception, position] as const))(
    "%s",
    (code, exception, position) => {
      expect(real[position]["main.js"] !== null).toBe(exception !== undefined);
      expect(exceptionsIn(cycle(code))).toEqual(exception ? [exception] : []);
    },
  );
});

describe("a library that checks its arguments", () => {
  it.each([
    ["mongoose", 'const { Schema } = require("mongoose");\nnew Schema({ a: copy });', true],
    ["mongoose", 'const { Schema } = require("mongoose");\nnew Schema({ a: whole }, { b: copy });', false],
    ["sequelize", 'class B extends require("sequelize").Model {}\nB.belongsTo(whole);', true],
  ])("%s: %s", (dependency, code, throws) => {
    const load = () => new Function("require", "whole", "copy", code)(require, {}, undefined);
    if (throws) expect(load).toThrow(/Invalid value for schema path|not a subclass/);
    else load();
    expect(exceptionsIn(cycle(code, dependency))).toHaveLength(Number(throws));
  });

  it.each([
    ["", 1],
    ['jest.mock("util");', 0],
  ])("may be mocked by a test: %j", (mock, count) => {
    const files = { "package.json": '{ "scripts": { "test": "jest" } }', "a.test.js": `${mock}\nrequire("./a");` };
    expect(exceptionsIn({ ...cycle('require("util").promisify(copy);'), ...files })).toHaveLength(count);
  });

  // These verdicts are those of one run of each library, which the suite does not install.
  const ROUTER = 'const router = require("express").Router();\n';
  it.each([
    [`${ROUTER}router.get("/", copy, () => {});`, "router.get() requires a middleware function, and gets undefined"],
    [`${ROUTER}router.route("/").post(whole.copy);`, "post() requires a middleware function, and gets undefined"],
    [`${ROUTER}router.use("/a", whole);`, "router.use() requires a middleware function, and gets an empty object"],
    [`${ROUTER}router.use(copy, () => {});`, undefined],
    [`${ROUTER}router.get(copy);`, undefined],
    ['const router = new Map();\nrouter.get("/", copy);', undefined],
    ["const B = { belongsTo() {} };\nB.belongsTo(copy);", undefined],
    [
      'const styled = require("styled-components");\nstyled(copy);',
      "styled() requires a component, and gets undefined",
    ],
  ])("%s", (code, exception) => {
    expect(exceptionsIn(cycle(code))).toEqual(exception ? [exception] : []);
  });
});
