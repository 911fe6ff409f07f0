import { EXPORTS_DEFAULT, type FileRouter } from "./router.js";

/** The flat routes of version 2, unless the config brings a convention of its own. */
export const remixRouter: FileRouter = {
  tool: "Remix",
  dependency: "@remix-run/dev",
  configs: /^(remix|vite)\.config\.[cm]?[jt]s$/,
  paths: /(^|\/)app\/routes\//,
  placesIn(folder) {
    const isOwnWay =
      /\b(routes\s*[:(,]|appDirectory|v3_routeConfig|ignoredRouteFiles:(?!\s*\[\s*["']\*\*\/(\.\*|\*\.css)["']\s*\]))/;
    if (folder.major !== 2 || isOwnWay.test(folder.configText)) return undefined;
    return (file) => {
      const id = /^app\/routes\/([^/.][^/]*?)(\/(route|index))?\.[jt]sx?$/.exec(file)?.[1];
      const isRoute = (text: string) => EXPORTS_DEFAULT.test(text) || /^export .*\b(loader|action)\b/m.test(text);
      return id !== undefined && isRoute(folder.read(file)) ? [{ name: `the route ${id}` }] : [];
    };
  },
};
