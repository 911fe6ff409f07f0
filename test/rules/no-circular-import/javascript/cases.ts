import { COMMONJS, ESM, typescript } from "./support.js";

const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true };
const COMPILED = typescript("commonjs");

/** `b` loads while `a` waits for it. */
const inEsm = (a: string, b: string, base = ESM, extension = "js") => ({
  ...base,
  [`main.${extension}`]: 'import "./a.js";',
  [`a.${extension}`]: `import "./b.js";\n${a}`,
  [`b.${extension}`]: b,
});
const inTypeScript = (base, a: string, b: string) => inEsm(a, b, base, "ts");
const inCommonJs = (a: string, b: string, main = "") => ({
  ...COMMONJS,
  "main.js": `const a = require("./a");\n${main}`,
  "a.js": a,
  "b.js": b,
});
const FILLS = 'require("./b");\nexports.f = () => 1;';
const REPLACES = 'const b = require("./b");\nmodule.exports = class A { static run() { return b.run(); } };';
const TYPED = 'import { A } from "./a.js";\nconst mark: any = () => {};\nclass B { @mark a!: A; }';

/** Node must crash on each of these, with the very exception that the error names. */
export const CRASHES = {
  "a renamed import": inEsm("export const x = 1;", 'import { x as y } from "./a.js";\ny;'),
  "typeof in the dead zone": inEsm("export let x;", 'import { x } from "./a.js";\ntypeof x;'),
  "a default export": inEsm("export default {};", 'import thing from "./a.js";\nthing.x;'),
  "a var that is dereferenced": inEsm("export var x = {};", 'import { x } from "./a.js";\nx.y;'),
  "a hoisted function that reads a constant": inEsm(
    "const x = 1;\nexport function f() { return x; }",
    'import { f } from "./a.js";\nf();',
  ),
  "a namespace that is re-exported": {
    ...inEsm("export const x = 1;", 'import { all } from "./c.js";\nall.x;'),
    "c.js": 'export * as all from "./a.js";',
  },
  "a static block": inEsm("export const x = 1;", 'import { x } from "./a.js";\nclass B { static { x; } }'),
  "an async function before its first await": inEsm(
    "export const x = 1;",
    'import { x } from "./a.js";\nawait (async () => x)();',
  ),
  "a sibling that is still awaiting": {
    ...ESM,
    "main.js": 'import "./index.js";',
    "index.js": 'export * from "./slow.js";\nimport "./eager.js";',
    "slow.js": "export const x = await 1;",
    "eager.js": 'import { x } from "./index.js";\nx;',
  },
  "a dynamic import that the program starts with": {
    ...inEsm("export const x = 1;", 'import { x } from "./a.js";\nx;'),
    "main.js": 'await import("./a.js");',
  },
  "a destructured copy, used after loading": inCommonJs(
    'const b = require("./b");\nexports.f = () => 1;\nexports.run = b.run;',
    'const { f } = require("./a");\nexports.run = () => f();',
    "a.run();",
  ),
  "a copy in a function": inCommonJs(FILLS, 'function use() {\n  const { f } = require("./a");\n  f();\n}\nuse();'),
  "a copy that Object.assign exports": inCommonJs(
    FILLS,
    'const { f } = require("./a");\nObject.assign(exports, { f });',
    'require("./b").f();',
  ),
  "a compiled copy that is exported": inTypeScript(
    COMPILED,
    "export const f = () => 1;",
    'import { f } from "./a.js";\nexport const g = f;\ng();',
  ),
  "an inline require": inCommonJs(FILLS, 'require("./a").f();'),
  "a stale object as a base class": inCommonJs(REPLACES, 'const A = require("./a");\nclass B extends A {}'),
  "a stale object, used after loading": inCommonJs(
    REPLACES,
    'const A = require("./a");\nexports.run = () => new A();',
    "a.run();",
  ),
  "a property that a replacement gains later": inCommonJs(
    'module.exports = A;\nrequire("./b");\nfunction A() {}\nA.make = () => 1;',
    'const A = require("./a");\nA.make();',
  ),
  "a write to a missing export": inCommonJs(
    'require("./b");\nexports.all = {};',
    'const a = require("./a");\na.all.b = 1;',
  ),
  "the keys of a missing export": inCommonJs(
    'require("./b");\nexports.all = {};',
    'const a = require("./a");\nObject.keys(a.all);',
  ),
  "a crash with or without a conditional require": {
    ...inCommonJs(FILLS, 'require("./a").f();'),
    "main.js": 'if (process.env.UNSET) require("./a");\nrequire("./a");',
  },
  "a compiled function whose import has not run": {
    ...inTypeScript(
      COMPILED,
      'import { c } from "./c.js";\nexport function f() { return c; }',
      'import { f } from "./a.js";\nf();',
    ),
    "c.ts": "export const c = 1;",
  },
  "a name that a compiled export * copied too early": {
    ...COMPILED,
    "main.ts": 'import "./inner.js";\nimport { f } from "./outer.js";\nf();',
    "inner.ts": 'import "./outer.js";\nexport * from "./f.js";',
    "outer.ts": 'export * from "./inner.js";',
    "f.ts": "export function f() {}",
  },
  "a CommonJS module that import * copied too early": {
    ...typescript("commonjs", { esModuleInterop: true }),
    "main.ts": 'import "./a.js";\nimport { run } from "./b.js";\nrun();',
    "a.js": FILLS,
    "b.ts": 'import * as a from "./a.js";\nexport const run = () => a.f();',
  },
  "a const enum under isolatedModules": inTypeScript(
    typescript("commonjs", { isolatedModules: true }),
    "export const enum E { X }",
    'import { E } from "./a.js";\nexport const x = E.X;',
  ),
  "decorator metadata in ESM": inTypeScript(typescript("esm", DECORATORS), "export class A {}", TYPED),
  "a type import that verbatimModuleSyntax keeps": {
    ...inTypeScript(
      typescript("esm", { verbatimModuleSyntax: true }),
      "export class A {}",
      'import { A } from "./a.js";\nexport class B extends A {}',
    ),
    "a.ts": 'import { type B } from "./b.js";\nexport class A { b?: B; }',
  },
};

