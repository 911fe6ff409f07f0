import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { brokenConfigFiles } from "../../../src/project/config-files.js";
import { configOf } from "../../../src/project/javascript/configs.js";
import { javascriptImportersOf } from "../../../src/project/javascript/importers.js";
import { javascriptLayout } from "../../../src/project/javascript/layout.js";
import { makeProject, run, workspaceAt, writeFiles } from "../../support/project.js";

/** Objects become JSON, and the names in `empty` become empty files. */
function open(files: Record<string, unknown>, empty = "", settings = {}) {
  const texts = Object.entries(files).map(([name, text]) => [
    name,
    typeof text === "string" ? text : JSON.stringify(text),
  ]);
  const root = makeProject(Object.fromEntries([...texts, ...(empty.match(/\S+/g) ?? []).map((name) => [name, ""])]));
  const workspace = workspaceAt(root, settings);
  const layout = javascriptLayout(workspace);
  const resolve = (from, specifier, how = "import") => {
    const found = layout.resolve(from, specifier, how);
    return found && ("module" in found ? found.module.path : `<${found.external}>`);
  };
  return { root, workspace, layout, resolve };
}

function parsedByCompiler(root: string, config: string) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => expect.fail(config) };
  return ts.getParsedCommandLineOfConfigFile(path.join(root, config), {}, host);
}

