import { locate } from "../../commands/command.js";
import { isInstalled } from "../specifiers.js";
import { aliasTo, pairsIn, type Alias, type Bundler, type BundlerConfig, type SearchPath } from "./bundler.js";

function webpackAliases(tables: readonly unknown[]): Alias[] {
  return pairsIn(tables).map(([key, written]) => ({
    ...aliasTo(key.replace(/\$$/, ""), written),
    isExact: key.endsWith("$"),
  }));
}

/** A plain name is looked for in every folder above the importer. The package's own is the one that is meant. */
function searchPaths(config: BundlerConfig): SearchPath[] {
  const listed = (key: string) => config.settings("resolve", key).map((setting) => [setting].flat());
  // webpack 1 has `root`, `modulesDirectories` and `fallback`.
  const lists = [
    ...listed("root"),
    ...listed("modules"),
    ...listed("modulesDirectories"),
    ...listed("fallback").map((list) => ["node_modules", ...list]),
  ];
  return lists.flatMap((list) => {
    const packagesAt = list.findIndex((each) => typeof each === "string" && (each === "..." || isInstalled(each)));
    return list.flatMap((written, position) => {
      const folder = written === "..." ? undefined : locate(config.owner.directory, written);
      if (folder === undefined || isInstalled(folder)) return [];
      return { folder, isBeforePackages: packagesAt < 0 || position < packagesAt };
    });
  });
}

function lookups(config: BundlerConfig) {
  return { aliases: webpackAliases(config.settings("resolve", "alias")), searchPaths: searchPaths(config) };
}

export const webpack: Bundler = {
  name: "webpack",
  configs: /(^|\/)((web|rs)pack([.-][\w.-]+)?|\.?webpack\/[\w.-]+)\.[cm]?[jt]s$/,
  lookups,
};

/** These hand their settings on to webpack. */
export const webpackWrappers: Bundler = {
  name: "webpack",
  configs: /^(next\.config|config-overrides|gatsby-node)\.[cm]?[jt]s$/,
  lookups,
};

export const craco: Bundler = {
  name: "CRACO",
  configs: /^craco\.config\.[cm]?[jt]s$/,
  lookups: (config) => ({
    aliases: webpackAliases([...config.settings("webpack", "alias"), ...config.settings("resolve", "alias")]),
  }),
};

export const vueCli: Bundler = {
  name: "Vue CLI",
  configs: /^vue\.config\.[cm]?js$/,
  packages: ["@vue/cli-service"],
  lookups(config) {
    const own = lookups(config);
    return { ...own, aliases: [...own.aliases, aliasTo("@", "src", config.owner.directory)] };
  },
};
