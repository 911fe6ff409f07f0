/** Tools that bundle a package for its consumers, under a name that does not lead back to the source. */
import { locate, programName } from "../../project/commands/command.js";
import { settingsIn } from "../../project/javascript/config-settings.js";
import { isJavaScript } from "../../project/javascript/extensions.js";
import { isPlain } from "../../project/javascript/static-values.js";
import {
  inAnyOrder,
  type Application,
  type ApplicationStart,
  type JavaScriptTool,
  type Manner,
} from "./application.js";

const MANNER: Manner = {
  host: "esm-bundler",
  skipsModules: "flagged",
  dropsUnused: true,
  keepsExports: true,
  mergesDefaults: true,
};
/** With these it may drop any module, or need not run them in the order of their imports. */
const REARRANGES = /\b(treeshake|moduleSideEffects|manualChunks|multi-?entry|multiEntry)\b/;

function startsAt(app: Application, written: unknown[]): ApplicationStart[] {
  const paths = written.flatMap((each) => (isPlain(each) ? Object.values(each) : each));
  // An entry that a glob names may run first.
  if (paths.some((each) => typeof each === "string" && each.includes("*"))) return [];
  const files = app.modulesAt(...paths.flatMap((each) => locate(app.owner.directory, each) ?? []));
  return inAnyOrder([...new Set(files)], MANNER);
}

function configured(app: Application, stem: string, first: string, ...rest: string[]): unknown[] {
  return app.configs(stem).flatMap((config) => settingsIn(app.workspace, config, first, ...rest));
}

/** The files that come before any option, or after one that has no value of its own. */
function namedInCommands({ commands }: Application, program: string): string[] {
  return commands
    .filter(
      ({ argv }) => programName(argv[0] ?? "") === program && (program !== "esbuild" || argv.includes("--bundle")),
    )
    .flatMap(({ argv }) =>
      argv.filter(
        (word, at) =>
          at > 0 && isJavaScript(word) && !word.startsWith("-") && !/^-(?!-bundle$)[^=]*$/.test(argv[at - 1] ?? ""),
      ),
    );
}

function bundler(name: string, program: string, first: string, ...rest: string[]): JavaScriptTool {
  const stem = `${program}.config`;
  return {
    name,
    packages: [program],
    starts: (app) =>
      REARRANGES.test(app.configText(stem))
        ? []
        : startsAt(app, [
            ...configured(app, stem, first, ...rest),
            ...(program === "vite" ? [] : namedInCommands(app, program)),
          ]),
  };
}

export const libraryBundlers: readonly JavaScriptTool[] = [
  bundler("Rollup", "rollup", "input"),
  bundler("Vite", "vite", "lib", "entry"),
  bundler("tsup", "tsup", "entry"),
  bundler("tsdown", "tsdown", "entry"),
  bundler("esbuild", "esbuild", "entryPoints"),
  { name: "Microbundle", packages: ["microbundle"], starts: (app) => startsAt(app, [app.owner.manifest.source]) },
];
