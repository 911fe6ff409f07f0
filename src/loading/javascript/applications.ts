/** The files with which a web framework or a bundler starts an application. No command names them. */
import { posix } from "node:path";
import { stringAt } from "../../project/config-files.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import type { NpmPackage } from "../../project/javascript/packages.js";
import { isInside, resolvePath } from "../../project/paths.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { entriesOf, itemsOf, settingAt } from "../../runners/javascript/data.js";
import { locate } from "../../runners/javascript/globs.js";
import { readRunnerConfig } from "./test-runs/config-values.js";

export interface ApplicationStart {
  file: string;
  /** What the same process always loads first. */
  after: string[];
  /** What it may load before even that: each is one possible order. */
  rivals: string[][];
}

const NOT_A_ROUTE = /\.(test|spec|stories|d)\.\w+$|(^|\/)(\.|__tests__\/)/;
/** Their components import modules where we cannot see, and so in an order that we do not know. */
const HIDE_IMPORTS = ["vue", "svelte", "astro", "@next/mdx"];

class Application {
  constructor(
    readonly workspace: Workspace,
    readonly owner: NpmPackage,
  ) {}

  uses(name: string): boolean {
    return ["dependencies", "devDependencies"].some((key) => stringAt(this.owner.manifest, key, name) !== undefined);
  }

  path(...names: string[]): string {
    return posix.join(this.owner.directory, ...names);
  }

  /** The modules that exist at these paths, which have no extension. */
  modulesAt(...paths: string[]): string[] {
    return paths.flatMap((path) => javascriptLayout(this.workspace).javascriptAt(path) ?? []);
  }

  modulesIn(folder: string): string[] {
    return javascriptLayout(this.workspace).files.filter(
      (file) => isInside(folder, file) && !NOT_A_ROUTE.test(file.slice(folder.length)),
    );
  }

  textOf(...stems: string[]): string {
    return this.configs(...stems)
      .map((file) => this.workspace.read(file))
      .join("\n");
  }

  configs(...stems: string[]): string[] {
    return stems
      .flatMap((stem) => ["js", "mjs", "cjs", "ts", "mts"].map((extension) => this.path(`${stem}.${extension}`)))
      .filter((file) => this.workspace.isFile(file));
  }
}

/** Routes share their modules. Which comes first differs between a build, a server and development. */
function nextStarts(app: Application): ApplicationStart[] {
  // With `sideEffects`, its bundlers go past a barrel straight to the module that declares a name.
  const skipsBarrels = (app.owner.manifest.sideEffects ?? true) !== true;
  if (!app.uses("next") || skipsBarrels || app.textOf("next.config").includes("pageExtensions")) return [];
  const base = ["app", "pages"].some((name) => app.modulesIn(app.path(name)).length > 0) ? "." : "src";
  const [appFolder, pages] = [app.path(base, "app"), app.path(base, "pages")];
  const inApp = app
    .modulesIn(appFolder)
    .filter(
      (file) => /\/(page|route|layout|template)\.[jt]sx?$/.test(file) && !file.slice(appFolder.length).includes("/_"),
    );
  const routes = [...inApp, ...app.modulesIn(pages)];
  const rivals = routes.map((route) => [route]);
  // Middleware has modules of its own.
  const middleware = app.modulesAt(app.path(base, "middleware")).map((file) => ({ file, after: [], rivals: [] }));
  return [...routes.map((file) => ({ file, after: [], rivals })), ...middleware];
}

/** Remix and React Router load every route into the server, in an order that the project's own code may choose. */
function remixStarts(app: Application): ApplicationStart[] {
  if (!app.uses("@remix-run/dev") && !app.uses("@react-router/dev")) return [];
  const config = app.textOf("vite.config", "remix.config", "react-router.config");
  const [root] = app.modulesAt(app.path("app/root"));
  if (root === undefined || config.includes("appDirectory")) return [];
  const after = [...app.modulesAt(app.path("app/entry.server")), root];
  const servers = app.modulesAt(...["server", "server/app", "app/server", "workers/app"].map((name) => app.path(name)));
  const routes = app.modulesIn(app.path("app/routes"));
  const rivals = [...servers.map((server) => [server]), ...routes.map((route) => [...after, route])];
  const isRoute = (file: string) => textMatches(app.workspace, file, /^export (default|.*\b(loader|action)\b)/m);
  return [
    { file: root, after: after.slice(0, -1), rivals: rivals.slice(0, servers.length) },
    ...routes.filter(isRoute).map((file) => ({ file, after, rivals })),
  ];
}

/** The module scripts of `index.html`, and the inputs that the config lists. */
function viteStarts(app: Application): ApplicationStart[] {
  const [config] = app.configs("vite.config");
  if (config === undefined) return [];
  const page = (app.workspace.read(app.path("index.html")) ?? "").replace(/<!--[^]*?-->/g, "");
  const inPage = (page.match(/<script\b[^>]*\btype=["']?module[^>]*>/g) ?? []).flatMap((tag) =>
    app.modulesAt(resolvePath(app.owner.directory, /\bsrc=["']?\/?([^"'\s>]+)/.exec(tag)?.[1] ?? "?") ?? "?"),
  );
  const input = /\binput\b/.test(app.workspace.read(config) ?? "")
    ? settingAt(readRunnerConfig(app.workspace, config), "build", "rollupOptions", "input")
    : undefined;
  const written = [...itemsOf(input).certain, ...entriesOf(input).certain.map(([, value]) => value)];
  const listed = app.modulesAt(...written.flatMap((each) => locate(app.owner.directory, each) ?? []));
  return [
    ...inPage.map((file, position) => ({ file, after: inPage.slice(0, position), rivals: [] })),
    // One page may load several inputs.
    ...listed.map((file) => ({ file, after: [], rivals: listed.map((other) => [other]) })),
  ];
}

function findStarts(workspace: Workspace): ApplicationStart[] {
  return javascriptLayout(workspace).packages.flatMap((owner) => {
    if (HIDE_IMPORTS.some((name) => owner.dependencies.has(name))) return [];
    const app = new Application(workspace, owner);
    return [...nextStarts(app), ...remixStarts(app), ...viteStarts(app)];
  });
}

export function applicationStarts(workspace: Workspace): ApplicationStart[] {
  return workspace.get(findStarts);
}
