import { aliasTo, pairsIn, type Bundler } from "./bundler.js";

export const rsbuild: Bundler = {
  name: "Rsbuild",
  configs: /^rsbuild\.config\.[cm]?[jt]s$/,
  lookups: (config) => ({
    aliases: pairsIn(config.settings("alias")).map(([key, written]) => {
      const isRelative = typeof written === "string" && written.startsWith(".");
      const alias = aliasTo(key.replace(/\$$/, ""), written, isRelative ? config.owner.directory : undefined);
      return { ...alias, isExact: key.endsWith("$") };
    }),
  }),
};
