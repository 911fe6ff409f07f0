// The verdicts for webpack, Angular, SvelteKit, Nuxt and Bun are those of one run of each tool, which is too heavy for here.
import path from "node:path";
import { build } from "vite";
import { describe, expect, it } from "vitest";
import { explainJavaScriptFile } from "../../../../src/report/explain/javascript/sections.js";
import { makeProject, run, workspaceAt } from "../../../support/project.js";
import { analyse } from "./support.js";

type Files = Record<string, string>;

const manifest = (dependency: string, script = "", fields = {}): Files => {
  const [name, version = "*"] = dependency.split(" ");
  return { "package.json": JSON.stringify({ dependencies: { [name]: version }, scripts: { script }, ...fields }) };
};
const errorsIn = (files: Files) => analyse(makeProject(files)).errors.map(({ start, file }) => `${start}: ${file}`);
const imports = (specifier: string, name = "Base") => `import { ${name} } from "${specifier}";\nconsole.log(${name});`;
const page = (source: string) => `<script type="module" src="${source}"></script>`;

/** Loading `base` first crashes under any bundler, and loading `child` first does not. */
const CLASSES = {
  "src/base.js": 'import { Child } from "./child.js";\nexport class Base { static make() { return new Child(); } }',
  "src/child.js": 'import { Base } from "./base.js";\nexport class Child extends Base {}',
};
/** It crashes only where a `const` has a dead zone. */
const STORED = {
  "src/base.js": 'import { all } from "./child.js";\nexport const Base = { count: () => all.length };',
  "src/child.js": 'import { Base } from "./base.js";\nexport const all = Array.of(Base);',
};
/** It crashes only if the barrel runs. */
const BARREL = {
  "src/base.js": 'export * from "./child.js";\nexport * from "./parent.js";',
  "src/child.js": 'import { Parent } from "./base.js";\nexport class Base extends Parent {}',
  "src/parent.js": "export class Parent {}",
};
const [BAD, GOOD] = [imports("./base.js"), imports("./child.js", "Child")];

function table(cases: Record<string, [files: Files, start?: string]>, shared: Files) {
  it.each(Object.entries(cases))("%s", (_, [files, start]) => {
    expect(errorsIn({ ...CLASSES, ...shared, ...files })).toEqual(start ? [`Loading ${start}: src/child.js`] : []);
  });
}

describe("Vite", () => {
  const main = "src/main.js";
  const lazily = (...files: string[]) => `export default [${files.map((file) => `() => import("./${file}")`).join()}];`;
  const APPLICATION = { ...manifest("vite", "vite"), "index.html": page("/src/main.js"), [main]: BAD };
  table(
    {
      "needs no config": [{}, main],
      "has a dead zone in its dev server": [STORED, main],
      "has one in Rollup's build": [{ ...STORED, ...manifest("vite 6", "vite build") }, main],
      "serves a barrel whatever the manifest says": [
        { ...BARREL, ...manifest("vite", "vite", { sideEffects: false }) },
        main,
      ],
      "takes its root from the config": [
        { "vite.config.js": 'export default { root: "src" };', "index.html": "", "src/index.html": page("/main.js") },
        main,
      ],
      "loads other pages": [
        {
          "vite.config.js": 'export default { build: { rollupOptions: { input: ["a/index.html"] } } };',
          "index.html": "",
          "a/index.html": '<script type="module">import "../src/main.js";</script>',
        },
        main,
      ],
      "goes through a component": [
        { [main]: 'import "./App.vue";', "src/App.vue": `<script setup>\n${BAD}\n</script>` },
        main,
      ],
      "loads a lazy route": [{ [main]: lazily("a.js"), "src/a.js": BAD }, "src/a.js"],
      "may load another lazy route first": [{ [main]: lazily("a.js", "b.js"), "src/a.js": BAD, "src/b.js": GOOD }],
      "loads an eager glob first": [{ [main]: `${BAD}\nimport.meta.glob("./c*.js", { eager: true });` }],
      "loads a lazy glob later": [{ [main]: `${BAD}\nimport.meta.glob("./c*.js");` }, main],
      "is not misled by a glob of other files": [
        { [main]: `${BAD}\nimport.meta.glob("./*.json", { eager: true });` },
        main,
      ],
      "may load anything through generated routes": [{ [main]: `import "./routeTree.gen";\n${BAD}` }],
      "crashes before it gets to them": [{ [main]: `${BAD}\nimport "./routeTree.gen";` }, main],
      "may know an alias that we do not": [{ [main]: `import "~/child";\n${BAD}` }],
      "may import a name by itself": [
        { "vite.config.js": 'import "unplugin-auto-import/vite";', [main]: `${BAD}\nnew Child();` },
      ],
    },
    APPLICATION,
  );

  it("reports each of two routes that crash in cycles of their own", () => {
    const copy = Object.entries({ ...CLASSES, "src/a.js": BAD }).map(([file, text]) => [
      file.replace("/", "/b/"),
      text,
    ]);
    const files = { ...CLASSES, ...Object.fromEntries(copy), "src/a.js": BAD, [main]: lazily("a.js", "b/a.js") };
    expect(errorsIn({ ...APPLICATION, ...files })).toEqual([
      "Loading src/b/a.js: src/b/child.js",
      "Loading src/a.js: src/child.js",
    ]);
  });

  it.each([
    ["a stored const", STORED],
    [
      "a default export that only renames",
      {
        [main]: 'import Base from "./base.js";\nconsole.log(Base);',
        "src/base.js": 'import { show } from "./child.js";\nconst Base = { id: 1 };\nshow();\nexport default Base;',
        "src/child.js": 'import Base from "./base.js";\nexport const show = () => console.log(Base.id);',
      },
    ],
    ["an unused subclass", { "src/base.js": 'import "./child.js";\nexport class Base {}' }],
  ])("lets %s pass in Rolldown's build", async (_, cycle) => {
    const root = makeProject({ ...CLASSES, ...APPLICATION, ...cycle, ...manifest("vite 8", "vite build") });
    expect(analyse(root).errors).toEqual([]);
    const rolldownOptions = { input: path.join(root, main), output: { entryFileNames: "main.mjs" } };
    await build({ root, logLevel: "silent", build: { rolldownOptions } });
    expect(run(root, "node dist/main.mjs").stderr).toBe("");
  });
});

