/** Whether Babel leaves `const`, `let` and `class` as they are, and with them their dead zone. */
import { listAt, valueAt } from "../../project/config-files.js";
import { babelModuleResolver } from "../../project/javascript/bundlers/babel.js";
import { configsOf } from "../../project/javascript/bundlers/index.js";
import { isPlain } from "../../project/javascript/static-values.js";
import type { Application } from "./application.js";

/** The first version of each for which `@babel/preset-env` rewrites none of them. */
const KEEPS_FROM: Partial<Record<string, number>> = {
  node: 6,
  chrome: 50,
  edge: 14,
  firefox: 53,
  safari: 11,
  ios: 11,
  electron: 2,
};
const ONLY_STRIPS = /^@babel\/(preset-)?(react|flow|typescript)$/;
const LOWERS_ANYWAY = /block-scoping|transform-classes|modules-(commonjs|umd|amd)|forceAllTransforms|\bextends\b/;

function isModern(targets: unknown): boolean {
  const entries = isPlain(targets) ? Object.entries(targets) : [];
  const keeps = ([name, version]: [string, unknown]) =>
    (name === "node" && (version === true || version === "current")) ||
    Number.parseFloat(String(version)) >= (KEEPS_FROM[name] ?? Infinity);
  return entries.length > 0 && entries.every(keeps);
}

function presetKeeps(preset: unknown): boolean {
  const [name, options] = typeof preset === "string" ? [preset] : listAt(preset);
  if (typeof name !== "string") return false;
  if (!/^@babel\/(preset-)?env$/.test(name)) return ONLY_STRIPS.test(name);
  return isModern(valueAt(options, "targets")) && !(isPlain(options) && options.modules && options.modules !== "auto");
}

/** It holds in every branch of the package's own configs. */
export function babelKeepsDeadZone({ workspace, owner }: Application): boolean {
  const configs = configsOf(workspace, owner.directory, babelModuleResolver);
  const presets = configs.flatMap((config) => config.settings("presets")).flat();
  // The presets of JSON's `env` and `overrides` are not among those.
  const isUnclear = (text: string) => LOWERS_ANYWAY.test(text) || /"(env|overrides)"\s*:/.test(text);
  return (
    presets.length > 0 &&
    presets.every(presetKeeps) &&
    !configs.some(({ file }) => isUnclear(workspace.read(file) ?? ""))
  );
}
