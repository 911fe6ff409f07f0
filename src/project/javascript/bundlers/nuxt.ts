import { locate } from "../../commands/command.js";
import { pathIn } from "../../paths.js";
import { majorInUse } from "../versions.js";
import { aliasTo, pairsIn, type Bundler, type BundlerConfig } from "./bundler.js";

/** The folder of `app.vue` and `pages`. Undefined if it is set to something that is not known. */
export function nuxtSources(config: BundlerConfig): string | undefined {
  const { workspace, owner } = config;
  const written = config.settings("srcDir");
  if (written.length > 0) return locate(owner.directory, written[0]);
  const [major = 4] = [...config.settings("compatibilityVersion"), majorInUse(workspace, owner.directory, "nuxt")];
  const app = pathIn(owner.directory, "app");
  // Before version 4, that folder held only these.
  const isSource = (name: string) => !/^(router\.options|spa-loading-template)\./.test(name);
  return Number(major) >= 4 && [...workspace.entries(app).keys()].some(isSource) ? app : owner.directory;
}

export const nuxt: Bundler = {
  name: "Nuxt",
  configs: /^nuxt\.config\.[cm]?[jt]s$/,
  lookups(config) {
    const [root, sources] = [config.owner.directory, nuxtSources(config)];
    return {
      aliases: [
        ...pairsIn(config.settings("alias")).map(([key, written]) => aliasTo(key, written)),
        ...["~", "@"].map((key) => aliasTo(key, ".", sources)),
        ...["~~", "@@"].map((key) => aliasTo(key, ".", root)),
        ...["shared", "server"].map((name) => aliasTo(`#${name}`, name, root)),
      ],
    };
  },
};
