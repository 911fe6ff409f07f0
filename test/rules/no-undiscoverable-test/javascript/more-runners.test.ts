import { describe, expect, it } from "vitest";
import { confirm, each, lostIn, manifest, TEST } from "./scenario.js";

describe("Jasmine", () => {
  confirm("its config, and files on its command line", {
    files: {
      ...manifest({ test: "jasmine --random=false", other: "jasmine JASMINE_CONFIG_PATH=ci.json api/**/*.js" }),
      "spec/support/jasmine.mjs": `export default {
        spec_dir: "spec",
        spec_files: ["**/*[sS]pec.?(m)js", "!slow/**"],
        helpers: ["helpers/*.js"],
      };`,
      "ci.json": `{ "spec_files": ["lib/unused.js"] }`,
      ...each("spec/aSpec.js spec/deep/b.spec.js spec/c.test.js spec/slow/dSpec.js spec/helpers/e.js"),
      ...each("lib/f.spec.js api/v1/g.js api/h.js"),
    },
    lost: { "spec/c.test.js": "fileName", "lib/f.spec.js": "outside", "api/h.js": "shellGlob" },
    deliberate: ["spec/slow/dSpec.js"],
    moves: { "lib/f.spec.js": "spec/f.spec.js" },
    cures: [["package.json", "api/**/*.js", "'api/**/*.js'"]],
    says: ["Jasmine loads only files that match `spec_files` in spec/support/jasmine.mjs (`spec/**/*[sS]pec.?(m)js`)"],
  });

  const project = {
    ...manifest("jasmine"),
    "spec/support/jasmine.json": `{ "spec_files": ["spec/*.spec.js"] }`,
    ...each("spec/a.spec.js spec/b.js spec/c.js"),
  };
  const page = (more: string) => ({ "spec/run.html": `<script src="../lib/jasmine.js"></script>${more}` });

  it.each([
    ["a page that names a file", page(`<script src="b.js"></script>`), ["spec/c.js"]],
    ["a page with a module loader", page(`<script data-main="all" src="//cdn/require.js"></script>`), []],
    ["a program that drives it", { "run.js": "new Jasmine().execute(files);" }, []],
    ["a plugin of Gulp's", manifest("jasmine", { devDependencies: { "gulp-jasmine": "^4" } }), []],
    ["no config", { "spec/support/jasmine.json": "{}" }, []],
  ])("with %s", (_, files, lost) => expect(lostIn({ ...project, ...files })).toEqual(lost));
});

describe("AVA", () => {
  const AVA = `const test = require("ava");\ntest.serial("works", (t) => { console.log(__filename); t.pass(); });\n`;

  confirm("its defaults, helpers and extensions", {
    needs: "ava",
    files: {
      ...manifest("ava"),
      ...each("test.js src/test.js src/a.Spec.js src/test-b.cjs lib/tests/c.js src/d.tests.js lib/test.js", AVA),
      ...each("test/_e.js test/helpers/f.js test/g.ts", AVA),
    },
    lost: { "src/d.tests.js": "fileName", "lib/test.js": "fileName", "test/g.ts": "pattern" },
    deliberate: ["test/_e.js", "test/helpers/f.js"],
    moves: { "test/g.ts": "test/g.js" },
    says: ["AVA loads only files that match its default `extensions` (`js`, `cjs`, `mjs`)"],
  });

  confirm("`files`, and a command line that narrows them or names a file", {
    needs: "ava",
    files: {
      ...manifest("ava --timeout 1m spec/unit extra/d.js"),
      "ava.config.js": `module.exports = () => ({ files: ["spec/**/*", "!spec/unit/slow"] });`,
      ...each("spec/unit/a.js spec/unit/slow/b.js spec/api/c.js extra/d.js test/e.js", AVA),
    },
    lost: { "spec/api/c.js": "filtered", "test/e.js": "outside" },
    deliberate: ["spec/unit/slow/b.js"],
    moves: { "spec/api/c.js": "spec/unit/c.js", "test/e.js": "spec/unit/e.js" },
  });

  it("knows its TypeScript provider and its old versions, and answers only for its own files", () => {
    const typescript = manifest("ava", { ava: { typescript: { rewritePaths: { "src/": "build/" } } } });
    expect(lostIn({ ...typescript, ...each("src/a.test.ts src/b.ts", AVA), "src/c.js": TEST })).toEqual(["src/b.ts"]);
    const old = manifest("ava spec", { devDependencies: { ava: "^0.25.0" } });
    expect(lostIn({ ...old, ...each("spec/deep/a.js b.js", AVA) })).toEqual(["b.js"]);
  });
});

