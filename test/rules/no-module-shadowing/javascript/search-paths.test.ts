import { describe, expect, it } from "vitest";
import { repository, run } from "../../../support/project.js";
import { findings, install, project } from "./support.js";

describe("under Jest", () => {
  const importing = (specifier: string, others: Record<string, string> = {}) => ({
    "src/a.js": `const { real } = require("${specifier}");\nexports.real = real;`,
    "src/a.test.js": 'test("gets it", () => expect(require("./a").real).toBe(true));',
    ...others,
  });
  const REAL = "exports.real = true;";
  const inSrc = { modulePaths: ["<rootDir>/src"] };
  const mapping = (key: string, target: string) => ({ moduleNameMapper: { [key]: `<rootDir>/${target}` } });
  const cases: [config: object, files: Record<string, string>, finding?: string][] = [
    [inSrc, importing("constants", { "src/constants/index.js": REAL }), "src/constants/index.js lostToBuiltin"],
    [
      { moduleDirectories: ["src", "node_modules"] },
      importing("b", { "src/b.js": 'const all = require("domain");\nexports.real = all.real;', "src/domain.js": REAL }),
      "src/domain.js lostToBuiltin",
    ],
    [inSrc, importing("./util", { "src/util.js": 'exports.real = Boolean(require("util").format);' })],
    [inSrc, importing("./events", { "src/events.js": REAL, "src/idle.js": 'const { real } = require("events");' })],
    [{ ...inSrc, ...mapping("^constants$", "src/constants.js") }, importing("constants", { "src/constants.js": REAL })],
    [mapping("db", "src/db.js"), importing("mongodb", { "src/db.js": "" }), "src/db.js mappedOver"],
    [
      mapping("db", "src/db.js"),
      importing("./userdb", { "src/db.js": "", "src/userdb.js": REAL }),
      "src/db.js mappedOver",
    ],
    [mapping("^mongo(.*)$", "src/mongo$1"), importing("mongodb", { "src/mongo/a.js": "" }), "src/a.js mappedToNothing"],
    [mapping("^db$", "src/db.js"), importing("mongodb", { "src/db.js": "" })],
    [mapping("db", "src/db.js"), importing("./db", { "src/db.js": REAL })],
    [mapping("db", "mocks/db.js"), importing("mongodb", { "mocks/db.js": REAL })],
    [
      mapping("db", "src/db.js"),
      importing("mongodb", {
        "src/db.js": "",
        "src/a.test.js": 'jest.mock("./a", () => ({}));\ntest("mocks it", () => { require("./a"); });',
      }),
    ],
  ];

  it("reports the imports that get a builtin, or the target of a loose key", async () => {
    const roots = cases.map(([config, files]) =>
      project({
        "package.json": {
          scripts: { test: "jest" },
          dependencies: { mongodb: "1" },
          jest: { ...config, transform: {} },
        },
        ...files,
      }),
    );
    for (const root of roots) install(root, "mongodb");
    const command = `node ${repository}/node_modules/jest/bin/jest.js --json --runInBand --no-watchman --projects ${roots.join(" ")}`;
    const { testResults } = JSON.parse(run(roots[0], command).stdout);
    for (const [index, [, , finding]] of cases.entries()) {
      const { status } = testResults.find(({ name }) => name.startsWith(roots[index]));
      expect([status, await findings(roots[index])], `case ${index}`).toEqual(
        finding ? ["failed", [finding]] : ["passed", []],
      );
    }
  });
});

it.each([
  ["constants", 1, ["app/constants.js lostToBuiltin"]],
  ["limits", 0, []],
])("NODE_PATH leads to a file named %s only if no builtin is", async (name, status, expected) => {
  const start = "NODE_PATH=app node main.js";
  const root = project({
    "package.json": { scripts: { start } },
    "main.js": 'require("loans");',
    "app/loans.js": `const limits = require("${name}");\nconst { MAX } = limits;\nMAX.toFixed();`,
    [`app/${name}.js`]: "exports.MAX = 5;",
  });
  expect([run(root, start).status, await findings(root)]).toEqual([status, expected]);
});

describe("webpack's search paths", () => {
  const bundled = (version: string, settings: string, files: Record<string, string>) =>
    findings(
      project({
        "package.json": { dependencies: { webpack: version, redux: "5", config: "3" } },
        "webpack.config.js": `module.exports = { entry: "./src/main.js", resolve: { modules: ["src", "node_modules"] }, ${settings} };`,
        ...files,
      }),
    );

  it.each([
    ["5", 'target: "node"', true],
    ["5", "", false],
    ["4", "", true],
    ["4", "node: false", false],
  ])("lose to a builtin in version %s with {%s}: %s", async (version, settings, isLost) => {
    const files = {
      "src/main.js": 'import * as all from "constants";\nall.MAX;',
      "src/constants.js": "export const MAX = 1;",
    };
    expect(await bundled(version, settings, files)).toEqual(isLost ? ["src/constants.js lostToBuiltin"] : []);
  });

  it("hide a dependency only from an import that wants it", async () => {
    const files = {
      "src/main.js": 'import { createStore } from "redux";\nimport { url } from "config";\ncreateStore(url);',
      "src/redux/index.js": "export const store = 1;",
      "src/config.js": "export const url = 1;",
    };
    expect(await bundled("5", "", files)).toEqual(["src/redux/index.js hidesPackage"]);
  });
});

