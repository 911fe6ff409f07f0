import { rangeIn } from "../../project/javascript/packages.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";

/** Metro's `inlineRequires` puts imports off until they are used. `@react-native/metro-config` turns it on. */
function loadsEagerly(app: Application): boolean {
  const config = app.configText("metro.config", "rn-cli.config", "babel.config");
  if (/lazyImport|inline-requires|inlineRequires(?!["']?\s*:\s*false)/.test(config)) return false;
  // Any other preset may turn it on too.
  return config.includes("inlineRequires") || !/metro-config|\bgetDefaultConfig\b|\bmakeMetroConfig\b/.test(config);
}

function reactNativeStarts(app: Application): ApplicationStart[] {
  const isBare = rangeIn(app.owner, "react-native") !== undefined && rangeIn(app.owner, "expo") === undefined;
  if (!isBare || !app.runs(/\breact-native\S* (start|run-\w+|bundle)\b/) || !loadsEagerly(app)) return [];
  const forPlatforms = app.modulesAt(app.path("index.ios"), app.path("index.android"));
  const entries = forPlatforms.length > 0 ? forPlatforms : app.modulesAt(app.path("index"));
  return entries.flatMap((entry) => inOrder([entry], { host: "esm-bundler" }));
}

export const reactNative: JavaScriptTool = {
  name: "React Native",
  packages: ["react-native"],
  starts: reactNativeStarts,
};