describe("Bun", () => {
  const BUN = `import { it } from "bun:test";\n${TEST}`;

  confirm("its names, its root, and what it ignores", {
    needs: "bun",
    files: {
      ...manifest("bun test --timeout 100"),
      "bunfig.toml": `[test]\nroot = "src"\npathIgnorePatterns = ["**/slow"]`,
      ...each("src/a.test.ts src/b_Spec.tsx src/c-test.ts src/__tests__/d.ts src/slow/e.test.ts f.test.ts", BUN),
    },
    lost: { "src/c-test.ts": "fileName", "src/__tests__/d.ts": "fileName", "f.test.ts": "outside" },
    deliberate: ["src/slow/e.test.ts"],
    moves: { "f.test.ts": "src/f.test.ts" },
  });

  confirm("filters and paths", {
    needs: "bun",
    files: {
      ...manifest({ test: "bun --bun test --bail unit api/b.ts", other: "bun test ./api/c.ts ./web" }),
      ...each("lib/unit/a.test.ts api/b.ts api/c.ts web/d.test.ts misc/e.test.ts", BUN),
    },
    lost: { "api/b.ts": "pattern", "misc/e.test.ts": "filtered" },
    cures: [["package.json", "./web", "./web ./api/b.ts ./misc"]],
  });
});

