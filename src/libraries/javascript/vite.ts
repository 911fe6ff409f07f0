import { resolvePath } from "../../project/paths.js";
import type { Application, ApplicationStart, JavaScriptTool } from "./application.js";

/** The module scripts of `index.html`, and the inputs that the config lists. */
function viteStarts(app: Application): ApplicationStart[] {
  const [config] = app.configs("vite.config");
  if (config === undefined) return [];
  const page = (app.workspace.read(app.path("index.html")) ?? "").replace(/<!--[^]*?-->/g, "");
  const inPage = (page.match(/<script\b[^>]*\btype=["']?module[^>]*>/g) ?? []).flatMap((tag) =>
    app.modulesAt(resolvePath(app.owner.directory, /\bsrc=["']?\/?([^"'\s>]+)/.exec(tag)?.[1] ?? "?") ?? "?"),
  );
  const hasInput = app.configText("vite.config").includes("input");
  const listed = hasInput ? app.modulesNamedIn(config, "build", "rollupOptions", "input") : [];
  return [
    ...inPage.map((file, position) => ({ file, after: inPage.slice(0, position), rivals: [] })),
    // One page may load several inputs.
    ...listed.map((file) => ({ file, after: [], rivals: listed.map((other) => [other]) })),
  ];
}

export const vite: JavaScriptTool = { name: "Vite", packages: ["vite"], starts: viteStarts };
