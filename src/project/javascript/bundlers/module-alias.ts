/** `module-alias`, which patches Node's `require` with the aliases in `package.json`. */
import { tableAt } from "../../config-files.js";
import { aliasTo, type Bundler } from "./bundler.js";

export const moduleAlias: Bundler = {
  name: "module-alias",
  packages: ["module-alias"],
  lookups: ({ owner }) => ({
    aliases: Object.entries(tableAt(owner.manifest, "_moduleAliases"))
      .sort(([a], [b]) => b.length - a.length)
      .map(([key, written]) => aliasTo(key, written, owner.directory)),
  }),
};
