import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { repository, run, writeFiles } from "../../../support/project.js";
import { findings, install, project, rule } from "./support.js";

/** The file that the real compiler takes for the first import of a file. */
function compilerLoads(root: string, importer: string, host = ts.sys) {
  const config = ts.getParsedCommandLineOfConfigFile(
    path.join(root, "tsconfig.json"),
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: expect.fail },
  );
  const from = path.join(root, importer);
  const [{ fileName }] = ts.preProcessFile(fs.readFileSync(from, "utf8")).importedFiles;
  const mode = ts.getImpliedNodeFormatForFile(from, undefined, host, config.options);
  const found = ts.resolveModuleName(fileName, from, config.options, host, undefined, undefined, mode).resolvedModule;
  return found && path.relative(root, found.resolvedFileName);
}

describe("a file named like a dependency", () => {
  const cases = [
    { options: { baseUrl: "src" }, file: "src/queue.ts", hides: true },
    { options: { baseUrl: "." }, file: "queue/index.tsx", hides: true },
    { options: { paths: { "*": ["./missing/*", "./lib/*"] } }, file: "lib/queue.ts", hides: true },
    { options: { paths: { "@*": ["./src/*"] } }, name: "@acme/queue", file: "src/acme/queue.ts", hides: true },
    { options: { baseUrl: "src", module: "nodenext" }, file: "src/queue.ts", hides: true },
    {
      options: { baseUrl: "src", module: "nodenext" },
      type: "module",
      name: "chart.js",
      file: "src/chart.ts",
      hides: true,
    },
    { options: { baseUrl: "src", module: "nodenext" }, type: "module", file: "src/queue.ts", hides: false },
    { options: {}, file: "src/queue.ts", hides: false },
    { options: { baseUrl: "src" }, file: "src/lib/queue.ts", hides: false },
    { options: { paths: { "@/*": ["./src/*"] } }, file: "src/queue.ts", hides: false },
    { options: { baseUrl: ".", paths: { "*": ["node_modules/*", "src/*"] } }, file: "src/queue.ts", hides: false },
    { options: { baseUrl: "src", paths: { "*": ["types/*"] } }, file: "src/queue.ts", hides: false },
  ];

  it.each(cases)("$file under $options: $hides", async ({ options, type, name = "queue", file, hides }) => {
    const root = project({
      "package.json": { type, dependencies: { [name]: "1" } },
      "base.json": { compilerOptions: { module: "commonjs", ...options } },
      "tsconfig.json": { extends: "./base.json" },
      "src/main.ts": `import { real } from "${name}";`,
      [file]: "export const mine = 1;",
    });
    expect(await findings(root)).toEqual(hides ? [`${file} hidesPackage`] : []);
    install(root, name);
    const installed = `node_modules/${name}/index.d.ts`;
    expect(compilerLoads(root, "src/main.ts")).toBe(hides ? file : installed);

    fs.renameSync(path.join(root, file), path.join(root, "src/renamed.ts"));
    expect([compilerLoads(root, "src/main.ts"), await findings(root)]).toEqual([installed, []]);
  });

  it("names the setting and the import", async () => {
    const root = project({
      "package.json": { devDependencies: { queue: "1" } },
      "base.json": { compilerOptions: { baseUrl: "src" } },
      "tsconfig.json": { extends: "./base.json" },
      "src/main.ts": "\nconst load = () => import('queue');",
      "src/queue.ts": "export {};\n",
    });
    expect(await lint(root, { rule })).toMatchObject([
      {
        line: 1,
        column: 1,
        message: expect.stringContaining(
          "`baseUrl` in base.json is searched before node_modules, so the import at src/main.ts:2",
        ),
      },
    ]);
  });

  it("needs a sign that a package has the subpath, or that anything wants the package", async () => {
    const root = project({
      "package.json": {
        dependencies: { kit: "1", rxjs: "7", stub: "1", unused: "1", local: "workspace:*" },
        devDependencies: { prisma: "6" },
      },
      "tsconfig.json": { compilerOptions: { baseUrl: ".", paths: { stub: ["shims/stub.ts"] } } },
      "main.ts": `
        import { mine } from "kit/own";
        import { theirs } from "kit/lacking";
        import "rxjs/operators";
        import "rxjs/ajax";
        import "stub";
        import "local";`,
      "kit/own.ts": "export const mine = 1;",
      "kit/lacking.ts": "export const mine = 1;",
      "kit/itself.ts": "import 'kit/itself';",
      "rxjs/operators.ts": "",
      "rxjs/index.ts": "",
      "shims/stub.ts": "",
      "unused.ts": "",
      "prisma/index.ts": "",
      "local/package.json": { name: "local" },
      "local/index.ts": "",
    });
    const reported = ["kit/itself.ts", "kit/lacking.ts", "rxjs/operators.ts", "unused.ts"];
    expect(await findings(root)).toEqual(reported.map((file) => `${file} hidesPackage`));
  });
});

