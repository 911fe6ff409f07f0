/** The aliases and search paths that bundlers' configs give. */
import { append } from "../../../model/graph.js";
import { folderOf, isInside, pathFrom, pathIn } from "../../paths.js";
import { perWorkspace, type Workspace } from "../../workspace.js";
import { settingsIn } from "../config-settings.js";
import { npmPackages } from "../packages.js";
import { babelModuleResolver } from "./babel.js";
import { browserify } from "./browserify.js";
import type { Bundler, BundlerConfig, Lookups } from "./bundler.js";
import { moduleAlias } from "./module-alias.js";
import { nuxt } from "./nuxt.js";
import { rsbuild } from "./rsbuild.js";
import { svelteKit } from "./sveltekit.js";
import { vite } from "./vite.js";
import { craco, vueCli, webpack, webpackWrappers } from "./webpack.js";
import { filesMatching } from "../../text-search.js";

const BUNDLERS = [
  vite,
  webpack,
  webpackWrappers,
  craco,
  vueCli,
  svelteKit,
  nuxt,
  babelModuleResolver,
  browserify,
  rsbuild,
  moduleAlias,
];
const MAY_BE_CONFIG = /config|pack|gatsby-node|babelrc|gulp|[gG]runtfile|Gulpfile|(build|bundle|browserify)\.c?js$/;

export interface ConfiguredLookups extends Lookups {
  /** As a message names it. */
  tool: string;
  config: string;
}

export function bundlerConfig(workspace: Workspace, file: string): BundlerConfig {
  const owner = npmPackages(workspace).of(file);
  return { workspace, owner, file, settings: (...keys) => settingsIn(workspace, file, ...keys) };
}

/** By their package's folder. */
const allConfigs = perWorkspace((workspace) => {
  const packages = npmPackages(workspace);
  const configs = new Map<string, { bundler: Bundler; file: string }[]>();
  for (const file of filesMatching(workspace, MAY_BE_CONFIG)) {
    const { directory } = packages.of(file);
    const bundler = BUNDLERS.find((each) => each.configs?.test(pathFrom(directory, file)));
    if (bundler) append(configs, directory, { bundler, file });
  }
  for (const { directory, dependencies } of packages.all) {
    for (const bundler of BUNDLERS.filter((each) => each.packages?.some((name) => dependencies.has(name)))) {
      if (!configs.get(directory)?.some((each) => each.bundler === bundler))
        append(configs, directory, { bundler, file: pathIn(directory, "package.json") });
    }
  }
  return configs;
});

/** A bundler's configs in the package at a folder. */
export function configsOf(workspace: Workspace, directory: string, bundler: Bundler): BundlerConfig[] {
  const found = allConfigs(workspace).get(directory) ?? [];
  return found.filter((each) => each.bundler === bundler).map(({ file }) => bundlerConfig(workspace, file));
}

function readLookups(workspace: Workspace, directory: string): ConfiguredLookups[] {
  return (allConfigs(workspace).get(directory) ?? []).flatMap(({ bundler, file }) => {
    const { aliases = [], searchPaths = [] } = bundler.lookups(bundlerConfig(workspace, file));
    return aliases.length + searchPaths.length > 0 ? { tool: bundler.name, config: file, aliases, searchPaths } : [];
  });
}

/** What each config that may bundle a file gives: those of the nearest package that has any. */
export function bundlerLookups(workspace: Workspace, file: string): readonly ConfiguredLookups[] {
  for (const { directory } of npmPackages(workspace).around(file)) {
    const all = workspace.summary(readLookups, directory);
    // One package may hold several applications, each with its config beside it.
    const beside = all.filter(({ config }) => folderOf(config) !== directory && isInside(folderOf(config), file));
    if (all.length > 0) return beside.length > 0 ? beside : all;
  }
  return [];
}
