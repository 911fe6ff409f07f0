import { EXPORTS_DEFAULT, type FileRouter } from "./router.js";

export const expoRouter: FileRouter = {
  tool: "Expo Router",
  dependency: "expo-router",
  configs: /^app\.(json|config\.[jt]s)$/,
  paths: /(^|\/)app\//,
  placesIn(folder) {
    if (/\broot["']?\s*:/.test(folder.configText)) return undefined;
    const app = folder.files.some((file) => file.startsWith("src/app/")) ? "src/app/" : "app/";
    return (file) => {
      const stem = /^(.*)\.[jt]sx?$/.exec(file)?.[1];
      if (!stem?.startsWith(app) || !EXPORTS_DEFAULT.test(folder.read(file))) return [];
      return [{ name: `the route /${stem.slice(app.length)}` }];
    };
  },
};
