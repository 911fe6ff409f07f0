import { configsOf } from "../../project/javascript/bundlers/index.js";
import { nuxt as nuxtConfigs, nuxtSources } from "../../project/javascript/bundlers/nuxt.js";
import { majorInUse } from "../../project/javascript/versions.js";
import { pathFrom, pathIn } from "../../project/paths.js";
import { inAnyOrder, type Application, type ApplicationStart, type JavaScriptTool } from "./application.js";
import { autoImported, isAmongComponents } from "./auto-imports.js";

const OF_THE_APP = /^((app|error)\.vue|(pages|layouts)\/.*\.vue|(plugins|middleware)\/[^/]+\.[jt]s)$/;
const OF_THE_SERVER = /^(api|routes|middleware|plugins)\//;
const AUTO_IMPORTED = /^((composables|utils|stores)\/[^/]+|shared\/(utils|types)\/[^/]+)$/;

/** The browser and Nitro's server each have modules of their own. Rollup shakes the server even in development. */
function nuxtStarts(app: Application): ApplicationStart[] {
  const { workspace, owner } = app;
  const [config] = configsOf(workspace, owner.directory, nuxtConfigs);
  const sources = config && nuxtSources(config);
  if (!config || sources === undefined) return [];
  const within = (folder: string, pattern: RegExp) =>
    app.modulesIn(folder).filter((file) => pattern.test(pathFrom(folder, file)));
  const shared = within(owner.directory, /^shared\/(utils|types)\/[^/]+$/);
  // The config may add folders of its own, or whole layers.
  const importsMore = /\b(dirs|extends|storesDirs)\b/.test(workspace.read(config.file) ?? "");
  const importsUnseen = (modules: readonly string[]) => [
    ...modules.filter(isAmongComponents),
    ...autoImported(app, owner.directory, importsMore ? modules : modules.filter((file) => file.includes("layers/"))),
  ];

  const isOld = (majorInUse(workspace, owner.directory, "nuxt") ?? 3) < 3;
  // Nuxt 2 loads every store, and only the plugins that the config lists.
  if (isOld)
    return inAnyOrder(
      within(sources, /^((pages|layouts)\/.*\.vue|store\/.*)$/),
      { host: "esm-bundler", skipsModules: "flagged", importsUnseen },
      within(sources, /^(plugins|middleware)\//),
    );
  const server = [app.path("server"), pathIn(sources, "server")].find((folder) => workspace.isDirectory(folder));
  const ofApp = autoImported(app, sources, [...within(sources, AUTO_IMPORTED), ...shared]);
  const ofServer = server === undefined ? [] : autoImported(app, server, [...within(server, /^utils\//), ...shared]);
  return [
    ...inAnyOrder([...within(sources, OF_THE_APP), ...ofApp], { host: "esm-bundler", importsUnseen }),
    ...inAnyOrder([...(server === undefined ? [] : within(server, OF_THE_SERVER)), ...ofServer], {
      host: "esm-bundler",
      dropsUnused: true,
      dropsEffects: true,
      importsUnseen,
    }),
  ];
}

export const nuxt: JavaScriptTool = {
  name: "Nuxt",
  packages: ["nuxt"],
  loads: [{ files: ["**/server/{api,routes}/**"], role: "imported", as: "a route" }],
  starts: nuxtStarts,
};