describe("resolution", () => {
  it.each([[[".ios", ".native", ""]], [["", ".native"]], [["_web", ""]]])(
    "agrees with tsc on the suffixes %j",
    (moduleSuffixes) => {
      const { root, resolve } = open(
        {
          "tsconfig.json": {
            compilerOptions: {
              module: "esnext",
              moduleResolution: "bundler",
              moduleSuffixes,
              paths: { "@/*": ["./*"] },
            },
          },
        },
        "main.ts a.ts a.native.ts a.ios.ts a_web.ts b.ts b.native.tsx c/index.ts c/index.native.ts",
      );
      const { options } = parsedByCompiler(root, "tsconfig.json");
      for (const specifier of ["./a", "./a.js", "@/a", "./b", "./c"]) {
        const { resolvedModule } = ts.resolveModuleName(specifier, path.join(root, "main.ts"), options, ts.sys);
        expect(resolve("main.ts", specifier), specifier).toBe(path.relative(root, resolvedModule.resolvedFileName));
      }
    },
  );

  it("ignores the suffixes where Node runs what tsc writes", () => {
    const compilerOptions = {
      module: "nodenext",
      outDir: "dist",
      moduleSuffixes: [".mock", ""],
      types: [],
      noLib: true,
    };
    const { root, resolve } = open({
      "tsconfig.json": { compilerOptions },
      "main.ts": 'import "./a";',
      "a.ts": 'console.log("a.ts");',
      "a.mock.ts": 'console.log("a.mock.ts");',
    });
    const { fileNames, options } = parsedByCompiler(root, "tsconfig.json");
    ts.createProgram(fileNames, options).emit();
    expect(resolve("main.ts", "./a")).toBe(run(root, "node dist/main.js").stdout.trim());
  });

  it("agrees with Node on files, folders, exports, imports and npm's links", () => {
    const { root, resolve } = open(
      {
        "package.json": { name: "top", workspaces: ["packages/*"] },
        "packages/app/package.json": {
          name: "app",
          exports: { "./self": "./own.js" },
          imports: { "#db": { require: "./db.cjs", default: "./db.mjs" }, "#lib/*": "./lib/*.js", "#kit": "kit" },
          dependencies: { kit: "*", plain: "file:../../vendor/plain" },
        },
        "packages/kit/package.json": {
          name: "kit",
          version: "1.0.0",
          exports: {
            ".": { browser: "./web.js", import: "./esm.mjs", require: "./cjs.js" },
            "./*": "./all/*.js",
            "./deep/*": "./deep/*/index.js",
            "./hidden": null,
          },
        },
        "vendor/plain/package.json": { name: "plain", version: "1.0.0", main: "start" },
        "packages/app/boxed/package.json": { main: "./inner" },
        "packages/app/data.json": {},
      },
      `packages/app/main.js packages/app/own.js packages/app/db.cjs packages/app/db.mjs packages/app/lib/a.js
       packages/app/lib/index.js packages/app/lib.js packages/app/boxed/inner/index.js packages/app/index.js
       packages/kit/web.js packages/kit/esm.mjs packages/kit/cjs.js packages/kit/all/x.js packages/kit/all/hidden.js
       packages/kit/deep/y/index.js vendor/plain/start.js vendor/plain/more.js`,
    );
    const shared = "#db #lib/a #kit kit kit/x kit/deep/y app/self plain plain/more.js ./data.json".split(" ");
    const specifiers = { import: shared, require: [...shared, ..."./lib ./lib/ . ./boxed ./data".split(" ")] };
    const ours = Object.entries(specifiers).map(([how, all]) =>
      all.map((each) => resolve("packages/app/main.js", each, how)),
    );

    expect(run(root, "npm install --offline --no-audit --no-fund").status).toBe(0);
    writeFiles(root, {
      "packages/app/ask.mjs": `
        import { createRequire } from "node:module";
        import { fileURLToPath } from "node:url";
        const all = ${JSON.stringify(specifiers)};
        const { resolve } = createRequire(import.meta.url);
        console.log(JSON.stringify([all.import.map((s) => fileURLToPath(import.meta.resolve(s))), all.require.map((s) => resolve(s))]));`,
    });
    const nodes = JSON.parse(run(root, "node packages/app/ask.mjs").stdout);
    expect(ours).toEqual(nodes.map((all) => all.map((file) => path.relative(root, file))));
    expect(resolve("packages/app/main.js", "kit/hidden")).toBe("<kit/hidden>");
  });

  it("agrees with the compiler on paths, baseUrl, rootDirs and extensions", () => {
    const { root, resolve } = open(
      {
        "configs/base.json": `{ // shared
          "compilerOptions": { "module": "esnext", "moduleResolution": "bundler", "baseUrl": "../src",
            "rootDirs": ["../src", "../generated"],
            "paths": { "@/*": ["missing/*", "*"], "@/ui/*": ["widgets/*"], "one": ["a.ts"], }, }, }`,
        "tsconfig.json": { extends: "./configs/base" },
      },
      "src/main.ts src/a.ts src/a.js src/b.tsx src/c.mts src/d/index.ts src/widgets/e.ts src/ui/e.ts src/f.model.ts generated/g.ts",
    );
    const { options } = parsedByCompiler(root, "tsconfig.json");
    for (const specifier of "./a ./a.js ./b.js ./c.mjs ./d ./f.model ./g @/a @/d @/ui/e one d widgets/e".split(" ")) {
      const real = ts.resolveModuleName(specifier, path.join(root, "src/main.ts"), options, ts.sys).resolvedModule;
      expect(resolve("src/main.ts", specifier), specifier).toBe(path.relative(root, real.resolvedFileName));
    }
  });

  it("finds the source of workspace packages, built or not", () => {
    const files = {
      ".gitignore": "dist\nout\n",
      "pnpm-workspace.yaml": "packages:\n  - 'libs/**'\n  - '!libs/left'\n",
      "app/package.json": { dependencies: { old: "^1.0.0", short: "workspace:bundled@*" } },
      "libs/compiled/package.json": { name: "@x/compiled", exports: { ".": "./out/index.js", "./*": "./out/*.js" } },
      "libs/compiled/tsconfig.json": { compilerOptions: { outDir: "out" }, include: ["code"] },
      "libs/bundled/package.json": { name: "bundled", main: "dist/cjs/index.cjs" },
      "libs/old/package.json": { name: "old", version: "2.0.0" },
      "libs/left/package.json": { name: "left" },
    };
    const sources = `app/main.ts libs/compiled/code/index.ts libs/compiled/code/db/pool.ts libs/bundled/src/index.ts
      libs/old/index.js libs/left/index.js`;
    for (const built of ["", "libs/compiled/out/index.js libs/bundled/dist/cjs/index.cjs"]) {
      const { resolve } = open(files, `${sources} ${built}`);
      expect(
        ["@x/compiled", "@x/compiled/db/pool", "short", "old", "left"].map((each) => resolve("app/main.ts", each)),
      ).toEqual([
        "libs/compiled/code/index.ts",
        "libs/compiled/code/db/pool.ts",
        "libs/bundled/src/index.ts",
        "<old>",
        "<left>",
      ]);
    }
  });

  it("tells packages, assets and missing files apart, and never looks in node_modules", () => {
    const paths = { "~/*": ["./src/*"], pg: ["./types/pg.d.ts"], "*": ["./node_modules/*", "./src/*"] };
    const { workspace, resolve } = open(
      { "package.json": { dependencies: { knex: "3" } }, "tsconfig.json": { compilerOptions: { paths } } },
      "src/main.ts src/a.css src/lib/db.ts src/knex.ts src/events.ts types/pg.d.ts node_modules/knex/index.js",
    );
    const listed = [];
    const entries = workspace.disk.entries.bind(workspace.disk);
    workspace.disk.entries = (folder) => (listed.push(folder), entries(folder));
    const expected = {
      "node:fs/promises": "<fs/promises>",
      events: "<events>",
      knex: "<knex>",
      pg: "<pg>",
      "chart.js": "<chart.js>",
      "../node_modules/knex": "<knex>",
      "$lib/db": "src/lib/db.ts",
      "./lib/db?raw": undefined,
      "~/a.css": undefined,
      "kit/style.css": undefined,
      "./nothing": undefined,
      "../../outside": undefined,
    };
    expect(Object.fromEntries(Object.keys(expected).map((each) => [each, resolve("src/main.ts", each)]))).toEqual(
      expected,
    );
    expect(listed.filter((folder) => folder.includes("node_modules"))).toEqual([]);
  });
});

