import { describe, expect, it } from "vitest";
import { mayNestDeeply } from "../../../src/syntax/javascript/nesting.js";
import { parseJavaScript } from "../../../src/syntax/javascript/parse.js";
import { standardErrors } from "../../../src/syntax/javascript/standard.js";

const SAMPLES = {
  "module.ts": `
    import main, { type Shape, a as b, "é😀" as c } from "./a";
    import * as all from "./all";
    import {} from "./none";
    import /* { */ "./bare";
    import legacy = require("./legacy");
    export * as more from "./more";
    export * from "./rest";
    export { b as d, type Shape };
    export const enum Level { Low, High = 5, Top }
    export namespace Space { export const x = main?.y!.z?.(c)["w"]; }
    declare const ambient: number;
    const { p = 1, [b]: q, ...others }: Shape = all, [, r, ...s] = legacy;
    @Entity(() => b) export class Order<T> extends all.Base<T> {
      @Column() static total?: Shape = 0x10;
      accessor #count = /a/ig;
      constructor(@Inject(b) private readonly store: all.Store = c, ...rest: Shape[]) { super(...rest); }
      @Get() async *[Symbol.iterator](this: Order<T>, @Param() id?: Shape): Shape { yield* super.items(\`a\${id}\`); }
      get size() { return #count in this; }
      static { Order.total ||= 1n; }
    }
    export default async function (first: number) {
      outer: for await (const [key] of await import("./late")) switch (key) { case 1: default: continue outer; }
      try { var hoisted = (1, 2, first) as number; } catch ({ message }) { ({ message, p: hoisted = 2 } = import.meta); }
    }`,
  "view.tsx": `import { Row, ui } from "./ui";\r
    export const View = ({ items }: Props) => <><Row {...items} icon=<ui.Icon /> />é{/* none */}<b>{items}</b></>;`,
  "script.cjs": `const { a } = require("./a"), b = require("./b").b;
    module.exports = { a, get b() { return b; }, 1e3: class {} };
    do delete a.x; while (typeof a++);`,
};

/** The native parser refuses two rest elements, which the compiler's leaves to its type checker. */
const REFUSED = "\nfunction refused(...a, ...b) {}";

const withoutNumbers = (facts: object): unknown => JSON.parse(JSON.stringify(facts).replace(/#\d+/g, "#"));

// The native parser's facts also have their longer bodies from a second parse.
describe("the two parsers", () => {
  it.each(Object.entries(SAMPLES))("give %s the same facts", (file, text) => {
    const native = parseJavaScript(file, text);
    const tolerant = parseJavaScript(file, text + REFUSED);
    expect(native.syntaxError).toBeUndefined();
    expect(tolerant.body.length).toBe(native.body.length + 1);
    expect(
      withoutNumbers({
        ...tolerant,
        body: tolerant.body.filter(({ start }) => start < text.length),
        declarations: tolerant.declarations.filter(([name]) => name !== "refused"),
        standardErrors: undefined,
      }),
    ).toEqual(withoutNumbers(native));
  });
});

describe("half-typed code", () => {
  it.each([
    ["const a = (;\nimport './after';", "Expression expected.", ["./before", "./after"]],
    ["let a: Map<string, {\n  b: 1", "'}' expected.", ["./before"]],
  ])("keeps the imports around %j", (code, message, specifiers) => {
    const facts = parseJavaScript("a.ts", `import './before';\n${code}`);
    expect([facts.syntaxError?.message, facts.imports.map(({ specifier }) => specifier)]).toEqual([
      message,
      specifiers,
    ]);
  });
});

describe("what ESLint's default parser refuses", () => {
  it.each([
    "@sealed class A {}",
    "class A { accessor x }",
    "let a; let a;",
    "export { missing };",
    "/(/",
    "import a from 'a' assert { type: 'json' };",
    "import defer * as a from 'a';",
    "with (a) b;",
    "return;",
    "let a: number;",
    "<a>}</a>",
  ])("is known of %j", (text) => {
    expect(standardErrors("a.js", text)).toBeDefined();
    expect(parseJavaScript("a.js", text).standardErrors).toEqual(standardErrors("a.js", text));
  });
});

describe("deep nesting", () => {
  const DEEP = 30_000;

  it.each([
    ["brackets", "[".repeat(DEEP) + "]".repeat(DEEP)],
    ["a sum of strings that look like ends", `a = ${'");" + // ;\n'.repeat(DEEP)}1`],
    ["a chain of calls", `a${"\n.b(1, 2)".repeat(DEEP)}`],
    ["else if", `if (a) b;${"\nelse if (a) b;".repeat(DEEP)}`],
    ["arrows", `${"a =>\n".repeat(DEEP)}1`],
  ])("of %s is a limit, and does not end the process", (_, text) => {
    expect(mayNestDeeply(text)).toBe(true);
    expect(parseJavaScript("a.ts", text).syntaxError?.kind).toBe("limit");
  });

  it("is not seen in a file that is only long", () => {
    const lines = ["const a = b(c);\n", "a.b = c\n", "function a() {}\n", "[1, 'a'],"];
    expect(lines.map((line) => mayNestDeeply(line.repeat(DEEP)))).toEqual([false, false, false, false]);
  });
});