describe("a file named like a builtin", () => {
  const withImport = (statement: string, compilerOptions = { baseUrl: "src" }) =>
    project({
      "tsconfig.json": {
        compilerOptions: { module: "commonjs", rootDir: "src", outDir: "dist", types: [], ...compilerOptions },
      },
      "src/main.ts": `${statement}\nconsole.log(LIMIT);`,
      "src/constants/index.ts": "export const LIMIT = 3;",
    });
  const compileAndRun = (root: string) =>
    run(
      root,
      `node ${repository}/node_modules/typescript/bin/tsc --ignoreDeprecations 6.0 --skipLibCheck --lib es5,dom && node dist/main.js`,
    ).output;

  it("compiles cleanly, and then gets the builtin", async () => {
    const root = withImport("import { LIMIT } from 'constants';");
    expect(await findings(root)).toEqual(["src/constants/index.ts splitsBuiltin"]);
    expect(compileAndRun(root)).toBe("undefined\n");

    const cured = withImport("import { LIMIT } from './constants';");
    expect([await findings(cured), compileAndRun(cured)]).toEqual([[], "3\n"]);
  });

  it("allows types, and a bundler's stand-in", async () => {
    const paths = { constants: ["./src/constants"] };
    const statement = "import { LIMIT } from 'constants';";
    expect(await findings(withImport("import type { LIMIT } from 'constants';"))).toEqual([]);
    expect(await findings(withImport("import { Limit } from 'constants';\nlet LIMIT: Limit;"))).toEqual([]);
    expect(await findings(withImport("import { LIMIT } from 'node:constants';"))).toEqual([]);
    expect(await findings(withImport(statement, { paths, module: "esnext", noEmit: true }))).toEqual([]);
    expect(await findings(withImport(statement, { paths }))).toEqual(["src/constants/index.ts splitsBuiltin"]);
  });
});

