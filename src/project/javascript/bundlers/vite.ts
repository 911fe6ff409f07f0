import { locate, ROOT } from "../../commands/command.js";
import { valueAt } from "../../config-files.js";
import { folderOf } from "../../paths.js";
import { aliasTo, pairsIn, type Alias, type Bundler, type BundlerConfig } from "./bundler.js";

/** The folder of `index.html`. Undefined if it is set to something that is not known. */
export function viteRoot(config: BundlerConfig): string | undefined {
  const folder = folderOf(config.file);
  const [root = ".", ...others] = config.settings("root").map((written) => written ?? null);
  return others.length === 0 ? locate(folder, root) : undefined;
}

export function viteAliases(config: BundlerConfig): Alias[] {
  const alias = (find: unknown, written: unknown): Alias[] => {
    if (typeof find !== "string" && !(find instanceof RegExp)) return [];
    const isFromRoot = typeof written === "string" && written.startsWith("/") && !written.startsWith(ROOT);
    return [isFromRoot ? aliasTo(find, `.${written}`, viteRoot(config)) : aliasTo(find, written)];
  };
  return config
    .settings("resolve", "alias")
    .flatMap((setting) =>
      Array.isArray(setting)
        ? setting.flatMap((each) => alias(valueAt(each, "find"), valueAt(each, "replacement")))
        : pairsIn([setting]).flatMap(([find, written]) => alias(find, written)),
    );
}

export const vite: Bundler = {
  name: "Vite",
  configs: /(^|\/)((electron\.)?vite(\.[\w-]+)*\.config(\.[\w-]+)?|astro\.config)\.[cm]?[jt]s$/,
  lookups: (config) => ({ aliases: viteAliases(config) }),
};
