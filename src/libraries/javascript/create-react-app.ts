import { stringsAt } from "../../project/config-files.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";

/** Babel keeps `const` for the browsers that the template lists for development, and webpack 5 then writes it too. */
function keepsDeadZone({ workspace, owner }: Application): boolean {
  const browsers = stringsAt(owner.manifest, "browserslist", "development");
  return (
    (majorInUse(workspace, owner.directory, "react-scripts") ?? 0) >= 5 &&
    browsers.length > 0 &&
    browsers.every((query) => /^last [12] (chrome|firefox|safari) versions?$/i.test(query))
  );
}

function reactScriptsStarts(app: Application): ApplicationStart[] {
  const isApplication = app.runs(/\b(react-scripts|craco|react-app-rewired) (.* )?(start|build)\b/);
  // An override may name another entry.
  if (!isApplication || /\b(entry|appIndexJs)\b/.test(app.configText("craco.config", "config-overrides"))) return [];
  const host = keepsDeadZone(app) ? "browser" : "esm-bundler";
  const entry = app.modulesAt(app.path("src/index.web"), app.path("src/index")).slice(0, 1);
  return inOrder(entry, { host, skipsModules: "flagged", loadsLazily: true });
}

export const createReactApp: JavaScriptTool = {
  name: "Create React App",
  packages: ["react-scripts"],
  starts: reactScriptsStarts,
};