describe("files that answer to one import", () => {
  it("reports the one that Node or the compiler passes over", async () => {
    const root = project({
      "tsconfig.json": { compilerOptions: { noEmit: true, jsx: "preserve" } },
      "main.js": "console.log(require('./routes'));",
      "routes.js": "module.exports = 'file';",
      "routes/index.js": "module.exports = 'folder';",
      "page.ts": "import './card';",
      "card.ts": "export const a = 1;",
      "card.tsx": "export const b = 1;",
      "more.ts": "export const extra = 1;",
      "more/index.ts": "export const a = 1;",
      "right.ts": "import { a } from './more/index';",
      "wrong.ts": "import { a } from './more';",
    });
    expect([run(root, "node main.js").output, compilerLoads(root, "page.ts")]).toEqual(["file\n", "card.ts"]);
    expect(await findings(root)).toEqual(
      ["card.tsx", "more/index.ts", "routes/index.js"].map((file) => `${file} hiddenByFile`),
    );
  });

  it("allows an index that is imported by its own path, holds no code, or that no import misses", async () => {
    const pair = (name: string, index = `module.exports = '${name}/';`) => ({
      [`${name}.js`]: `module.exports = '${name}';`,
      [`${name}/index.js`]: index,
    });
    const specifiers = ["a", "a/index", "b", "b/", "c", "d.js", "e", "e/part"];
    const root = project({
      ...pair("a"),
      ...pair("b"),
      ...pair("c", "'use strict';\n// Moved.\n"),
      ...pair("d"),
      ...pair("e"),
      "e/part.js": "module.exports = require('.');",
      "main.js": `console.log(${specifiers.map((it) => `require('./${it}')`).join()});`,
    });
    expect([await findings(root), run(root, "node main.js").output]).toEqual([[], "a a/ b b/ c d e e/\n"]);
  });

  it("reports a pair to which the build gives one subpath", async () => {
    const root = project({
      "package.json": { scripts: { build: "node build.js" } },
      "build.js": `const pkg = require("./package.json");\npkg.exports = files.map((it) => it.replace(/\\/index$/, ""));`,
      "src/main.ts": "import './errors.ts';\nimport './errors/index.ts';",
      "src/errors.ts": "export const a = 1;",
      "src/errors/index.ts": "export const b = 1;",
    });
    expect(await findings(root)).toEqual(["src/errors/index.ts hiddenByFile"]);
  });

  it("allows pairs that are meant", async () => {
    const root = project({
      "package.json": { scripts: { start: "node server.js" }, dependencies: { "@tanstack/react-router": "1" } },
      "a.ts": "'use client';\nexport * from './a/index.js';\nexport { default } from './a/';",
      "a/index.ts": "export default 1;",
      "b.js": "module.exports = 1;",
      "b/index.js": "const b = require('../b');\nmodule.exports = { ...b };",
      "server.js": "require('./server/index').listen();",
      "server/index.js": "exports.listen = () => {};",
      "routes/posts.tsx": "export const layout = 1;",
      "routes/posts/index.tsx": "export const page = 1;",
      "stub.js": "require('tsx/cjs');\nrequire('./stub.ts').start();",
      "stub.ts": "export const start = () => {};",
      "dual.cjs": "exports.a = 1;",
      "dual.js": "exports.a = 1;",
      "dual.mjs": "export const a = 1;",
      "dual.d.ts": "export const a: 1;",
      "test/fixtures/input.js": "let a;",
      "test/fixtures/input.ts": "let a: 1;",
    });
    expect(await findings(root)).toEqual([]);
  });

  it("allows a file beside a folder where imports must be spelled out", async () => {
    const files = { "package.json": { type: "module" }, "db.js": "console.log(1);", "db/index.js": "console.log(2);" };
    const spelled = project({ ...files, "main.js": "import './db.js';\nimport './db/index.js';" });
    expect([await findings(spelled), run(spelled, "node main.js").output]).toEqual([[], "1\n2\n"]);
    const bundled = project({ ...files, "main.js": "import './db';" });
    expect(await findings(bundled)).toEqual(["db/index.js hiddenByFile"]);
  });

  it("allows output that is compiled in place, until it is out of date", async () => {
    const source =
      "import sum from './sum';\ninterface Unused { a: 1 }\nexport const total = (n: number) => sum(n, 1_000);";
    const root = project({
      ".gitignore": "*.js\n",
      "tsconfig.json": { compilerOptions: { module: "commonjs" } },
      "sum.ts": "export default (a: number, b: number) => a + b;",
      "total.ts": source,
    });
    ts.createProgram([path.join(root, "total.ts")], { module: ts.ModuleKind.CommonJS, noLib: true, types: [] }).emit();
    const loaded = () => run(root, `node -p "require('./total').total(1)"`).output;
    expect([await findings(root), loaded()]).toEqual([[], "1001\n"]);
    writeFiles(root, { "total.ts": source.replace("1_000", "2_000") });
    expect([await findings(root), loaded()]).toEqual([["total.ts hiddenByJavaScript"], "1001\n"]);
  });
});

describe("under Jest", () => {
  const queueAt = (file: string, config: object, hides: boolean) => ({ file, config, hides, specifier: "queue" });
  const staleWith = (config: object, hides: boolean) => ({ file: "src/price.js", config, hides, specifier: "./price" });
  const cases = [
    queueAt("src/queue.js", { moduleDirectories: ["src", "node_modules"] }, true),
    queueAt("lib/queue/index.js", { moduleDirectories: ["<rootDir>/lib", "node_modules"] }, true),
    queueAt("src/lib/queue.js", { moduleDirectories: ["lib", "node_modules"] }, true),
    queueAt("other/lib/queue.js", { moduleDirectories: ["<rootDir>/lib", "node_modules"] }, false),
    queueAt("src/lib/queue.js", { moduleDirectories: ["node_modules", "lib"] }, false),
    queueAt("src/queue.js", { modulePaths: ["<rootDir>/src"] }, false),
    queueAt(
      "src/queue.js",
      { moduleDirectories: ["src", "node_modules"], moduleNameMapper: { "^queue$": "<rootDir>/node_modules/queue" } },
      false,
    ),
    staleWith({}, true),
    staleWith({ moduleFileExtensions: ["ts", "js"] }, false),
  ];
  const filesOf = ({ file, config, specifier }, jest = "^30.0.0") => ({
    "package.json": JSON.stringify({
      scripts: { test: "jest" },
      dependencies: { queue: "1" },
      devDependencies: { jest },
    }),
    "jest.config.js": `module.exports = ${JSON.stringify({ ...config, transform: {} })};`,
    ".gitignore": "price.js\n",
    "src/price.ts": "exports.real = true;",
    "src/a.test.js": `test("gets the real one", () => expect(require("${specifier}").real).toBe(true));`,
    [file]: "exports.real = false;",
  });

  it("reports what Jest loads in place of the real module", async () => {
    const roots = cases.map((each) => project(filesOf(each)));
    for (const root of roots) install(root, "queue");
    const command = `node ${repository}/node_modules/jest/bin/jest.js --json --runInBand --no-watchman --projects ${roots.join(" ")}`;
    const { testResults } = JSON.parse(run(roots[0], command).stdout);
    for (const [index, { file, specifier, hides }] of cases.entries()) {
      const { assertionResults } = testResults.find(({ name }) => name.startsWith(roots[index]));
      const finding = specifier === "queue" ? `${file} hidesPackage` : "src/price.ts hiddenByJavaScript";
      expect([assertionResults[0].status, await findings(roots[index])], `case ${index}`).toEqual(
        hides ? ["failed", [finding]] : ["passed", []],
      );
    }
  });

  it("knows that a nearer folder won before Jest 30, wherever it was listed", async () => {
    const under29 = (file, config) => findings(project(filesOf(queueAt(file, config, true), "^29.7.0")));
    const hidden = ["src/lib/queue.js hidesPackage"];
    expect(await under29("src/lib/queue.js", { moduleDirectories: ["node_modules", "lib"] })).toEqual(hidden);
    expect(await under29("src/lib/queue.js", { moduleDirectories: ["node_modules", "<rootDir>/src/lib"] })).toEqual(
      hidden,
    );
    expect(await under29("src/queue.js", { moduleDirectories: ["node_modules", "src"] })).toEqual([]);
    expect(await under29("src/queue.js", { modulePaths: ["<rootDir>/src"] })).toEqual([]);
  });
});

