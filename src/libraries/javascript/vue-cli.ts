import { locate } from "../../project/commands/command.js";
import { valueAt } from "../../project/config-files.js";
import { pairsIn } from "../../project/javascript/bundlers/bundler.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";
import { webpackManner } from "./webpack-manner.js";

/** Each page has modules of its own. */
function vueCliStarts(app: Application): ApplicationStart[] {
  const commands = app.commands.filter(({ argv }) => /\bvue-cli-service (serve|build)\b/.test(argv.join(" ")));
  if (commands.length === 0) return [];
  const text = app.configText("vue.config");
  const pages = pairsIn(app.configs("vue.config").flatMap((config) => settingsIn(app.workspace, config, "pages")));
  const byDefault = /\b(entry|pages)\b/.test(text)
    ? pages.map(([, page]) => valueAt(page, "entry") ?? page)
    : ["src/main"];
  const written = commands.flatMap(({ argv }) => argv.find((word, at) => at > 1 && /\.[jt]s$/.test(word)) ?? byDefault);
  const manner = webpackManner(app, text, "esm-bundler", app.runs(/\bvue-cli-service serve\b/));
  return [...new Set(written)].flatMap((entry) =>
    inOrder(app.modulesAt(...[entry].flat().flatMap((each) => locate(app.owner.directory, each) ?? [])), manner),
  );
}

export const vueCli: JavaScriptTool = { name: "Vue CLI", packages: ["@vue/cli-service"], starts: vueCliStarts };
