import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, repository, run } from "../../../support/project.js";
import { analyse, ESM, manifest, typescript } from "./support.js";

const tool = (name: string) => `"${path.join(repository, "node_modules/.bin", name)}"`;
const range = (length: number) => Array.from({ length }, (_, position) => position);

/** Loading `base` first crashes, and loading `child` first does not. */
const CYCLE = {
  "base.js": 'import "./child.js";\nexport class Base {}',
  "child.js": 'import { Base } from "./base.js";\nexport class Child extends Base {}',
};
const EXTENDS_UNDEFINED = "Class extends value undefined is not a constructor or null";

describe("entry points", () => {
  it.each([
    [{ main: "base.js" }, "Importing base.js"],
    [{ exports: { "./base": "./base.js", ".": "./child.js" } }, "Importing base.js"],
    [{ bin: { tool: "base.js" } }, "Running base.js"],
    [{ main: "child.js" }, undefined],
  ])("come from %j", (fields, start) => {
    const { errors } = analyse(makeProject({ ...CYCLE, "package.json": manifest({ type: "module", ...fields }) }));
    expect(errors.map((error) => error.start)).toEqual(start ? [start] : []);
  });

  const [bad, good] = ['import "#base";\nexport default 1;', 'import "#child";\nexport default 1;'];
  const page = (file: string) => `<script type="module" src="/${file}"></script>`;
  it.each<[string, Record<string, string>, string | undefined]>([
    ["next", { "app/a/route.js": "", "app/b/route.js": bad }, "app/b/route.js"],
    ["next", { "app/a/route.js": good, "app/b/route.js": bad }, undefined],
    ["next", { "app/a/route.js": good, "middleware.js": bad }, "middleware.js"],
    ["next", { "src/app/a/page.js": bad, "src/app/b/table.js": good }, "src/app/a/page.js"],
    ["next", { "app/a/page.js": bad, "app/layout.js": good }, undefined],
    ["next", { "app/_drafts/page.js": bad, "app/a/table.js": bad }, undefined],
    ["next", { "app/page.js": bad, "child.js": `"use client";\n${CYCLE["child.js"]}` }, undefined],
    ["next", { "pages/a.js": bad, "pages/_app.js": good }, undefined],
    ["next", { "pages/api/a.js": bad, "pages/_app.js": "" }, "pages/api/a.js"],
    ["express", { "pages/a.js": bad, "app/root.js": bad }, undefined],
    ["@react-router/dev", { "app/root.js": "", "app/routes/a.js": "", "app/routes/b.js": bad }, "app/routes/b.js"],
    ["@react-router/dev", { "app/root.js": "", "app/routes/a.js": good, "app/routes/b.js": bad }, undefined],
    ["@remix-run/dev", { "app/root.js": bad, "app/routes/a.js": good }, "app/root.js"],
    ["@remix-run/dev", { "app/root.js": bad, "server/index.js": good }, undefined],
    ["vite", { "vite.config.js": "", "index.html": page("base.js") }, "base.js"],
    ["vite", { "vite.config.js": "", "index.html": page("child.js") + page("base.js") }, undefined],
    ["vue", { "vite.config.js": "", "index.html": page("base.js") }, undefined],
    [
      "vite",
      { "vite.config.js": 'export default { build: { rollupOptions: { input: { a: "./base.js" } } } };' },
      "base.js",
    ],
  ])("come from %s with %j", (dependency, files, start) => {
    const fields = { dependencies: { [dependency]: "*" }, imports: { "#base": "./base.js", "#child": "./child.js" } };
    const { errors, warnings } = analyse(makeProject({ ...CYCLE, ...files, "package.json": manifest(fields) }));
    expect(errors.map((error) => error.start)).toEqual(start ? [`Loading ${start}`] : []);
    expect(warnings).toHaveLength(start ? 0 : 1);
  });

  it("include what a main guard loads", () => {
    const root = makeProject({
      "package.json": manifest(),
      "main.js": 'if (require.main === module) require("./cli");\nexports.f = () => 1;',
      "cli.js": 'require("./main").f();',
    });
    expect(run(root, "node main.js").stderr).toContain(analyse(root).errors[0].exception);
  });

  it("include Vitest's files, after its set-up and with its mocks", () => {
    const passes = 'it("loads", () => {});';
    const root = makeProject({
      ...CYCLE,
      "package.json": manifest({ type: "module", scripts: { test: "vitest run" } }),
      "vitest.config.js": `export default { test: { projects: [
        { test: { name: "bare", globals: true, include: ["*.test.js"] } },
        { test: { name: "prepared", globals: true, include: ["*.spec.js"], setupFiles: ["./child.js"] } },
      ] } };`,
      "a-mocked.test.js": `import "./base.js";\nvi.mock("./child.js", () => ({}));\n${passes}`,
      "a-prepared.spec.js": `import "./base.js";\n${passes}`,
      "bad.test.js": `import "./base.js";\n${passes}`,
      "kept.test.js": `import "./x.js";\n${passes}`,
      "x.js": 'import "./y.js";\nexport const x = 1;\nexport function f() {}',
      "y.js": 'import { f, x } from "./x.js";\nf();\nexport const y = x;',
    });
    const { output } = run(root, `${tool("vitest")} run`, { NO_COLOR: "1" });
    expect(output).toContain("1 failed | 3 passed");
    expect(output).toContain(EXTENDS_UNDEFINED);
    const { errors, warnings } = analyse(root);
    expect(errors).toMatchObject([{ start: "Running bad.test.js", exception: `TypeError: ${EXTENDS_UNDEFINED}` }]);
    expect(warnings).toMatchObject([{ file: "y.js", when: "Running kept.test.js" }]);
  });

  it.each([
    ["vitest", "run", "vi"],
    ["jest", "--runInBand --no-watchman", "jest"],
  ])("include a test of %s past a factory that loads nothing", (runner, flags, api) => {
    const isEsm = runner === "vitest";
    const take = (name, from) =>
      isEsm ? `import { ${name} } from "${from}";` : `const { ${name} } = require("${from}");`;
    const give = (name, value) => (isEsm ? `export const ${name} = ${value};` : `exports.${name} = ${value};`);
    const original = isEsm ? "(load) => load()" : '() => jest.requireActual("./service.js")';
    const test = (factory) =>
      `${api}.mock("./service.js", ${factory});\n${take("Base", "./base.js")}\nit("loads", () => {});`;
    const cycle = (folder, factory) => ({
      [`${folder}/base.js`]: `${take("service", "./service.js")}\n${take("Child", "./child.js")}\n${give("Base", "class {}")}`,
      [`${folder}/child.js`]: `${take("Base", "./base.js")}\n${give("Child", "class extends Base {}")}`,
      [`${folder}/service.js`]: `${take("Child", "./child.js")}\n${give("service", "1")}`,
      [`${folder}/a.test.js`]: test(factory),
    });
    const root = makeProject({
      "package.json": manifest({ type: isEsm ? "module" : "commonjs", scripts: { test: `${runner} ${flags}` } }),
      "vitest.config.js": "export default { test: { globals: true } };",
      ...cycle("stub", "() => ({ service: 2 })"),
      ...cycle("original", original),
      "original/service.js": `${take("other", "./other.js")}\n${give("service", "1")}`,
      "original/other.js": `${take("service", "./service.js")}\n${give("other", "1")}`,
      "original/base.js": `${take("service", "./service.js")}\n${give("Base", "class {}")}`,
      // Only the real service would load the child.
      ...cycle("spared", "() => ({ service: 2 })"),
      "spared/base.js": `${take("service", "./service.js")}\n${give("Base", "class {}")}`,
    });
    const { output } = run(root, `${tool(runner)} ${flags}`, { NO_COLOR: "1" });
    expect(output).toMatch(/1 failed( \||,) 2 passed/);
    expect(output).toContain(EXTENDS_UNDEFINED);
    expect(analyse(root).errors).toMatchObject([{ start: "Running stub/a.test.js", file: "stub/child.js" }]);
  });

  it("include Jest's files", () => {
    const root = makeProject({
      "package.json": manifest({ scripts: { test: "jest" } }),
      "base.js": 'require("./child");\nexports.Base = class {};',
      "child.js": 'const { Base } = require("./base");\nclass Child extends Base {}',
      "a-mocked.test.js": 'jest.mock("./child", () => ({}));\nrequire("./base");\nit("loads", () => {});',
      "bad.test.js": 'require("./base");\nit("loads", () => {});',
    });
    const { output } = run(root, `${tool("jest")} --runInBand --no-watchman`, { NO_COLOR: "1" });
    expect(output).toContain("1 failed, 1 passed");
    expect(output).toContain(EXTENDS_UNDEFINED);
    expect(analyse(root).errors).toMatchObject([{ start: "Running bad.test.js", file: "child.js" }]);
  });
});

