/** TypeScript modules, each after `PRELUDE`. `query` stands for a database, and `maybe` is true but cannot be known. */
export const PRELUDE = `import { query } from "./probe";\nimport * as barrel from "./barrel";\nconst maybe = process.pid > 0;\n`;

export const SUPPORT = {
  "probe.ts": "export function query(): any {\n  (globalThis as any).queries++;\n}\n",
  "barrel.ts": `export * from "./helpers";\nexport { default as legacy } from "./legacy.cjs";\n`,
  "helpers.ts": `import { query } from "./probe";\nexport const load = () => query();\nexport function pure() {}\n`,
  "legacy.cjs": `const { query } = require("./probe");\nmodule.exports = { load() { return query(); }, pure() {} };\n`,
};

const PENDING = "const pending = new Promise<void>(() => {});\n";
const inAsync = (body: string) => `${PENDING}(async () => { ${body} })();`;

export const CALLS_IT = {
  "code after a call that waits for ever": `${inAsync("await pending;")}\nquery();`,
  "a race that one side wins": inAsync("await Promise.race([pending, 1]); query();"),
  "a race against a timeout": inAsync("await Promise.race([1, new Promise((_, fail) => void fail)]); query();"),
  "an await of a promise that is resolved later": `let open: any;\n${inAsync("await new Promise((done) => { open = done; }); query();")}\nopen();`,
  "an await of a thenable that reads its arguments": inAsync("await { then() { arguments[0](); } }; query();"),
  "the handler of a rejected promise": "Promise.reject(1).then(() => 0).catch(() => query());",
  "a comparison of symbols": `const key: symbol = Symbol("a");\nif (key !== Symbol("a")) query();`,
  "an IIFE": "(() => query())();",
  "a hoisted function": "load();\nfunction load() { query(); }",
  "an un-awaited async function": "async function load() { await null; query(); }\nload();",
  "a then callback": "Promise.resolve(1).then(() => query());",
  "a promise's executor": "new Promise((resolve) => resolve(query()));",
  "an awaited thenable": "(async () => { await { then(done: any) { done(query()); } }; })();",
  "a barrel": "barrel.load();",
  "a CommonJS module's method": "barrel.legacy.load();",
  "a destructured require": `const { load: go } = require("./legacy.cjs");\ngo();`,
  "a dynamic import": `import("./helpers").then(({ load }) => load());`,
  "a default parameter": "function f(a = query()) {}\nf();",
  "a destructured default": "const { run = query } = {} as any;\nrun();",
  "a spread object": "const a = { run: query };\n({ ...a }).run();",
  "array destructuring": "const [, second] = [0, query];\nsecond();",
  "a getter": "({ get size() { return query(); } }).size;",
  "a method's this": "({ run: query, go() { this.run(); } }).go();",
  "an arrow's this": "({ run: query, go() { [1].forEach(() => this.run()); } }).go();",
  "call, apply and bind": "function f(this: any) { this.run(); }\nf.bind({ run: query }).apply(null, []);",
  "a field": "class A { size = query(); }\nnew A();",
  "a parameter property": "class A { constructor(private run: any) {} go() { this.run(); } }\nnew A(query).go();",
  "an inherited constructor":
    "class A { constructor(run: any) { run(); } }\nclass B extends A { x = 1; }\nnew B(query);",
  "super.method": "class A { go() { query(); } }\nclass B extends A { go() { super.go(); } }\nnew B().go();",
  "a static block": "class A { static run = query; static { this.run(); } }",
  "a class expression": "const A = class { static size = query(); };",
  "a static singleton":
    "class A { static one?: A; run = query; static get() { return (A.one ??= new A()); } }\nA.get().run();",
  "a decorator": "const track = (...args: any[]) => { query(); };\nclass A { @track go() {} }",
  "a prototype's method": "function A() {}\nA.prototype.go = function () { query(); };\nnew (A as any)().go();",
  "a namespace": "namespace N { export const run = () => query(); }\nN.run();",
  "an enum in a switch": "enum E { A, B }\nconst e: E = E.B;\nswitch (e as E) { case E.A: break; case E.B: query(); }",
  "an outer variable set by a function": "let run: any;\nfunction set() { run = query; }\nset();\nrun();",
  "the globalThis singleton": "const g = globalThis as any;\n(g.ownRun ??= query)();",
  "a map's entry": `new Map([["a", query]]).get("a")!();`,
  "Object.values": "for (const run of Object.values({ a: query })) run();",
  "a counted loop": "for (let i = 0; i < 2; i++) query();",
  "a spread generator": "function* rows() { yield query(); }\n[...rows()];",
  "a proxy": "(new Proxy({}, { get: () => query }) as any).anything();",
  "a promisified function": `require("node:util").promisify((done: any) => done(null, query()))();`,
  "a tagged template": "(query as any)`select 1`;",
  "both sides of an unknown branch": "if (maybe) query(); else barrel.load();",
};

export const DOES_NOT = {
  "code after an await that never settles": inAsync("await pending; query();"),
  "code after a thenable that never calls back": inAsync("await { then(_done: any) {} }; query();"),
  "the caller of a function that waits for ever": inAsync(
    "const wait = async () => { await pending; }; await wait(); query();",
  ),
  "a callback on a function that waits for ever": `${PENDING}(async () => pending)().then(query).finally(query);`,
  "a finally block after such an await": inAsync("try { for (const it of [pending]) await it; } finally { query(); }"),
  "code after Promise.all with a pending item": inAsync("await Promise.all([1, pending]); query();"),
  "code after a rejected await": "(async () => { try { await Promise.reject(1); query(); } catch {} })();",
  "an uncalled function": "export const load = () => query();",
  "a parameter of the same name": "((query: any) => query())(() => 0);",
  "a block's variable of the same name": "{ const query = () => 0; query(); }",
  "a barrel's other export": "barrel.pure();\nbarrel.legacy.pure();",
  "a default that is not needed": "function f(a = query()) {}\nf(1);",
  "a missing option":
    "function f(options?: any) { if (options) query(); }\nf();\n(({ eager }: any) => eager && query())({});",
  "an overridden property": "({ run: query, ...{ run() {} } }).run();",
  "an instance field without an instance": "class A { size = query(); }",
  "an overriding method": "class A { go() { query(); } }\nclass B extends A { go() {} }\nnew B().go();",
  "an unadvanced generator": "function* rows() { yield query(); }\nrows();",
  "an unawaited thenable": "const lazy = { then() { query(); } };",
  "a rejection handler": "Promise.resolve().catch(() => query());",
  "a main guard": "if (require.main === module) query();",
  "a main guard by path": "if (process.argv[1] === __filename) query();",
  "a type test": `if (typeof "a" === "number" || [] instanceof (class {})) query();`,
  "another case": `switch ("a" as string) { case "a": case "b": break; default: query(); }`,
  "a throw first": "try { (() => { throw new Error(); })(); } catch {}\n[].forEach(query);",
  "a value that is present": "const size = ({ size: 0 } as any).size ?? query();",
};
