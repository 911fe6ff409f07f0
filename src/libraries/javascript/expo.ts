import { stringAt } from "../../project/config-files.js";
import { rangeIn } from "../../project/javascript/packages.js";
import { inAnyOrder, inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";

/** Metro's `inlineRequires` puts each import off until it is used. It is on in React Native, and off in Expo. */
function expoStarts(app: Application): ApplicationStart[] {
  const config = app.configText("metro.config", "babel.config");
  const isOwn = rangeIn(app.owner, "expo") !== undefined;
  if (!isOwn || /inlineRequires|lazyImports|@react-native\/metro-config/.test(config)) return [];
  const main = stringAt(app.owner.manifest, "main") ?? "expo/AppEntry";
  const manner = { host: "esm-bundler" } as const;
  if (/\bexpo\/AppEntry(\.js)?$/.test(main)) return inOrder(app.modulesAt(app.path("App")), manner);
  if (main !== "expo-router/entry") return [];
  const routes = ["src/app", "app"].map((name) => app.modulesIn(app.path(name))).find((files) => files.length > 0);
  // Those with a `+` are for the server.
  return inAnyOrder(routes?.filter((file) => !/\+(api|html|middleware)\./.test(file)) ?? [], manner);
}

export const expo: JavaScriptTool = { name: "Expo", packages: ["expo"], starts: expoStarts };
