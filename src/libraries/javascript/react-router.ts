import { textMatches } from "../../project/text-search.js";
import type { Application, ApplicationStart, JavaScriptTool } from "./application.js";

/** Remix and React Router load every route into the server, in an order that the project's own code may choose. */
function remixStarts(app: Application): ApplicationStart[] {
  const config = app.configText("vite.config", "remix.config", "react-router.config");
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

export const reactRouter: JavaScriptTool = {
  name: "React Router or Remix",
  packages: ["@react-router/dev", "@remix-run/dev"],
  loads: [
    { files: ["**/routes/**", "**/app/**/root.*"], role: "imported", as: "a route" },
    { files: ["**/entry.server.*"], role: "imported", as: "the server's entry" },
  ],
  starts: remixStarts,
};