describe("webpack", () => {
  const main = "src/index.js";
  const config = (settings: string) => ({ "webpack.config.js": `module.exports = (env) => ({ ${settings} });` });
  const production = manifest("webpack", "webpack --mode production");
  const babel = (targets: unknown) => ({
    ...config('module: { rules: [{ use: "babel-loader" }] }'),
    ".babelrc": JSON.stringify({ presets: [["@babel/preset-env", { targets }], "@babel/preset-react"] }),
  });
  table(
    {
      "starts at src/index": [{}, main],
      "takes an entry from its context": [
        config('context: __dirname + "/src", entry: { a: { import: "./base" } }'),
        "src/base.js",
      ],
      "runs a list in order": [config('entry: ["core-js", "./src/child.js", "./src/index.js"]')],
      "may share modules between entries": [config('entry: { a: "./src/index.js", b: "./src/child.js" }')],
      "has a dead zone": [STORED, main],
      "may lose it to Babel": [{ ...STORED, ...config('module: { rules: [{ use: "babel-loader" }] }') }],
      "keeps it where Babel's targets have it": [{ ...STORED, ...babel({ node: "current", safari: "11.1" }) }, main],
      "loses it for an older target": [{ ...STORED, ...babel({ node: "current", safari: "10" }) }],
      "may lose it without targets": [{ ...STORED, ...babel(undefined) }],
      "may lose it for a default export": [
        {
          ...babel({ node: "current" }),
          "src/base.js": 'import "./child.js";\nexport const Base = 1;\nexport default {};',
          "src/child.js": 'import base from "./base.js";\nconsole.log(base);',
        },
      ],
      "runs a barrel in development": [BARREL, main],
      "goes past it in production": [{ ...BARREL, ...production }],
      "keeps it if it leads to an effect": [
        { ...BARREL, ...production, "src/child.js": `${BARREL["src/child.js"]}\nconsole.log(1);` },
        main,
      ],
      "goes past it if the manifest allows": [
        { ...BARREL, ...manifest("webpack", "webpack serve", { sideEffects: false }) },
      ],
      "keeps what is used in production": [production, main],
      "loads a context": [
        { [main]: `import "./all.js";\n${BAD}`, "src/all.js": 'require.context(".", false, /child/);' },
      ],
    },
    { ...manifest("webpack", "webpack serve"), [main]: BAD },
  );
});

