import { locate, programName } from "../../project/commands/command.js";
import { stringsAt } from "../../project/config-files.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import { folderOf } from "../../project/paths.js";
import { inOrder, type Application, type ApplicationStart, type JavaScriptTool, type Manner } from "./application.js";
import { scriptsIn } from "./pages.js";

const isPage = (path: string) => /\.html?$/.test(path);

/** The pages and modules that a command names, or else the manifest's `source`. Each is a bundle of its own. */
function parcelStarts(app: Application): ApplicationStart[] {
  const { owner } = app;
  const commands = app.commands.filter(({ argv }) => programName(argv[0] ?? "") === "parcel");
  const entries = commands.flatMap(({ argv, cwd }) => {
    const named = argv.filter(
      (word, at) => (isPage(word) || isJavaScript(word)) && !/^(-o|--out-file)$/.test(argv[at - 1] ?? ""),
    );
    return named.length > 0
      ? named.flatMap((word) => locate(cwd, word) ?? [])
      : stringsAt(owner.manifest, "source").flatMap((source) => locate(owner.directory, source) ?? []);
  });
  const develops = commands.some(({ argv }) => argv[1] !== "build");
  const manner: Manner = {
    host: "esm-bundler",
    skipsModules: "flagged",
    dropsUnused: !develops,
    mergesDefaults: !develops,
    loadsLazily: true,
  };
  const isFirstVersion = owner.dependencies.has("parcel-bundler");
  const modulesOf = (entry: string) =>
    isPage(entry)
      ? scriptsIn(app, isFirstVersion ? folderOf(entry) : owner.directory, entry, isFirstVersion)
      : app.modulesAt(entry);
  return [...new Set(entries)].flatMap((entry) => inOrder(modulesOf(entry), manner));
}

export const parcel: JavaScriptTool = { name: "Parcel", packages: ["parcel", "parcel-bundler"], starts: parcelStarts };
