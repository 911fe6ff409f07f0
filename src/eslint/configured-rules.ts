/** What `[tool.hermetic]` or `hermetic.toml` says about each rule. */
import type { ESLint } from "eslint";
import { isTable, type Table } from "../project/config-files.js";
import { ALL_RULES, KEYS } from "../project/configuration/keys.js";
import type { ProjectConfig } from "../project/configuration/project-config.js";
import { kebabCase, nearestKey } from "../project/configuration/source.js";
import { BOOLEAN, oneOf } from "../project/settings.js";

export const SEVERITIES = ["off", "warn", "error"] as const;
export type Severity = (typeof SEVERITIES)[number];
export const SEVERITY = oneOf(SEVERITIES);

export type Rules = NonNullable<ESLint.Plugin["rules"]>;
export type Switches = Record<string, boolean>;

export interface RuleChoice {
  severity?: Severity;
  /** By their names in ESLint. */
  options: Switches;
}

/** A rule's options, each with its default. */
export function switchesOf(rule: Rules[string] | undefined): Switches {
  return (rule?.meta?.defaultOptions?.[0] ?? {}) as Switches;
}

/** An entry is a severity, a table, or a severity and a table in an array as ESLint has them. */
function tableOf(entry: unknown): Table | undefined {
  if (!Array.isArray(entry)) return isTable(entry) ? entry : undefined;
  const [severity, options = {}] = entry as unknown[];
  return severity !== undefined && entry.length <= 2 && isTable(options) ? { ...options, severity } : undefined;
}

function choiceOf({ source }: ProjectConfig, name: string, entry: unknown, defaults: Switches): RuleChoice {
  const table = tableOf(entry);
  if (!table) source.check(["rules", name], entry, SEVERITY);
  const { severity, ...written } = table ?? { severity: entry };
  if (severity !== undefined) source.check(["rules", name, "severity"], severity, SEVERITY);
  const names = new Map(Object.keys(defaults).map((option) => [kebabCase(option), option]));
  const options = Object.entries(written).map(([key, value]) => {
    const option = names.get(key);
    if (option === undefined) throw source.unknownKey(["rules", name, key], "option", ["severity", ...names.keys()]);
    source.check(["rules", name, key], value, BOOLEAN);
    return [option, value as boolean] as const;
  });
  return { severity: severity as Severity | undefined, options: Object.fromEntries(options) };
}

function readChoices(config: ProjectConfig, rules: Rules): Map<string, RuleChoice> {
  const names = Object.keys(rules);
  for (const { pattern, rules: ignored } of config.perFileIgnores) {
    const item = ignored.find((name) => name !== ALL_RULES && !names.includes(name));
    if (item === undefined) continue;
    const match = /^(all|\*)$/i.test(item) ? ALL_RULES : nearestKey(item, names);
    const problem = `has ${JSON.stringify(item)}, which is not a rule${match ? "" : `. The rules are ${names.join(", ")}`}`;
    throw config.source.error(["per-file-ignores", pattern], problem, { item, match });
  }
  return new Map(
    Object.entries(config.rules).map(([name, entry]) => {
      if (KEYS.has(name)) throw config.misplaced(["rules", name]);
      if (!names.includes(name)) throw config.source.unknownKey(["rules", name], "rule", names);
      return [name, choiceOf(config, name, entry, switchesOf(rules[name]))];
    }),
  );
}

const choices = new WeakMap<ProjectConfig, Map<string, RuleChoice>>();

/** By rule name. Throws if the config names a rule or an option that there is not. */
export function ruleChoicesOf(config: ProjectConfig, rules: Rules): Map<string, RuleChoice> {
  const known = choices.get(config) ?? readChoices(config, rules);
  choices.set(config, known);
  return known;
}

export interface RuleState {
  severity: Severity;
  options: Switches;
  /** The keys in the config that decide the severity. Absent if the preset does. */
  keys?: string[];
}

export type PresetSeverity = (rule: string, isStrict: boolean) => Severity;

/** Every rule's state in one file. */
export function ruleStatesIn(
  file: string,
  config: ProjectConfig | undefined,
  rules: Rules,
  presetSeverity: (rule: string) => Severity,
): Map<string, RuleState> {
  const chosen = config && ruleChoicesOf(config, rules);
  const ignores = config?.ignoresFor(file) ?? [];
  return new Map(
    Object.entries(rules).map(([name, rule]): [string, RuleState] => {
      const choice = chosen?.get(name);
      const options = { ...switchesOf(rule), ...choice?.options };
      const ignored = ignores.find((each) => each.rules.includes(name) || each.rules.includes(ALL_RULES));
      if (ignored) return [name, { severity: "off", options, keys: ["per-file-ignores", ignored.pattern] }];
      if (choice?.severity) return [name, { severity: choice.severity, options, keys: ["rules", name] }];
      return [name, { severity: presetSeverity(name), options }];
    }),
  );
}