describe("the tool that runs TypeScript", () => {
  const copies = {
    "main.ts": 'import "./b.js";\nexport const x = 1;',
    "b.ts": 'import { x } from "./main.js";\nexport const y = x;',
  };
  const underTsx = (fields = {}) => ({ "package.json": manifest({ scripts: { start: "tsx main.ts" }, ...fields }) });

  it("keeps the dead zone if it is tsx, even in CommonJS", () => {
    const root = makeProject({ ...typescript("commonjs"), ...underTsx(), ...copies });
    expect(run(root, `${tool("tsx")} main.ts`).stderr).toContain(analyse(root).errors[0].exception);
  });

  it("reads no decorator metadata if it is tsx", () => {
    const root = makeProject({
      ...typescript("esm", { experimentalDecorators: true, emitDecoratorMetadata: true }),
      ...underTsx({ type: "module" }),
      "main.ts": 'import "./b.js";\nexport class A {}',
      "b.ts": 'import { A } from "./main.js";\nconst mark: any = () => {};\nclass B { @mark a!: A; }',
    });
    expect(run(root, `${tool("tsx")} main.ts`).status).toBe(0);
    expect(analyse(root).errors).toEqual([]);
  });

  it("may not throw for a mere read if it is a bundler", () => {
    const root = makeProject({ ...typescript("esm", { module: "ESNext", moduleResolution: "Bundler" }), ...copies });
    expect(
      run(root, `${tool("esbuild")} --bundle main.ts --outfile=bundle.cjs && node bundle.cjs && rm bundle.cjs`).status,
    ).toBe(0);
    expect(analyse(root)).toMatchObject({ errors: [], warnings: [{ outcome: expect.stringContaining("bundler") }] });
  });

  it.each([
    ["~5.4.5", 1],
    ["^4.9.0", 1],
    ["^5.4.5", 0],
    ["5.5.2", 0],
  ])("exports functions late only if tsc %s must be old", (version, count) => {
    const root = makeProject({
      ...typescript("commonjs"),
      "package.json": manifest({ main: "dist/main.js", devDependencies: { typescript: version } }),
      "main.ts": 'import "./b.js";\nexport function f() {}',
      "b.ts": 'import { f } from "./main.js";\nf();',
    });
    expect(analyse(root).errors).toHaveLength(count);
  });
});