describe("Create React App, Vue CLI and Expo", () => {
  const browserslist = { development: ["last 1 chrome version"] };
  const reactScripts = (version: string) =>
    manifest(`react-scripts ${version}`, "react-scripts start", { browserslist });
  const vueCli = manifest("@vue/cli-service", "vue-cli-service serve");
  const router = { ...manifest("expo", "", { main: "expo-router/entry" }), "app/index.js": imports("../src/base.js") };
  table(
    {
      "react-scripts starts at src/index": [reactScripts("4.0.3"), "src/index.js"],
      "react-scripts 5 has a dead zone": [{ ...STORED, ...reactScripts("5.0.1") }, "src/index.js"],
      "react-scripts 4 need not": [{ ...STORED, ...reactScripts("4.0.3") }],
      "react-scripts may only run the tests": [manifest("react-scripts", "react-scripts test")],
      "Vue CLI starts at src/main": [{ ...vueCli, "src/main.js": imports("@/base") }, "src/main.js"],
      "Vue CLI has pages": [
        { ...vueCli, "vue.config.js": 'exports.pages = { a: { entry: "src/index.js" } };' },
        "src/index.js",
      ],
      "Expo starts at App": [{ ...manifest("expo"), "App.js": imports("./src/base.js") }, "App.js"],
      "Expo has routes": [router, "app/index.js"],
      "Metro may put imports off": [{ ...router, "metro.config.js": "exports.transform = { inlineRequires: true };" }],
      "Metro may take another platform's file": [{ ...router, "src/child.native.js": "" }],
    },
    { "src/index.js": BAD },
  );
});

describe("a library's bundler", () => {
  const main = "src/index.js";
  const config = (tool: string, settings: string) => ({
    ...manifest(tool),
    [`${tool}.config.js`]: `export default { ${settings} };`,
  });
  const rollup = config("rollup", 'input: "src/index.js"');
  const UNUSED = { "src/base.js": 'import "./child.js";\nexport class Base {}' };
  table(
    {
      "Rollup has an input": [rollup, main],
      "tsup has a table of entries": [config("tsup", 'entry: { all: "src/index.js" }'), main],
      "esbuild is given a file": [manifest("esbuild", "esbuild src/index.js --bundle --outfile=a.js"), main],
      "esbuild may only compile it": [manifest("esbuild", "esbuild src/index.js --outfile=a.js")],
      "an option's value is no entry": [manifest("rollup", "rollup -c src/index.js")],
      "Microbundle has a source": [manifest("microbundle", "", { source: main }), main],
      "another entry may come first": [config("rollup", 'input: ["src/index.js", "src/child.js"]')],
    },
    { [main]: 'export * from "./base.js";\nexport * from "./child.js";' },
  );

  it.each([
    ['export * from "./child.js";', true],
    ["", false],
  ])("keeps a subclass only if the entry exports it: %j", async (more, crashes) => {
    const lib = config("vite", 'build: { lib: { entry: "src/index.js", formats: ["es"], fileName: "all" } }');
    const root = makeProject({ ...CLASSES, ...UNUSED, ...lib, [main]: `export * from "./base.js";\n${more}` });
    expect(analyse(root).errors).toHaveLength(Number(crashes));
    await build({ root, logLevel: "silent" });
    expect(run(root, "node dist/all.mjs").stderr).toMatch(crashes ? /Class extends value undefined/ : /^$/);
  });
});

describe("React Native and electron-vite", () => {
  const native = { ...manifest("react-native", "react-native start"), "index.js": imports("./src/base.js") };
  const metro = (code: string) => ({ ...native, "metro.config.js": code });
  const electron = manifest("electron-vite", "electron-vite dev");
  const bad = imports("../base.js");
  table(
    {
      "Metro starts at index": [native, "index.js"],
      "Metro is told to load at once": [metro("exports.transform = { inlineRequires: false };"), "index.js"],
      "Metro is told to put imports off": [metro("exports.transform = { inlineRequires: true };")],
      "React Native's own config puts them off": [metro('require("@react-native/metro-config");')],
      "the main process": [{ ...electron, "src/main/index.js": bad }, "src/main/index.js"],
      "a preload script that the config names": [
        {
          ...electron,
          "electron.vite.config.js": 'export default { preload: { build: { lib: { entry: "src/app/a.js" } } } };',
          "src/preload/index.js": bad,
          "src/app/a.js": bad,
        },
        "src/app/a.js",
      ],
      "the renderer's page": [
        { ...electron, ...STORED, "src/renderer/index.html": page("/a.js"), "src/renderer/a.js": bad },
        "src/renderer/a.js",
      ],
    },
    {},
  );

  it("is named by explain", () => {
    const sections = explainJavaScriptFile(workspaceAt(makeProject({ ...CLASSES, ...native })), "index.js");
    expect(sections.find(({ heading }) => heading === "Loaded as")?.lines).toEqual([
      "an application's entry point: React Native loads it",
      "run as a program (conventional): it exports nothing",
    ]);
  });
});

