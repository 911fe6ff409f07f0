import { locate } from "../../project/commands/command.js";
import { valueAt } from "../../project/config-files.js";
import { pairsIn } from "../../project/javascript/bundlers/bundler.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";
import { webpackManner } from "./webpack-manner.js";

const RUNS = /(^|[\s/])rsbuild($| )/;
const DEVELOPS = /(^|[\s/])rsbuild($| (dev\b|-))/;
/** With these, modules that no import shows may run first, or a rule may flag any module. */
const REARRANGES = /\b(preEntry|sideEffects|root|transformImport)\b/;

/** Each of `source.entry`, or `src/index`. */
function rsbuildStarts(app: Application): ApplicationStart[] {
  const text = app.configText("rsbuild.config");
  if (!app.runs(RUNS) || app.runs(/rsbuild .*(?<= )(-c|--config|-r|--root)\b/) || REARRANGES.test(text)) return [];
  const listed = pairsIn(app.configs("rsbuild.config").flatMap((file) => settingsIn(app.workspace, file, "entry")));
  const entries = /\bentry\b/.test(text) ? listed.map(([, entry]) => valueAt(entry, "import") ?? entry) : ["src/index"];
  const manner = webpackManner(app, text, "esm-bundler", app.runs(DEVELOPS));
  return entries.flatMap((entry) =>
    inOrder(app.modulesAt(...[entry].flat().flatMap((each) => locate(app.owner.directory, each) ?? [])), manner),
  );
}

export const rsbuild: JavaScriptTool = { name: "Rsbuild", packages: ["@rsbuild/core"], starts: rsbuildStarts };
