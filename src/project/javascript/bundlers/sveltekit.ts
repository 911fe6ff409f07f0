import { aliasTo, pairsIn, type Bundler } from "./bundler.js";

export const svelteKit: Bundler = {
  name: "SvelteKit",
  configs: /^svelte\.config\.[cm]?[jt]s$/,
  lookups(config) {
    const own = pairsIn(config.settings("alias"));
    const moved = config.settings("files", "lib").map((folder): [string, unknown] => ["$lib", folder]);
    const withoutStar = (text: unknown) => (typeof text === "string" ? text.replace(/\*$/, "") : text);
    return {
      aliases: [...moved, ...own].map(([key, written]) =>
        aliasTo(key.replace(/\*$/, ""), withoutStar(written), config.owner.directory),
      ),
    };
  },
};
