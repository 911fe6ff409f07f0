import { locate } from "../../project/commands/command.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { inAnyOrder, inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";

const ROUTE = /\/\+(page|layout|server|error)(@[^/]*|\.server)?\.([jt]s|svelte)$/;

/** The dev server gives `undefined` for a name that is not set, and a build throws. The server's hooks load first. */
function svelteKitStarts(app: Application): ApplicationStart[] {
  const [config] = app.configs("svelte.config");
  const place = (fallback: string, ...keys: string[]) => {
    const [written = fallback] = config === undefined ? [] : settingsIn(app.workspace, config, "files", ...keys);
    return locate(app.owner.directory, written) ?? app.path(fallback);
  };
  const routes = app.modulesIn(place("src/routes", "routes")).filter((file) => ROUTE.test(file));
  const server = app.modulesAt(app.path("src/instrumentation.server"), place("src/hooks.server", "hooks", "server"));
  const others = [
    ...app.modulesAt(place("src/hooks", "hooks", "universal"), place("src/hooks.client", "hooks", "client")),
    ...app.modulesIn(place("src/params", "params")),
  ];
  const manner = { host: "esm-bundler" } as const;
  return [...inOrder(server, manner), ...inAnyOrder([...others, ...routes], manner, server)];
}

export const svelteKit: JavaScriptTool = {
  name: "SvelteKit",
  packages: ["svelte", "@sveltejs/kit"],
  loads: [
    { files: ["**/routes/**"], role: "imported", as: "a route" },
    { files: ["**/hooks.server.*"], role: "imported", as: "the server's hooks" },
    { files: ["src/hooks.{js,ts}"], holds: /\b(reroute|transport)\b/, role: "imported", as: "hooks" },
    { files: ["src/params/*.{js,ts}"], holds: /\bmatch\b/, role: "imported", as: "a matcher" },
  ],
  buildCommand: "vite build",
  starts: (app) => (app.owner.dependencies.has("@sveltejs/kit") ? svelteKitStarts(app) : []),
};