describe("SvelteKit and Nuxt", () => {
  const kit = { ...manifest("@sveltejs/kit"), "src/routes/+page.server.js": imports("../base.js") };
  const nuxt = { ...manifest("nuxt 3"), "nuxt.config.js": "" };
  const component = (code: string) => `<script setup>\n${code}\n</script>`;
  const [bad, good] = [imports("~/src/base"), imports("~/src/child", "Child")];
  table(
    {
      "SvelteKit loads a route": [kit, "src/routes/+page.server.js"],
      "SvelteKit loads its hooks first": [{ ...kit, "src/hooks.server.js": GOOD }],
      "SvelteKit's hooks wait for no route": [
        { ...kit, "src/hooks.server.js": BAD, "src/routes/+page.server.js": imports("../child.js", "Child") },
        "src/hooks.server.js",
      ],
      "SvelteKit may load a layout first": [
        { ...kit, "src/routes/+layout.svelte": '<script>import "../child.js";</script>' },
      ],
      "Nuxt loads a page": [{ ...nuxt, "pages/a.vue": component(bad) }, "pages/a.vue"],
      "Nuxt's server has modules of its own": [
        { ...nuxt, "server/api/a.js": bad, "plugins/a.js": good },
        "server/api/a.js",
      ],
      "Nuxt's server drops a module that gives it nothing": [
        {
          ...nuxt,
          "server/api/a.js": bad,
          "src/base.js": 'import "./child.js";\nexport const Base = [];',
          "src/child.js": 'import { Base } from "./base.js";\nBase.push(1);',
        },
      ],
      "Nuxt may load a component first": [
        { ...nuxt, "pages/a.vue": component(bad), "components/B.vue": component(good) },
      ],
      "Nuxt imports a composable that is used": [
        { ...nuxt, "app.vue": component("useA();"), "composables/a.js": `${bad}\nexport const useA = () => 1;` },
        "composables/a.js",
      ],
      "Nuxt leaves an unused one alone": [
        { ...nuxt, "app.vue": "", "composables/a.js": `${bad}\nexport const useA = 1;` },
      ],
    },
    {},
  );
});

describe("Angular", () => {
  const build = { builder: "@angular/build:application", options: { browser: "src/main.ts" } };
  const application = (main: string) => ({
    ...manifest("@angular/core"),
    "angular.json": JSON.stringify({ projects: { shop: { architect: { build } } } }),
    "tsconfig.json": '{ "compilerOptions": { "module": "preserve", "experimentalDecorators": true } }',
    "src/main.ts": main,
  });
  const component = (name: string, other: string, template: string, entry = other) =>
    `import { Component, forwardRef } from "@angular/core";\nimport { ${other} } from "./${other}";
     @Component({ selector: "x-${name}", imports: [${entry}], template: "${template}" }) export class ${name} {}`;
  const pair = (template: string, entry?: string) => ({
    ...application(imports("./A", "A")),
    "src/A.ts": component("A", "B", "<x-B />"),
    "src/B.ts": component("B", "A", template, entry),
  });
  const CRASH = ["Loading src/main.ts: src/B.ts"];

  it.each<[string, Files, string[]]>([
    ["components that draw each other", pair("<x-A />"), CRASH],
    [
      "the same, with a lazy route",
      { ...pair("<x-A />"), "src/main.ts": `${imports("./A", "A")}\nconst r = () => import("./B");` },
      CRASH,
    ],
    ["one that is listed and not drawn", pair(""), []],
    ["a forward reference", pair("<x-A />", "forwardRef(() => A)"), []],
    ["a deferred block", pair("@defer { <x-A /> }"), []],
    ["a subclass", { ...application(BAD), ...CLASSES }, ["Loading src/main.ts: src/child.js"]],
    [
      "an enum, which esbuild inlines",
      {
        ...application(imports("./A", "E")),
        "src/A.ts": 'import "./B";\nexport enum E { X }',
        "src/B.ts": 'import { E } from "./A";\nconsole.log(E.X);',
      },
      [],
    ],
    [
      "a service that only a constructor names",
      {
        ...application(`import { Injectable } from "@angular/core";\nimport { Base } from "./base.js";\n${GOOD}
          @Injectable() class Shop { constructor(base: Base) {} }`),
        ...CLASSES,
      },
      ["Loading src/main.ts: src/child.js"],
    ],
  ])("%s", (_, files, errors) => {
    expect(errorsIn(files)).toEqual(errors);
  });
});