describe("compiler configs", () => {
  it("covers and emits the files that the compiler does", () => {
    const configs = {
      "a/tsconfig.json": { compilerOptions: { outDir: "dist" }, include: ["src"], exclude: ["**/*.test.ts"] },
      "b/tsconfig.json": { extends: "../base.json", compilerOptions: { rootDir: ".", allowJs: true } },
      "c/tsconfig.json": {
        compilerOptions: { outDir: "../built", rootDir: "." },
        files: ["one.mts"],
        include: ["(x)/[id]/*"],
      },
    };
    const base = { compilerOptions: { outDir: "${configDir}/lib", jsx: "preserve" } };
    const { root, workspace, layout } = open(
      { ...configs, "base.json": base },
      `a/src/x.ts a/src/y/z.ts a/src/x.test.ts a/src/.hidden/h.ts a/src/j.js a/other.ts b/src/v.tsx b/j.js b/lib/old.js
       c/one.mts c/two.ts c/(x)/[id]/in.ts c/(x)/[id]/deep/out.ts`,
    );
    for (const config of Object.keys(configs)) {
      const real = parsedByCompiler(root, config).fileNames.map((file) => path.relative(root, file));
      const own = layout.files.filter((file) => file.startsWith(config[0]));
      expect(own.filter((file) => configOf(workspace, file)?.covers(file))).toEqual(real.sort());
    }
    const outputs = {
      "a/src/y/z.ts": "a/dist/y/z.js",
      "b/src/v.tsx": "b/lib/src/v.jsx",
      "b/j.js": "b/lib/j.js",
      "c/one.mts": "built/one.mjs",
    };
    for (const [source, output] of Object.entries(outputs)) {
      expect([layout.outputOf(source), layout.sourceOf(output)]).toEqual([output, source]);
    }
    const real = parsedByCompiler(root, "b/tsconfig.json");
    expect(ts.getOutputFileNames(real, path.join(root, "b/src/v.tsx"), false)).toEqual([
      path.join(root, "b/lib/src/v.jsx"),
    ]);
  });

  it("follows references and extends, and outlives missing, circular and broken ones", () => {
    const { workspace, layout } = open(
      {
        "package.json": { workspaces: ["shared"] },
        "shared/package.json": { name: "@x/tsconfig" },
        "shared/strict.json": { extends: "../web/app.json", compilerOptions: { isolatedModules: true, strict: true } },
        "web/tsconfig.json": {
          files: [],
          references: [{ path: "./app.json" }, { path: "./tools" }, { path: "./gone" }],
        },
        "web/app.json": {
          extends: ["not-installed", "@x/tsconfig/strict"],
          compilerOptions: { strict: null },
          include: ["src"],
        },
        "web/tools/tsconfig.json": { compilerOptions: { verbatimModuleSyntax: true }, include: ["../vite.config.ts"] },
        "bad/tsconfig.json": '{ "compilerOptions": ',
        "odd/tsconfig.json": {
          extends: 3,
          compilerOptions: { paths: [1], module: "what" },
          include: {},
          references: 4,
        },
      },
      "web/src/a.ts web/vite.config.ts web/left-out.ts web/plain.js bad/a.ts odd/a.ts",
    );
    expect(layout.files.map((file) => [file, layout.compilerOptionsOf(file)])).toEqual([
      ["bad/a.ts", {}],
      ["odd/a.ts", {}],
      ["web/left-out.ts", { isolatedModules: true }],
      ["web/plain.js", {}],
      ["web/src/a.ts", { isolatedModules: true }],
      ["web/vite.config.ts", { verbatimModuleSyntax: true }],
    ]);
    expect(brokenConfigFiles(workspace).map(({ file }) => file)).toEqual(["bad/tsconfig.json"]);
  });
});

