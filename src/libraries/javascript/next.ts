import type { Application, ApplicationStart, JavaScriptTool } from "./application.js";

/** Routes share their modules. Which comes first differs between a build, a server and development. */
function nextStarts(app: Application): ApplicationStart[] {
  // With `sideEffects`, its bundlers go past a barrel straight to the module that declares a name.
  const skipsBarrels = (app.owner.manifest.sideEffects ?? true) !== true;
  if (skipsBarrels || app.configText("next.config").includes("pageExtensions")) return [];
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

export const next: JavaScriptTool = {
  name: "Next.js",
  packages: ["next"],
  loads: [
    {
      files: ["**/pages/**", "**/app/**/{page,layout,route,sitemap,robots,manifest,not-found,opengraph-image}.*"],
      role: "imported",
      as: "a route",
    },
    { files: ["**/middleware.*"], role: "imported", as: "middleware" },
  ],
  buildCommand: "next build",
  onlyCompiles: /experimental-(build-mode[ =])?compile/,
  starts: nextStarts,
};