describe("Bun", () => {
  it.each<[string, Files, string[]]>([
    ["has a dead zone", {}, ["Running src/main.js: src/child.js"]],
    ["runs what bunfig.toml preloads", { "bunfig.toml": 'preload = ["./src/child.js"]' }, []],
  ])("%s", (_, files, errors) => {
    expect(errorsIn({ ...STORED, ...manifest("bun", "bun run src/main.js"), "src/main.js": BAD, ...files })).toEqual(
      errors,
    );
  });
});

describe("Parcel", () => {
  table(
    {
      "starts the page that a command names": [{}, "src/main.js"],
      "or the manifest's source": [manifest("parcel", "parcel", { source: "src/main.js" }), "src/main.js"],
      "loads the cycle from its good side": [{ "src/main.js": GOOD }],
      "may have no dead zone": [STORED],
    },
    { ...manifest("parcel", "parcel src/index.html"), "src/index.html": page("./main.js"), "src/main.js": BAD },
  );
});

describe("Rsbuild", () => {
  const config = (text: string) => ({ "rsbuild.config.js": `export default { ${text} };` });
  table(
    {
      "starts src/index": [{}, "src/index.js"],
      "or an entry, with its aliases": [
        {
          ...config('source: { entry: { app: "./src/app.js" } }, resolve: { alias: { "@": "./src" } }'),
          "src/app.js": imports("@/base.js"),
        },
        "src/app.js",
      ],
      "may load another module first": [config('source: { preEntry: "./src/child.js" }')],
    },
    { ...manifest("@rsbuild/core", "rsbuild dev"), "src/index.js": BAD },
  );
});

describe("Vite's dev server", () => {
  const application = { ...manifest("vite", "vite"), "index.html": page("/src/main.js"), "src/main.js": GOOD };
  const smoke = { "smoke.html": page("/smoke.js"), "smoke.js": imports("./src/base.js") };
  table(
    {
      "serves every page in its root": [smoke, "smoke.js"],
      "but a build takes only index.html": [{ ...smoke, ...manifest("vite 6", "vite build") }],
      "skips a script in a comment": [{ ...smoke, "smoke.html": `<!-- ${smoke["smoke.html"]} -->` }],
    },
    application,
  );

  it("would throw in another order too", () => {
    const { warnings } = analyse(
      makeProject({ ...STORED, ...application, "src/main.js": imports("./child.js", "all") }),
    );
    expect(warnings.map(({ file, outcome }) => `${file} ${outcome}`)).toEqual([
      `src/child.js crashes with "ReferenceError: Cannot access 'Base' before initialization"`,
    ]);
  });
});

describe("a store's definition, which runs at once", () => {
  it.each([
    ['import { create } from "zustand";', "create(() => Base.count)"],
    [
      'import { create } from "zustand"; import { persist } from "zustand/middleware";',
      "create()(persist(() => Base.count))",
    ],
    [
      'import { createApi } from "@reduxjs/toolkit/query";',
      "createApi({}).injectEndpoints({ endpoints: () => Base.count })",
    ],
  ])("%s", (head, store) => {
    const child = `${head}\nimport { Base } from "./base.js";\nexport const all = ${store};`;
    const files = {
      ...manifest("zustand", "", { type: "module", main: "src/base.js" }),
      ...STORED,
      "src/child.js": child,
    };
    expect(errorsIn(files)).toEqual(["Importing src/base.js: src/child.js"]);
  });
});

it("follows the aliases of module-alias", () => {
  const files = {
    ...manifest("module-alias", "node main.js", { _moduleAliases: { "@lib": "lib" } }),
    "main.js": 'require("module-alias/register");\nrequire("@lib/base");',
    "lib/base.js": 'require("@lib/child");\nmodule.exports = class {};',
    "lib/child.js": 'const Base = require("@lib/base");\nmodule.exports = class extends Base {};',
  };
  expect(errorsIn(files)).toEqual(["Running main.js: lib/child.js"]);
});

it("warns of each of two reads that lie apart in one cycle", () => {
  const link = (name: string, next: string, value: string) =>
    `import { ${next} } from "./${next}.js";\nexport const ${name} = ${value};`;
  const files = {
    "package.json": '{ "type": "module" }',
    "a.js": link("a", "b", "[b]"),
    "b.js": link("b", "c", "() => c"),
    "c.js": link("c", "d", "[d]"),
    "d.js": link("d", "a", "() => a"),
  };
  const root = makeProject(files);
  expect(analyse(root).warnings.map(({ start, file }) => `${start}: ${file}`)).toEqual(["b.js: a.js", "d.js: c.js"]);
  expect(["b", "d"].map((first) => /Cannot access '(\w)'/.exec(run(root, `node ${first}.js`).stderr)?.[1])).toEqual([
    "b",
    "d",
  ]);
});
