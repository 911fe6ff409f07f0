/** `babel-plugin-module-resolver`, which gives React Native projects their aliases. */
import { attempt } from "../../../model/attempt.js";
import { locate, ROOT } from "../../commands/command.js";
import { listAt, valueAt } from "../../config-files.js";
import { aliasTo, pairsIn, type Alias, type Bundler } from "./bundler.js";

function aliasOf(key: string, written: unknown, base: string): Alias[] {
  const find = /^\^|\$$/.test(key) ? attempt(() => new RegExp(key)) : key;
  const isPath = typeof written === "string" && (written.startsWith(".") || written.startsWith(ROOT));
  return find === undefined ? [] : [aliasTo(find, isPath ? written.replace(/\\(\d)/g, "$$$1") : undefined, base)];
}

export const babelModuleResolver: Bundler = {
  name: "Babel's module-resolver",
  configs: /^(\.babelrc(\.c?js(on)?)?|babel\.config\.[cm]?js(on)?)$/,
  lookups(config) {
    const base = config.owner.directory;
    const options = config
      .settings("plugins")
      .flat()
      .map((plugin) => listAt(plugin))
      .flatMap(([name, given]) => (typeof name === "string" && name.endsWith("module-resolver") ? [given] : []));
    const roots = options.flatMap((each) => listAt(each, "root")).flatMap((root) => locate(base, root) ?? []);
    return {
      aliases: pairsIn(options.map((each) => valueAt(each, "alias"))).flatMap(([key, to]) => aliasOf(key, to, base)),
      searchPaths: roots.map((folder) => ({ folder, isBeforePackages: true })),
    };
  },
};