describe("Karma", () => {
  /** A page has no `__filename`, so each file finds its own path. */
  const PAGE = `{ const __filename = " " + document.currentScript.src.replace(/.*base|\\?.*/g, "");\n${TEST.replace("__filename", "__karma__.config.root + __filename.trim() + ' '")} }`;
  const config = (settings: string) => ({
    "karma.conf.js": `module.exports = function (config) { config.set({ frameworks: ["jasmine"], ${settings} }); };`,
  });

  confirm("`files` and `exclude`, from `basePath`", {
    needs: "karma",
    files: {
      ...manifest("karma start --single-run --browsers jsdom"),
      ...config(`
        basePath: "web",
        plugins: [require("karma-jasmine"), require("karma-jsdom-launcher")],
        client: { root: __dirname + "/web" },
        reporters: ["dots"],
        files: ["src/*.js", { pattern: "test/**/!(*.node).spec.js", watched: false }],
        exclude: ["**/slow.spec.js"],
      `),
      "web/src/cart.js": "",
      ...each(
        "web/test/a.spec.js web/test/b.test.js web/test/c.node.spec.js web/test/slow.spec.js web/d.spec.js",
        PAGE,
      ),
    },
    lost: { "web/test/b.test.js": "fileName", "web/d.spec.js": "outside" },
    deliberate: ["web/test/c.node.spec.js", "web/test/slow.spec.js"],
    moves: { "web/d.spec.js": "web/test/d.spec.js" },
  });

  const files = each("test/a.spec.js test/b.js");
  const lost = ["test/b.js"];

  it.each([
    ["an entry with a context", "", `files: ["test/index.js"]`, lost],
    ["files that are only served", "", `files: ["test/*.spec.js", { pattern: "test/*", included: false }]`, []],
    ["a bundle that is built first", "", `files: ["test/*.spec.js", "build/tests.js"]`, []],
    ["nothing but what a build makes", "", `files: ["dist/all.js"]`, []],
    ["the built library", "", `files: ["dist/shop.js", "test/*.spec.js"]`, lost],
    ["a framework that finds files", "", `files: ["test/*.spec.js"], frameworks: ["jspm"]`, []],
    ["an option that no command gives", "", `files: [config.only || "test/*.spec.js"]`, lost],
    ["an option that a command gives", "--only=x", `files: [config.only || "test/*.spec.js"]`, []],
    ["settings from a package", "", `files: ["test/*.spec.js"], ...require("acme")`, []],
  ])("with %s", (_, args, settings, expected) => {
    const entry = { "test/index.js": `const all = require.context(".", true, /\\.spec$/);\nall.keys().forEach(all);` };
    expect(lostIn({ ...manifest(`karma start ${args}`), ...config(settings), ...entry, ...files })).toEqual(expected);
  });

  it("leaves alone what is for a server, drives a browser, or was installed by Bower", () => {
    const project = {
      ...manifest("karma start"),
      ...config(`files: ["test/unit/*.js"]`),
      ...each("test/unit/a.js test/views/b.js test/server/c.js tools/d.js test/unit/lib/e.js"),
      "test/views/f.js": `it("opens", () => browser.get("/"));`,
      "test/unit/lib/.bower.json": "{}",
    };
    expect(lostIn(project)).toEqual(["test/views/b.js"]);
  });

  it("reads a config that another one fills first", () => {
    const project = {
      ...manifest("karma start ci.js"),
      ...config(`files: ["test/a.spec.js"]`),
      "ci.js": `module.exports = (config) => { require("./karma.conf")(config); config.files.push("test/c.js"); };`,
    };
    expect(lostIn({ ...project, ...files, "test/c.js": TEST })).toEqual(lost);
  });
});

describe("ng test", () => {
  const files = {
    ...each("src/a.spec.ts src/b.test.ts src/c-spec.ts lib/src/e.spec.ts e2e/f.e2e-spec.ts server/g.spec.ts"),
    "other/d.spec.ts": `import { TestBed } from "@angular/core/testing";\n${TEST}`,
  };
  const lostWith = (script: string, major: number, builder: string, options: object, more = {}) => {
    const test = { builder, options };
    const projects = {
      app: { root: "", sourceRoot: "src", architect: { test } },
      lib: { root: "lib", sourceRoot: "lib/src", architect: { test: { builder } } },
    };
    return lostIn({
      ...manifest({ test: script, e2e: "ng e2e" }, { devDependencies: { "@angular/core": `^${major}.0.0` } }),
      "angular.json": JSON.stringify({ projects }),
      "karma.conf.js": `module.exports = (config) => config.set({ frameworks: ["@angular-devkit/build-angular"] });`,
      "e2e/protractor.conf.js": `exports.config = { specs: ["./**/*.e2e-spec.ts"] };`,
      ...files,
      ...more,
    });
  };
  const KARMA = "@angular-devkit/build-angular:karma";
  const ALL = ["other/d.spec.ts", "src/b.test.ts", "src/c-spec.ts"];

  it("goes by each builder's default names, under `sourceRoot`", () => {
    expect(lostWith("ng test", 17, KARMA, {})).toEqual(ALL);
    expect(lostWith("ng test app --watch=false", 17, KARMA, {})).toEqual(ALL);
    expect(lostWith("ng test", 21, "@angular/build:unit-test", {})).toEqual(["other/d.spec.ts", "src/c-spec.ts"]);
    expect(lostWith("ng test", 17, "@angular-builders/jest:run", {})).toEqual([]);
  });

  it("follows `include` and `exclude`", () => {
    const options = { include: ["src/**/*spec.ts", "../other"], exclude: ["**/b.*"] };
    expect(lostWith("ng test", 17, KARMA, options)).toEqual([]);
    expect(lostWith("ng test", 17, KARMA, { include: ["**/*.test.ts"] })).toEqual([
      "other/d.spec.ts",
      "src/a.spec.ts",
      "src/c-spec.ts",
    ]);
  });

  it("follows the main file before version 15", () => {
    const main = { "src/test.ts": `const context = require.context('./', true, /\\.spec\\.ts$/);` };
    expect(lostWith("ng test", 12, KARMA, { main: "src/test.ts" }, main)).toEqual(ALL);
  });
});

