import path from "node:path";
import { resolveConfig } from "vite";
import { describe, expect, it } from "vitest";
import { bundlerLookups } from "../../../src/project/javascript/bundlers/index.js";
import { fileLoadedBy } from "../../../src/project/javascript/importers.js";
import { makeProject, workspaceAt } from "../../support/project.js";

const SOURCES = { "src/main.js": "", "src/cart.js": "", "src/ui/index.js": "", "app/cart.js": "" };

function open(files: Record<string, string>) {
  const root = makeProject({ "package.json": "{}", ...SOURCES, ...files });
  const workspace = workspaceAt(root);
  const resolve = (specifier: string) => fileLoadedBy(workspace, { file: "src/main.js", specifier, how: "import" });
  return { root, workspace, resolve };
}

describe("a bundler's aliases", () => {
  it("lead where Vite's do", async () => {
    const { root, resolve } = open({
      "paths.mjs": 'import path from "node:path";\nexport const at = (...to) => path.join(import.meta.dirname, ...to);',
      "vite.config.mjs": `
        import { fileURLToPath, URL } from "node:url";
        import { at } from "./paths.mjs";
        const sources = fileURLToPath(new URL("./src", import.meta.url));
        export default () => ({ resolve: { alias: [
          { find: "@/cart", replacement: at("app", "cart.js") },
          { find: "@", replacement: sources },
          { find: /^~(.*)/, replacement: \`\${sources}/$1\` },
          { find: "top", replacement: "/src" },
        ] } });`,
    });
    const viteResolve = (await resolveConfig({ root, logLevel: "silent" }, "build")).createResolver();
    for (const specifier of ["@/cart", "@/ui", "@/main.js", "~cart", "top/ui", "@ui", "topcart"]) {
      const found = await viteResolve(specifier, path.join(root, "src/main.js"));
      expect(resolve(specifier), specifier).toBe(found && path.relative(root, found));
    }
  });

  const PATH = 'const path = require("path");\n';
  it.each<[string, string, string, string | undefined]>([
    [
      "webpack.config.js",
      'module.exports = { resolve: { alias: { x: path.resolve("src") } } };',
      "x/cart",
      "src/cart.js",
    ],
    ["webpack.config.js", 'module.exports = { resolve: { alias: { x$: path.resolve("src") } } };', "x/cart", undefined],
    [
      "webpack.config.js",
      'module.exports = { resolve: { modules: ["node_modules", "src"] } };',
      "ui",
      "src/ui/index.js",
    ],
    ["webpack.config.js", 'module.exports = { resolveLoader: { modules: ["src"] } };', "ui", undefined],
    ["webpack.config.js", "module.exports = { resolve: { alias: { x: process.env.X } } };", "x/cart", undefined],
    [
      "config/webpack.base.js",
      'function at(to) { return path.join(__dirname, "..", to); }\nexports.a = merge(b, { resolve: { alias: { "@": at("src") } } });',
      "@/cart",
      "src/cart.js",
    ],
    ["next.config.js", 'exports.webpack = (c) => { c.resolve.alias["@"] = __dirname; };', "@/app/cart", "app/cart.js"],
    [
      "vue.config.js",
      'exports.chainWebpack = (c) => c.resolve.alias.set("a", "b").set("x", path.resolve("app"));',
      "x/cart",
      "app/cart.js",
    ],
    ["vue.config.js", "", "@/cart", "src/cart.js"],
    [
      "craco.config.js",
      'exports.webpack = { alias: { "@": path.resolve(__dirname, "src/") } };',
      "@/cart",
      "src/cart.js",
    ],
    ["svelte.config.js", 'exports.kit = { alias: { "$x/*": "app/*" } };', "$x/cart", "app/cart.js"],
    ["svelte.config.js", 'exports.kit = { files: { lib: "app" } };', "$lib/cart", "app/cart.js"],
    ["nuxt.config.js", "", "~/cart", "app/cart.js"],
    ["nuxt.config.js", 'module.exports = { srcDir: "src/" };', "@/cart", "src/cart.js"],
    ["nuxt.config.js", "", "~~/src/cart", "src/cart.js"],
    ["babel.config.js", 'exports.plugins = [["module-resolver", { root: ["./app"] }]];', "cart", "app/cart.js"],
    [
      "babel.config.js",
      String.raw`exports.plugins = [["module-resolver", { alias: { "^@(.+)": "./src/\\1" } }]];`,
      "@cart",
      "src/cart.js",
    ],
  ])("are read from %s with %s", (config, text, specifier, file) => {
    expect(open({ [config]: PATH + text }).resolve(specifier)).toBe(file);
  });

  it("are not followed where two configs disagree, or at a dependency's cost", () => {
    const config = (folder: string) =>
      `exports.resolve = { alias: { x: __dirname + "/${folder}", vue: __dirname + "/src/cart.js" } };`;
    const { resolve } = open({
      "package.json": '{ "dependencies": { "vue": "*" } }',
      "webpack.client.js": config("src"),
      "webpack.server.js": config("app"),
    });
    expect(["x/cart", "vue", "x/ui"].map(resolve)).toEqual([undefined, undefined, "src/ui/index.js"]);
  });

  it("come with search paths, in their place beside the installed packages", () => {
    const { workspace } = open({
      "webpack/resolve.js": 'module.exports = { modules: ["app", "node_modules", __dirname] };',
      "webpack/client.js": 'const resolve = require("./resolve");\nmodule.exports = () => ({ resolve });',
    });
    expect(bundlerLookups(workspace, "src/main.js")).toEqual([
      {
        tool: "webpack",
        config: "webpack/client.js",
        aliases: [],
        searchPaths: [
          { folder: "app", isBeforePackages: true },
          { folder: "webpack", isBeforePackages: false },
        ],
      },
    ]);
  });
});