describe("names that differ in case", () => {
  it("reports what a case-blind file system confuses", async () => {
    const root = project({
      "tsconfig.json": { compilerOptions: { noEmit: true, jsx: "preserve" } },
      "a.ts": "import './Chart';",
      "Chart.tsx": "export const Chart = 1;",
      "chart.ts": "export const slices = 1;",
      "b.ts": "import './shell';",
      "Shell.tsx": "export * from './shell';",
      "shell/index.ts": "export const a = 1;",
      "c.ts": "import './Menu';",
      "Menu.tsx": "export const a = 1;",
      "menu.css": "",
      "menu/items.ts": "",
    });
    const spelledOnDisk = (file: string) =>
      ts.sys.readDirectory(root).find((each) => each.toLowerCase() === file.toLowerCase());
    const caseBlind = {
      ...ts.sys,
      directoryExists: undefined,
      fileExists: (file) => spelledOnDisk(file) !== undefined,
    };
    const loaded = (host) => ["a.ts", "b.ts", "c.ts"].map((file) => compilerLoads(root, file, host).toLowerCase());
    expect(loaded(ts.sys)).toEqual(["chart.tsx", "shell/index.ts", "menu.tsx"]);
    expect(loaded(caseBlind)).toEqual(["chart.ts", "shell.tsx", "menu.tsx"]);
    expect(await findings(root)).toEqual(["Chart.tsx sameImportButCase", "shell/index.ts sameImportButCase"]);
  });

  it("reports paths that such a file system cannot both hold", async ({ skip }) => {
    const root = project({ "Icon.js": "", "icon.js": "", "Lib/a.js": "", "lib/a.js": "" });
    skip(!fs.readdirSync(root).includes("lib"), "This file system ignores case.");
    expect(await findings(root)).toEqual(["icon.js sameNameButCase", "lib/a.js sameNameButCase"]);
  });
});

it.each([
  [
    "a copy with the same text",
    { "a.ts": 'import "./hook";', "hook.ts": "export const a = 1;", "hook.tsx": "export const a = 1;" },
    "hook.tsx hiddenByFile",
  ],
  [
    "two programs",
    { "scripts/fill.js": "console.log(1);", "scripts/fill.ts": "console.log(2);" },
    "scripts/fill.ts hiddenByJavaScript",
  ],
  [
    "a set-up file that its runner names in full",
    {
      "jest.config.js": 'module.exports = { setupFiles: ["./test/setup.ts"] };',
      "test/setup.js": "exports.zone = 1;",
      "test/setup.ts": "export const zone = 2;",
    },
    "test/setup.ts hiddenByJavaScript",
  ],
  [
    "a source that was ported to JavaScript",
    { "a.js": 'require("./fee.js");', "fee.js": "exports.fee = 1;", "fee.ts": "export const fee = 2;" },
    "fee.ts hiddenByJavaScript",
  ],
])("leaves %s to the strict config", async (_, files, expected) => {
  const root = project(files);
  expect(await findings(root)).toEqual([]);
  const strict = await lint(root, { rule, settings: { strict: true } });
  expect(strict.map(({ file, messageId }) => `${file} ${messageId}`)).toEqual([expected]);
});
