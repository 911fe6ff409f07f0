/** For `explain`: each setting and rule, and where its value came from. */
import path, { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Linter } from "eslint";
import { rules } from "../../rules/index.js";
import { placeOfWord } from "../eslint/config-file.js";
import { presetSeverity } from "../eslint/configs.js";
import { ruleStatesIn, SEVERITIES, type RuleState, type Switches } from "../eslint/configured-rules.js";
import { isExcluded } from "../eslint/ignores.js";
import { readsJavaScript } from "../eslint/rule.js";
import { SETTING_KEYS } from "../project/configuration/keys.js";
import { CONFIG_FILES, scopeOfFile, scopeOfFolder } from "../project/configuration/lookup.js";
import type { ProjectConfig } from "../project/configuration/project-config.js";
import { kebabCase, OWN_FILE, PYPROJECT, showValue } from "../project/configuration/source.js";
import { parseSettings } from "../project/settings.js";
import type { Workspace } from "../project/workspace.js";
import type { Section } from "../report/explain/section.js";

export interface ConfigSample {
  /** Absolute. For a folder, a file that might be in it. */
  file: string;
  /** Absent unless an ESLint config that uses the plugin applies. `config` is ESLint's calculation for the file. */
  eslint?: { file: string; config: Linter.Config | undefined };
}

const lineOf = (place: string): string => place.replace(/(:\d+):\d+$/, "$1");

function placeIn(config: ProjectConfig, keys: readonly string[], item?: string): string {
  return lineOf(config.source.placeOf(keys, item));
}

/** A value that the file does not spell out comes from something that it imports, such as `configs.strict`. */
function fromEslint(file: string, word: string, overridden: string | undefined): string {
  const place = lineOf(placeOfWord(file, word) ?? path.relative(".", file));
  return overridden ? `${place}, which overrides ${overridden}` : place;
}

function settingLines(config: ProjectConfig | undefined, { eslint }: ConfigSample): string[] {
  const given = parseSettings(eslint?.config?.settings?.hermetic);
  return ["preset", ...SETTING_KEYS.keys(), "exclude"].flatMap((key) => {
    const name = SETTING_KEYS.get(key);
    const own = config && key in config.table ? placeIn(config, [key]) : undefined;
    if (eslint && name && given[name] !== undefined) {
      return `${key} = ${showValue(given[name])} (from ${fromEslint(eslint.file, name, own)})`;
    }
    if (own) return `${key} = ${showValue(config?.table[key])} (from ${own})`;
    return key === "strict" && config?.settings.strict ? `strict = true (from ${placeIn(config, ["preset"])})` : [];
  });
}

function describeState({ severity, options }: RuleState): string {
  return [severity, ...Object.entries(options).map(([name, value]) => `${kebabCase(name)} = ${value}`)].join(", ");
}

function ruleLines(config: ProjectConfig | undefined, { file, eslint }: ConfigSample): string[] {
  const preset = config?.preset ?? "recommended";
  const states = ruleStatesIn(file, config, rules, (name) => presetSeverity(name, preset === "strict"));
  return Object.entries(rules).flatMap(([name, rule]) => {
    const state = states.get(name);
    if (!state || !(file.endsWith(".py") || readsJavaScript(rule))) return [];
    const keys = state.keys ?? (config && name in config.rules ? ["rules", name] : undefined);
    const own = config && keys && placeIn(config, keys);
    if (eslint?.config) {
      const id = `hermetic/${name}`;
      const [level = 0, options = state.options] = (eslint.config.rules?.[id] ?? []) as [number?, Switches?];
      const actual = { severity: SEVERITIES[level] ?? "off", options };
      if (actual.severity !== state.severity || !isDeepStrictEqual(options, state.options)) {
        return `${name}: ${describeState(actual)} (from ${fromEslint(eslint.file, id, own)})`;
      }
    }
    const origins = [...(state.keys ? [] : [`the ${preset} preset`]), ...(own ? [own] : [])];
    return `${name}: ${describeState(state)} (from ${origins.join(" and ")})`;
  });
}

function otherConfigLines(workspace: Workspace, config: ProjectConfig | undefined): string[] {
  return workspace.files().flatMap((file) => {
    if (!CONFIG_FILES.includes(posix.basename(file))) return [];
    const absolute = path.join(workspace.root, file);
    const winner = scopeOfFolder(path.dirname(absolute)).config?.source.file;
    const name = path.relative(".", absolute);
    if (winner === absolute) return winner === config?.source.file ? [] : `${name} applies to its own folder.`;
    const isHidden =
      winner === path.join(absolute, "..", OWN_FILE) && /^\s*\[tool\.hermetic\b/m.test(workspace.read(file) ?? "");
    return isHidden ? `${name} is not read, because ${OWN_FILE} is beside it.` : [];
  });
}

export function configSections(workspace: Workspace, sample: ConfigSample, isFolder: boolean): Section[] {
  // No config has a say about a file that is not the project's own.
  if (!isFolder && isExcluded(sample.file)) return [];
  const { config, excludedBy } = isFolder ? scopeOfFolder(path.dirname(sample.file)) : scopeOfFile(sample.file);
  const others = isFolder ? otherConfigLines(workspace, config) : [];
  const files = [sample.eslint?.file, config?.source.file].flatMap((file) => (file ? path.relative(".", file) : []));
  if (files.length === 0) {
    const none = `No ${OWN_FILE}, and no [tool.hermetic] in ${PYPROJECT}: the recommended preset applies.`;
    return isFolder ? [{ heading: "Configuration", lines: [none, ...others] }] : [];
  }
  const lines = [
    `Read from ${files.join(", and then from ")}`,
    ...settingLines(config, sample),
    ...(config?.perFileIgnores ?? []).map(({ pattern, rules: ignored }) => {
      const place = config && placeIn(config, ["per-file-ignores", pattern]);
      return `per-file-ignores.${showValue(pattern)} = ${showValue(ignored)} (from ${place})`;
    }),
    ...others,
  ];
  const rulesSection = (): string[] => {
    if (config && excludedBy !== undefined) {
      return [
        `None runs here: ${showValue(excludedBy)} is excluded (from ${placeIn(config, ["exclude"], excludedBy)}).`,
      ];
    }
    const { eslint } = sample;
    return eslint && !eslint.config
      ? [`None runs here under ${path.relative(".", eslint.file)}.`]
      : ruleLines(config, sample);
  };
  return [
    { heading: "Configuration", lines },
    { heading: "Rules", lines: rulesSection() },
  ];
}