/** Node must load each of these. The pattern is for the warning, as its message id, `when` and `outcome`. */
export const LOADS: Record<string, [Record<string, string>, RegExp | undefined]> = {
  "a hoisted function": [inEsm("export default function () {}", 'import f from "./a.js";\nf();'), /^moduleTangle/],
  "a read after an await in a function": [
    inEsm("export const x = 1;", 'import { x } from "./a.js";\n(async () => { await 0; x; })();'),
    /^moduleTangle/,
  ],
  "a read that is caught": [
    inEsm("export const x = 1;", 'import { x } from "./a.js";\ntry { x; } catch {}'),
    /^moduleTangle/,
  ],
  "a var that is copied": [
    inEsm("export var x = 1;", 'import { x } from "./a.js";\nexport const y = x;'),
    /Running main.js silently gets undefined, because a.js has not yet set x$/,
  ],
  "a conditional read": [
    inEsm("export const x = 1;", 'import { x } from "./a.js";\nif (process.env.UNSET) x;'),
    /Running main.js, if b.js:2\S* runs crashes with "ReferenceError/,
  ],
  "a cycle that is entered from its good side": [
    {
      ...inEsm("export class A {}", 'import { A } from "./a.js";\nclass B extends A {}'),
      "main.js": 'import "./b.js";',
    },
    /If a.js is imported first crashes with "ReferenceError: Cannot access 'A'/,
  ],
  "an await that puts the reader off": [
    {
      ...ESM,
      "main.js": 'import "./index.js";',
      "index.js": 'import "./late.js";\nexport * from "./x.js";',
      "late.js": 'import "./slow.js";\nimport { x } from "./index.js";\nx;',
      "slow.js": "await 0;",
      "x.js": "export const x = 1;",
    },
    /^moduleTangle/,
  ],
  "a dynamic import": [{ ...inEsm("", ""), "b.js": 'export const load = () => import("./a.js");' }, undefined],
  "a require that nothing calls": [inCommonJs(FILLS, 'exports.run = () => require("./a").f();'), undefined],
  "a property that is read after loading": [
    inCommonJs(
      `${FILLS}\nexports.b = require("./b");`,
      'const a = require("./a");\nexports.run = () => a.f();',
      "a.b.run();",
    ),
    /^moduleTangle/,
  ],
  "exports that are replaced first": [
    inCommonJs('module.exports = { f() {} };\nrequire("./b");', 'require("./a").f();'),
    /^moduleTangle/,
  ],
  "a require that is only for its effects": [inCommonJs(REPLACES, 'require("./a");'), /^moduleTangle/],
  "a guarded call": [
    inCommonJs(FILLS, 'const a = require("./a");\nif (typeof a.f === "function") a.f();'),
    /^moduleTangle/,
  ],
  "an optional call": [inCommonJs(FILLS, 'const a = require("./a");\na.f?.();'), /^moduleTangle/],
  "a copy that is replaced": [
    inCommonJs(FILLS, 'let { f } = require("./a");\nf = () => 2;\nf();'),
    /silently gets undefined/,
  ],
  "a stale object that is only kept": [
    inCommonJs(REPLACES, 'const A = require("./a");\nexports.run = () => new A();'),
    /silently gets an empty object, which a.js replaces/,
  ],
  "a crash that an importer catches": [
    { ...inCommonJs(FILLS, 'require("./a").f();'), "main.js": 'try { require("./a"); } catch {}' },
    /If a.js is imported first crashes/,
  ],
  "a conditional require": [
    { ...inCommonJs(FILLS, 'require("./a").f();'), "main.js": 'if (process.env.UNSET) require("./a");' },
    /if main.js:1\S* runs crashes/,
  ],
  "an import that is only a type": [
    inTypeScript(COMPILED, "export class A {}", 'import { A } from "./a.js";\nexport let a: A;'),
    undefined,
  ],
  "a const enum that is inlined": [
    inTypeScript(COMPILED, "export const enum E { X }", 'import { E } from "./a.js";\nexport const x = E.X;'),
    undefined,
  ],
  "a compiled function, which is hoisted": [
    inTypeScript(COMPILED, "export function f() {}", 'import { f } from "./a.js";\nf();'),
    /^moduleTangle/,
  ],
  "decorator metadata in CommonJS": [
    inTypeScript(typescript("commonjs", DECORATORS), "export class A {}", TYPED),
    /^moduleTangle/,
  ],
  "an injected class that is undefined": [
    inTypeScript(
      typescript("commonjs", DECORATORS),
      "export class A {}",
      'import { A } from "./a.js";\nconst mark: any = () => {};\n@mark class B { constructor(a: A) {} }',
    ),
    /silently gets undefined, because a.ts has not yet set A$/,
  ],
  "a decorator that is undefined": [
    inTypeScript(
      typescript("commonjs", DECORATORS),
      "export const mark: any = () => {};",
      'import { mark } from "./a.js";\n@mark class B {}',
    ),
    /silently gets undefined/,
  ],
  "both sides of a relation": [
    inTypeScript(
      typescript("commonjs", DECORATORS),
      "export class A {}",
      'import { A } from "./a.js";\nconst to: any = () => () => {};\nclass B { @to(() => A) a!: A; }',
    ),
    undefined,
  ],
};