describe("a package that another dependency installs", () => {
  const lock = { packages: { "node_modules/utils": { version: "1.0.0" } } };
  const start = "NODE_PATH=app node main.js";

  it.each([
    ["utils", 1, ["app/utils.js lostToPackage"]],
    ["helpers", 0, []],
  ])("comes before %s on NODE_PATH, if it has that name", async (name, status, expected) => {
    const root = project({
      "package.json": { scripts: { start } },
      "package-lock.json": lock,
      "main.js": `const { slug } = require("${name}");\nslug();`,
      [`app/${name}.js`]: "exports.slug = () => 1;",
    });
    install(root, "utils");
    expect([run(root, start).status, await findings(root)]).toEqual([status, expected]);
  });

  it.each([
    ["export const slug = 1;", ["src/utils/index.js lostToPackage"]],
    ['export { slug } from "utils";', []],
  ])("comes before the `baseUrl` of Create React App, for %s", async (text, expected) => {
    const root = project({
      "package.json": { scripts: { build: "react-scripts build" }, dependencies: { "react-scripts": "5.0.1" } },
      "package-lock.json": lock,
      "jsconfig.json": { compilerOptions: { baseUrl: "src" } },
      "src/index.js": 'import { slug } from "utils";\nslug();',
      "src/utils/index.js": text,
    });
    expect(await findings(root)).toEqual(expected);
  });
});

describe("a builtin in a bundle", () => {
  const sources = {
    "src/index.js": 'import "page";',
    "src/page.js": 'import all from "constants";\nall.MAX;',
    "src/constants.js": "export default { MAX: 1 };",
  };
  const gulpfile = (rest: string) => ({
    "gulpfile.js": `const SRC = "./src";\nrequire("browserify")(SRC + "/index.js", { paths: [SRC] })${rest};`,
  });
  const reactScripts = (version: string) => ({
    "package.json": { scripts: { build: "react-scripts build" }, dependencies: { "react-scripts": version } },
    ".env": "NODE_PATH=src/\n",
  });

  it.each([
    ["Browserify's paths", gulpfile(""), true],
    ["a file that Browserify exposes", gulpfile('.require("./src/constants", { expose: "constants" })'), false],
    ["Browserify's NODE_PATH", { "package.json": { scripts: { b: "NODE_PATH=src browserify src/index.js" } } }, true],
    ["NODE_PATH in Create React App 2", reactScripts("2.1.8"), true],
    ["NODE_PATH in Create React App 5", reactScripts("5.0.1"), false],
  ])("against %s", async (_, files, isLost) => {
    expect(await findings(project({ ...sources, ...files }))).toEqual(isLost ? ["src/constants.js lostToBuiltin"] : []);
  });
});

describe("an alias with a dependency's name", () => {
  it.each([
    ['import { real } from "firebase";', false],
    ['import { real } from "firebase/app";', false],
    ['import { own as real } from "firebase";', true],
  ])("under Vite, for %s", async (code, builds) => {
    const root = project({
      "package.json": { dependencies: { firebase: "1" } },
      "vite.config.mjs":
        'import path from "node:path";\nexport default { resolve: { alias: { firebase: path.resolve("src/firebase") } }, build: { lib: { entry: "src/main.js", formats: ["es"] }, write: false } };',
      "src/main.js": `${code}\nconsole.log(real);`,
      "src/firebase/index.js": "export const own = 1;",
    });
    install(root, "firebase");
    install(root, "firebase", "app");
    const { status } = run(root, `node ${repository}/node_modules/vite/bin/vite.js build`);
    expect([status, await findings(root)]).toEqual(builds ? [0, []] : [1, ["src/firebase/index.js capturedByAlias"]]);
  });

  it.each([
    ["src/firebase.ts", "real", ["src/firebase.ts hidesPackage"]],
    ["src/firebase.ts", "own", []],
    ["src/shims/firebase.ts", "real", []],
  ])("in `paths`, to %s, for an import of %s", async (file, name, expected) => {
    const root = project({
      "package.json": { dependencies: { firebase: "1" } },
      "tsconfig.json": { compilerOptions: { paths: { firebase: [`./${file}`] } } },
      "src/main.ts": `import { ${name} } from "firebase";\nconsole.log(${name});`,
      [file]: "export const own = 1;",
    });
    expect(await findings(root)).toEqual(expected);
  });
});

it("reports an index that JSON or declarations hide from an import", async () => {
  const root = project({
    "main.js": 'const { port } = require("./site");\nconst { load } = require("./config");\nload(port);',
    "config.json": {},
    "config/index.js": "exports.load = () => 1;",
    "site.json": { port: 1 },
    "site/index.js": "exports.port = 1;",
    "use.ts": 'import type { B } from "./types";\nexport let b: B;',
    "types.d.ts": "export type A = 1;",
    "types/index.ts": "export type B = 1;",
  });
  expect(run(root, "node main.js").stderr).toContain("load is not a function");
  expect(await findings(root)).toEqual(["config/index.js hiddenByFile", "types/index.ts hiddenByFile"]);
});
