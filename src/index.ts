import type { ESLint } from "eslint";
import { rules } from "../rules/index.js";
import { makeConfigs, type Configs } from "./eslint/configs.js";
import { limitHeapGrowth } from "./eslint/engine.js";
import { python } from "./eslint/language.js";
import { manifest } from "./eslint/manifest.js";

export type { Settings } from "./project/settings.js";

limitHeapGrowth("analysis");

const base = {
  meta: { name: manifest.name, version: manifest.version, namespace: "hermetic" },
  languages: { python },
  rules,
} satisfies ESLint.Plugin;

const plugin: typeof base & { configs: Configs } = Object.assign(base, { configs: makeConfigs(base) });

export default plugin;

// What `require()` returns. Configs that take its `default`, as they would of any ES module, get the same object.
Object.defineProperty(plugin, "default", { value: plugin });
export { plugin as "module.exports" };
