import { locate } from "../../project/commands/command.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { isPlain } from "../../project/javascript/static-values.js";
import { pathIn } from "../../project/paths.js";
import { inAnyOrder, inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";
import { scriptsIn } from "./pages.js";
import { mannerOf } from "./vite.js";

const INPUTS = [
  ["lib", "entry"],
  ["rollupOptions", "input"],
  ["rolldownOptions", "input"],
];

/** The files that the config names for one of its three builds. Undefined if it leaves them to the default. */
function inputsOf(app: Application, config: string | undefined, part: string): string[] | undefined {
  const written = config ? INPUTS.flatMap((keys) => settingsIn(app.workspace, config, part, "build", ...keys)) : [];
  if (written.length === 0) return undefined;
  const paths = written.flatMap((each) => (isPlain(each) ? Object.values(each) : each));
  return paths.flatMap((each) => locate(app.owner.directory, each) ?? []);
}

function electronViteStarts(app: Application): ApplicationStart[] {
  const [config] = app.configs("electron.vite.config");
  const text = app.configText("electron.vite.config");
  // The main process and the preload scripts are bundled in development too.
  const bundled = ["main", "preload"].flatMap((part) => {
    const defaults = app.modulesAt(app.path("src", part, "index"), app.path("src", part, part)).slice(0, 1);
    return inAnyOrder(app.modulesAt(...(inputsOf(app, config, part) ?? defaults)), mannerOf(app, text, false));
  });
  const [written = "src/renderer"] = config ? settingsIn(app.workspace, config, "renderer", "root") : [];
  const root = locate(app.owner.directory, written);
  if (root === undefined) return bundled;
  const isServed = app.runs(/\belectron-vite(\.js)?($| (?!.*\b(build|preview)\b))/);
  const pages = inputsOf(app, config, "renderer") ?? [pathIn(root, "index.html")];
  return [...bundled, ...pages.flatMap((page) => inOrder(scriptsIn(app, root, page), mannerOf(app, text, isServed)))];
}

export const electronVite: JavaScriptTool = {
  name: "electron-vite",
  packages: ["electron-vite"],
  starts: electronViteStarts,
};