describe("formats", () => {
  it("agrees with Node on plain JavaScript", () => {
    const probe = "\nconsole.log(typeof module === 'undefined' ? 'esm' : 'commonjs');";
    const { root, layout } = open({
      "typed/package.json": { type: "module" },
      "typed/a.js": probe,
      "typed/b.cjs": probe,
      "c.mjs": probe,
      "d.js": `import "node:fs";${probe}`,
      "e.js": `const text = \`\nimport x from "y";\`;${probe}`,
      "f.js": `require("node:fs"); /*\nexport default 1 */ import("node:os");${probe}`,
      "g.js": `await 1;${probe}`,
    });
    for (const file of layout.files) expect(layout.formatOf(file), file).toBe(run(root, `node ${file}`).stdout.trim());
  });

  it.each(["commonjs", "node16", "nodenext", "es2022", "preserve"])("agrees with what module: %s emits", (module) => {
    const { root, layout } = open({
      "package.json": {},
      "tsconfig.json": { compilerOptions: { module, noLib: true, types: [] } },
      "a.ts": "export const a = 1;",
    });
    const { fileNames, options } = parsedByCompiler(root, "tsconfig.json");
    ts.createProgram(fileNames, options).emit();
    const isCommonJs = fs.readFileSync(path.join(root, "a.js"), "utf8").includes("exports.a");
    expect(layout.formatOf("a.ts")).toBe(isCommonJs ? "commonjs" : "esm");
  });
});

it("finds a file's importers, and not those that only mention it", () => {
  const { workspace } = open({
    "db.ts": "import './db';",
    "a.ts": "export * from './db.js';",
    "b.js": "function load() { return require(`./db`); }",
    "c.ts": "const later = () => import(/* chunk */ './db');",
    "d.ts": "// import './db';\nconst text = \"from './db'\";",
  });
  expect(javascriptImportersOf(workspace, "db.ts")).toEqual(["a.ts", "b.js", "c.ts"]);
});
