import path from "node:path";
import { valueAt, type Table } from "../config-files.js";
import { ConfigSyntaxError, parseToml, placeOf } from "../config-syntax.js";
import { toWorkspacePath } from "../root.js";
import { listOf, type SettingProblem, type Settings } from "../settings.js";
import { KEYS, SETTING_KEYS, type Preset } from "./keys.js";
import { filesMatcher, patternMatcher, type Matcher } from "./patterns.js";
import { prefixOf, rebased } from "./rebase.js";
import { ConfigFileError, ConfigSource, kebabCase, PYPROJECT } from "./source.js";

export interface FileIgnores {
  pattern: string;
  rules: string[];
  matches: Matcher;
}

const RULE_NAMES = listOf("rule names");

function checkKey(source: ConfigSource, key: string, value: unknown): void {
  const definition = KEYS.get(key);
  if (definition) {
    source.check([key], value, definition);
  } else if (source.tableKeys.length === 0 && (key === "tool" || key === "hermetic")) {
    throw source.error([key], `is not a setting. This file has its settings at the top level, with no [tool.hermetic]`);
  } else if (/^(hermetic\/|no-|prefer-|(extend-)?(select|ignore)$|lint$)/.test(key)) {
    throw source.error([key], `is not a setting. Rules are set under [${source.nameOf(["rules"])}]`);
  } else {
    throw source.unknownKey([key], "setting", [...KEYS.keys()]);
  }
}

/** One `[tool.hermetic]` or `hermetic.toml`. Rules are a later layer's, which checks their names and options. */
export class ProjectConfig {
  readonly preset: Preset | undefined;
  /** With paths from the workspace root. */
  readonly settings: Settings;
  readonly rules: Table;
  readonly perFileIgnores: FileIgnores[];
  readonly #folder: string;
  readonly #excluded: (readonly [pattern: string, matches: Matcher])[];

  constructor(
    readonly source: ConfigSource,
    /** As it is written. */
    readonly table: Table,
    readonly root: string,
  ) {
    for (const [key, value] of Object.entries(table)) checkKey(source, key, value);
    this.#folder = path.dirname(source.file);
    this.preset = table.preset as Preset | undefined;
    this.rules = (table.rules ?? {}) as Table;
    this.#excluded = ((table.exclude ?? []) as string[]).map((pattern) => [pattern, patternMatcher(pattern)]);
    this.perFileIgnores = Object.entries((table["per-file-ignores"] ?? {}) as Table).map(([pattern, rules]) => {
      const keys = ["per-file-ignores", pattern];
      if (KEYS.has(pattern) && pattern.includes("-")) throw this.misplaced(keys);
      source.check(keys, rules, RULE_NAMES);
      return { pattern, rules: rules as string[], matches: filesMatcher(pattern) };
    });
    const written = [...SETTING_KEYS].flatMap(([key, name]) => (key in table ? [[name, table[key]] as const] : []));
    const settings = { ...(this.preset === "strict" && { strict: true }), ...Object.fromEntries(written) };
    this.settings = rebased(settings, root, toWorkspacePath(root, this.#folder));
  }

  /** For a setting that was added below the heading of another table. */
  misplaced(keys: readonly string[]): Error {
    return this.source.error(keys, `is a setting, which must come above [${this.source.nameOf(keys.slice(0, 1))}]`);
  }

  /** The pattern that excludes this very file or folder. */
  patternExcluding(absolute: string): string | undefined {
    if (this.#excluded.length === 0) return undefined;
    const relative = toWorkspacePath(this.#folder, absolute);
    return this.#excluded.find(([, matches]) => matches(relative))?.[0];
  }

  ignoresFor(absolute: string): FileIgnores[] {
    if (this.perFileIgnores.length === 0) return [];
    const relative = toWorkspacePath(this.#folder, absolute);
    return this.perFileIgnores.filter(({ matches }) => matches(relative));
  }

  /** A problem that the analysis has with a value, in this file's own terms. Undefined if the value is not from here. */
  restate({ message, setting, value }: SettingProblem): string | undefined {
    const key = kebabCase(setting);
    const index = [valueAt(this.settings, setting)].flat().indexOf(value);
    if (value === undefined || index < 0) return undefined;
    const written = [this.table[key]].flat()[index] as string;
    const prefix = JSON.stringify(prefixOf(setting, toWorkspacePath(this.root, this.#folder))).slice(0, -1);
    const restated = message
      .replace(`settings.hermetic.${setting}`, this.source.nameOf([key]))
      .replace(JSON.stringify(value), () => JSON.stringify(written))
      .replace(`mean ${prefix}`, 'mean "');
    return `${this.source.placeOf([key], written)}: ${restated}`;
  }
}

const OWN_TABLE = /^[\s[]*["']?tool["']?\s*\.\s*["']?hermetic["']?\s*[\].=]/m;

/** Undefined for a `pyproject.toml` that does not configure hermetic, even if it is broken. */
export function parseConfig(file: string, text: string, root: string): ProjectConfig | undefined {
  const isShared = path.basename(file) === PYPROJECT;
  if (isShared && !text.includes("hermetic")) return undefined;
  const source = new ConfigSource(file, text);
  try {
    const table = valueAt(parseToml(text), ...source.tableKeys);
    return table === undefined ? undefined : new ProjectConfig(source, source.table([], table), root);
  } catch (error) {
    if (!(error instanceof ConfigSyntaxError)) throw error;
    if (isShared && !OWN_TABLE.test(text)) return undefined;
    throw new ConfigFileError(`${placeOf(path.relative(".", file), error.position)}: ${error.message}`);
  }
}
