import { EXPORTS_DEFAULT, type FileRouter } from "./router.js";

const HANDLER =
  /^server(?:(\/api\/.*?)|\/routes(\/.*?))(?:\.(connect|delete|get|head|options|patch|post|put|trace))?\.[cm]?[jt]s$/;

/** Nitro keeps the first handler for each route and method. */
export const nuxtRouter: FileRouter = {
  tool: "Nuxt",
  dependency: "nuxt",
  configs: /^nuxt\.config\.[cm]?[jt]s$/,
  paths: /(^|\/)server\/(api|routes)\//,
  placesIn(folder) {
    const isMoved = /\b(srcDir|serverDir|apiDir|routesDir|apiBaseURL|ignore)\b/.test(folder.configText);
    if (isMoved || (folder.major ?? 3) < 3 || folder.files.includes(".nuxtignore")) return undefined;
    return (file) => {
      const [, api, path = api, method] = HANDLER.exec(file) ?? [];
      if (path === undefined || !EXPORTS_DEFAULT.test(folder.read(file))) return [];
      const url = path.replace(/\/index$/, "") || "/";
      return [{ name: `the route ${method ? `${method.toUpperCase()} ` : ""}${url}` }];
    };
  },
};
