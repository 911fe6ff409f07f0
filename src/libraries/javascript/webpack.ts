import { locate, ROOT } from "../../project/commands/command.js";
import { valueAt } from "../../project/config-files.js";
import type { BundlerConfig } from "../../project/javascript/bundlers/bundler.js";
import { configsOf } from "../../project/javascript/bundlers/index.js";
import { webpack as webpackConfigs } from "../../project/javascript/bundlers/webpack.js";
import { fileLoadedBy } from "../../project/javascript/importers.js";
import { isPlain } from "../../project/javascript/static-values.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool, type Manner } from "./application.js";
import { webpackManner } from "./webpack-manner.js";
import { babelKeepsDeadZone } from "./babel.js";

const RUNS = /(^|[\s/])(web|rs)pack(-cli|-dev-server)?(\.js)?($| )/;
const DEVELOPS = /\bwebpack(-dev-server|(-cli)? .*(\bserve\b|mode[ =](development|none)))/;
const DEVELOPMENT_MODE = /\bmode["']?\s*[:=][^,;]*["'](development|none)["']/;
/** What may turn `const` into `var`, or `import` into `require`. */
const LOWERS = /babel|swc|buble|sucrase|esbuild|typescript|ts-loader|\.tsx?\b/;
/** Beside Babel: its options in webpack's config, or a minifier that compiles as well. */
const ALSO_LOWERS = /\b(presets|configFile|babelrc)\b|swc|buble|sucrase|esbuild|closure|ts-loader|typescript-loader/i;

/** Each entry as the modules that it runs in turn. */
function entriesIn(app: Application, config: BundlerConfig): string[][] {
  const [context = "."] = config.settings("context").filter((each) => typeof each === "string");
  const base = locate(app.owner.directory, context) ?? app.owner.directory;
  const moduleFor = (written: unknown): string[] => {
    if (typeof written !== "string") return [];
    const path = written.startsWith(".") || written.startsWith(ROOT) ? locate(base, written) : undefined;
    if (path !== undefined) return app.modulesAt(path);
    return [fileLoadedBy(app.workspace, { file: config.file, specifier: written, how: "import" }) ?? []].flat();
  };
  return config
    .settings("entry")
    .flatMap((entry) => (isPlain(entry) ? Object.values(entry) : [entry]))
    .map((entry) => [valueAt(entry, "import") ?? entry].flat().flatMap(moduleFor));
}

/** A production build leaves out much that a development build runs. */
function mannerOf(app: Application, text: string): Manner {
  const { workspace, owner } = app;
  const major = majorInUse(workspace, owner.directory, "webpack") ?? 5;
  const develops = major < 4 || app.runs(DEVELOPS) || DEVELOPMENT_MODE.test(text);
  const isPlainBundle = major >= 5 && !LOWERS.test(text) && ![...owner.dependencies].some((name) => LOWERS.test(name));
  const isKeptByBabel =
    major >= 4 && text.includes("babel-loader") && !ALSO_LOWERS.test(text) && babelKeepsDeadZone(app);
  const looser = isKeptByBabel ? "webpack" : "esm-bundler";
  const obeysTsconfig = /ts-loader|typescript-loader/.test(text);
  const host = obeysTsconfig ? "bundler" : isPlainBundle && develops ? "browser" : looser;
  return webpackManner(app, text, host, develops);
}

function webpackStarts(app: Application): ApplicationStart[] {
  const configs = configsOf(app.workspace, app.owner.directory, webpackConfigs);
  const text = configs.map(({ file }) => app.workspace.read(file)).join("\n");
  // A rule may flag any module as the manifest does.
  if (/\bsideEffects["']?\s*:\s*false/.test(text) || (configs.length === 0 && !app.runs(RUNS))) return [];
  const manner = mannerOf(app, text);
  if (!/\bentry\b/.test(text))
    return app.runs(RUNS) && !app.runs(/pack.* (--entry|--config|-c|\.\/)/)
      ? inOrder(app.modulesAt(app.path("src/index")), manner)
      : [];
  return configs.flatMap((config) => {
    // One page may load several entries, which may share their modules.
    const entries = entriesIn(app, config);
    return entries.flatMap((files) => inOrder(files, manner, entries));
  });
}

export const webpack: JavaScriptTool = {
  name: "webpack",
  packages: ["webpack", "webpack-cli", "@rspack/core", "@rspack/cli"],
  starts: webpackStarts,
};
