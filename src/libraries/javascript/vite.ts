import { locate } from "../../project/commands/command.js";
import { configsOf } from "../../project/javascript/bundlers/index.js";
import { vite as viteConfigs } from "../../project/javascript/bundlers/vite.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { folderOf, pathIn, resolvePath } from "../../project/paths.js";
import { textMatches } from "../../project/text-search.js";
import {
  inAnyOrder,
  inOrder,
  type Application,
  type ApplicationStart,
  type JavaScriptTool,
  type Manner,
} from "./application.js";
import { unpluginImports } from "./auto-imports.js";
import { scriptsIn } from "./pages.js";

const SERVES = /(^|[\s/])vite(\.js)?($| (?!.*\b(build|preview|optimize)\b))/;
const BUILDS = /\bvite(\.js)? (.* )?build\b/;

/** The dev server hands each module to the browser. Rollup keeps `const` too, but Rolldown, from Vite 8, does not. */
export function mannerOf(app: Application, config: string, isServed: boolean): Manner {
  const { workspace, owner } = app;
  const usesRollup = (majorInUse(workspace, owner.directory, "vite") ?? Infinity) < 8;
  // TanStack Router moves a route's component, with its imports, into a module that loads later.
  const splitsRoutes = config.includes("autoCodeSplitting");
  return {
    host: isServed || usesRollup ? "browser" : "esm-bundler",
    dropsUnused: !isServed,
    mergesDefaults: !isServed,
    loadsLazily: true,
    importsUnseen: unpluginImports(app, config),
    rewrites: (file) => splitsRoutes && textMatches(workspace, file, /\bcreateFileRoute\(/),
  };
}

/** `vite client` serves that folder. */
function servedFolder({ commands, workspace }: Application): string | undefined {
  return commands
    .filter(({ argv }) => argv[0] === "vite")
    .flatMap(
      ({ argv, cwd }) => resolvePath(cwd, argv.slice(1).find((it) => !/^(dev|serve|build)$/.test(it)) ?? ".") ?? [],
    )
    .find((folder) => workspace.isFile(pathIn(folder, "index.html")));
}

function inputsOf(app: Application, config: string, root: string): string[] {
  const text = app.workspace.read(config) ?? "";
  if (!text.includes("input")) return [];
  const written = [
    ...["rollupOptions", "rolldownOptions"].flatMap((key) => app.textsIn(config, "build", key, "input")),
    ...(text.includes("laravel-vite-plugin") ? settingsIn(app.workspace, config, "input").flat() : []),
  ];
  return written.flatMap((each) =>
    [...new Set([root, app.owner.directory])].flatMap((base) => locate(base, each) ?? []),
  );
}

/** The module scripts of its pages, and the inputs that the config lists. */
function startsUnder(app: Application, config: string | undefined): ApplicationStart[] {
  const text = (config && app.workspace.read(config)) ?? "";
  const written = config !== undefined && /\broot\b/.test(text) ? app.settingIn(config, "root") : undefined;
  const home = config === undefined ? (servedFolder(app) ?? app.owner.directory) : folderOf(config);
  const root = locate(home, written) ?? home;
  const inputs = config === undefined ? [] : inputsOf(app, config, root);
  // The dev server serves any page in its root.
  const served = app.runs(SERVES) ? [...app.workspace.entries(root).keys()].map((name) => pathIn(root, name)) : [];
  const pages = new Set([pathIn(root, "index.html"), ...[...inputs, ...served].filter((it) => it.endsWith(".html"))]);
  const manner = mannerOf(app, text, app.runs(SERVES) || !app.runs(BUILDS));
  const listed = app.modulesAt(...inputs.filter((input) => !pages.has(input)));
  // The dev server may never be asked for an input that is in no page, and one page may load several.
  const asBuilt: Manner = text.includes("laravel-vite-plugin") ? manner : { ...manner, host: "esm-bundler" };
  return [...[...pages].flatMap((page) => inOrder(scriptsIn(app, root, page), manner)), ...inAnyOrder(listed, asBuilt)];
}

function viteStarts(app: Application): ApplicationStart[] {
  const configs = configsOf(app.workspace, app.owner.directory, viteConfigs)
    .map(({ file }) => file)
    .filter((file) => /(^|\/)vite\.config\.\w+$/.test(file));
  if (configs.length > 0) return configs.flatMap((config) => startsUnder(app, config));
  return app.runs(SERVES) || app.runs(BUILDS) ? startsUnder(app, undefined) : [];
}

export const vite: JavaScriptTool = { name: "Vite", packages: ["vite"], starts: viteStarts };