describe("a command that starts Jest or Mocha", () => {
  const files = each("src/a.test.js src/b.js src/__tests__/c.js tests/unit/d.spec.js test/e.test.js");
  const OUTSIDE_SRC = ["src/b.js", "test/e.test.js", "tests/unit/d.spec.js"];
  const uses = (name: string, range = "*") => ({ devDependencies: { [name]: range } });
  const roots = `module.exports = { jest: { configure: { roots: ["<rootDir>/test"], testMatch: ["**/test/*"] } } };`;

  it.each([
    [
      "react-scripts test",
      { jest: { testMatch: ["**/b.js"] } },
      {},
      Object.keys(files).filter((it) => it !== "src/b.js"),
    ],
    [
      "react-app-rewired test",
      { jest: { testMatch: ["**/b.js"] } },
      { "config-overrides.js": "exports.a = 1;" },
      OUTSIDE_SRC.slice(1),
    ],
    ["d2-app-scripts test", {}, {}, OUTSIDE_SRC],
    [
      "d2-app-scripts test",
      {},
      { "jest.config.js": `exports.testRegex = "b.js";` },
      Object.keys(files).filter((it) => it !== "src/b.js"),
    ],
    ["craco test", {}, { "craco.config.js": `module.exports = { plugins: [require("craco-less")] };` }, OUTSIDE_SRC],
    ["craco test", {}, { "craco.config.js": roots }, ["src/b.js", "tests/unit/d.spec.js"]],
    ["react-app-rewired test", {}, { "config-overrides.js": "module.exports = (config) => config;" }, OUTSIDE_SRC],
    ["react-app-rewired test", {}, { "config-overrides.js": "exports.jest = (c) => ({ ...c, roots: [x] });" }, []],
    [
      "vue-cli-service test:unit",
      { ...uses("@vue/cli-plugin-unit-jest"), jest: { preset: "@vue/cli-plugin-unit-jest" } },
      {},
      ["src/a.test.js", "src/b.js", "test/e.test.js"],
    ],
    [
      "vue-cli-service test:unit",
      uses("@vue/cli-plugin-unit-mocha"),
      {},
      Object.keys(files).filter((it) => !it.includes("unit")),
    ],
    ["vue-cli-service test:unit", {}, {}, []],
    ["tsdx test", uses("tsdx", "^0.14.1"), {}, ["src/__tests__/c.js", "src/b.js"]],
    ["tsdx test -c", uses("tsdx", "^2.0.0"), {}, ["src/__tests__/c.js", "src/b.js"]],
    ["kcd-scripts test", {}, {}, ["src/a.test.js", ...OUTSIDE_SRC]],
    ["wp-scripts test-unit-js", {}, {}, ["src/b.js", "tests/unit/d.spec.js"]],
    ["egg-bin test", {}, {}, Object.keys(files).filter((it) => it !== "test/e.test.js")],
    [
      "node scripts/run.js",
      { jest: { roots: ["src"] } },
      {
        "scripts/run.js": `const jest = require("jest");\nlet argv = process.argv.slice(2);\nargv.push("--watch");\njest.run(argv);`,
      },
      OUTSIDE_SRC,
    ],
  ])("%s", (script, rest, more, lost) => {
    expect(lostIn({ ...manifest(script, rest), ...files, ...more }).sort()).toEqual(lost.toSorted());
  });
});