describe("warnings", () => {
  it("name one cut for workspace packages, and leave their tests out", async () => {
    const member = (name) => ({ [`packages/${name}/package.json`]: JSON.stringify({ name, type: "module" }) });
    const root = makeProject({
      "package.json": JSON.stringify({ workspaces: ["packages/*"] }),
      ...member("shop"),
      ...member("billing"),
      ...member("testing"),
      "packages/shop/index.js": 'import { invoice, receipt } from "billing";\nexport const all = [invoice, receipt];',
      "packages/shop/money.js": "export const money = 1;",
      "packages/shop/index.test.js": 'import "testing";',
      "packages/billing/index.js": 'import { money } from "shop/money.js";\nexport const invoice = money, receipt = 2;',
      "packages/testing/index.js": 'import "shop";',
    });
    expect(await lint(root, { rule: "no-dependency-cycle" })).toMatchObject([
      { file: "packages/billing/index.js", message: expect.stringMatching(/^2 packages .* billing → shop → billing/) },
    ]);
  });

  it("are one for all the subclasses of a base", async () => {
    const children = range(20).map((n) => [`c${n}.js`, 'import { Base } from "./index.js";\nclass C extends Base {}']);
    const index = ['export * from "./base.js";', ...children.map(([file]) => `import "./${file}";`)].join("\n");
    const root = makeProject({
      ...ESM,
      ...Object.fromEntries(children),
      "index.js": index,
      "base.js": 'import "./index.js";\nexport class Base {}',
    });
    expect((await lint(root, { rule: "no-dependency-cycle" })).map(({ message }) => message)).toEqual([
      expect.stringMatching(/^If base.js is imported first, this crashes with "ReferenceError: Cannot access 'Base'/),
    ]);
  });
});

describe("a large project", () => {
  it("may have a cycle of 5,000 modules", () => {
    const chain = range(5000).map((n) => [`m${n}.js`, `require("./m${n + 1}");\nexports.f = () => 1;`]);
    const root = makeProject({
      ...Object.fromEntries(chain),
      "package.json": manifest({ main: "m0.js" }),
      "m5000.js": 'require("./m0").f();',
    });
    expect(analyse(root).errors).toMatchObject([{ file: "m5000.js" }]);
  });

  it("may have 2,000 tests on a dense tangle", () => {
    const moduleAt = (n) => {
      const others = range(25).map((step) => (n + 1 + step * 19) % 500);
      const imports = others.map((other) => `import { f${other} } from "./m${other}.js";`);
      return [`m${n}.js`, `${imports.join("\n")}\nexport function f${n}() {}\nf${others[3]}();`];
    };
    const tests = range(2000).map((n) => [
      `t${n}.test.js`,
      `import { f${n % 500} as f } from "./m${n % 500}.js";\nf();`,
    ]);
    const root = makeProject({
      ...Object.fromEntries([...range(500).map(moduleAt), ...tests]),
      "package.json": manifest({ type: "module", scripts: { test: "node --test" } }),
    });
    // No single cut loosens it.
    expect(analyse(root)).toEqual({ errors: [], warnings: [] });
  });
});
