import { didYouMean, nearest } from "../model/nearest.js";

/** `settings.hermetic`: overrides for what is otherwise inferred. Paths are relative to the workspace root. */
export interface Settings {
  /** The folders on `sys.path`, first to last. */
  pythonRoots?: string[];
  /** Such as `"3.12"`. */
  pythonVersion?: string;
  /** Such as `"5.2"`. */
  djangoVersion?: string;
  /** The dotted name of the Django settings module. */
  djangoSettings?: string;
  /** Import names of dependencies, added to the declared and installed ones. */
  pythonDependencies?: string[];
  /** Shell commands that run the tests. They replace the commands found in the project. */
  testCommands?: string[];
  /** Globs of files that are run as programs, added to those that were found. */
  entryPoints?: string[];
  /** Functions that use the database: `package.module.function` in Python, `specifier#name` or `path#name` in JavaScript. */
  databaseFunctions?: string[];
  /** Globs of tests that use a database on purpose. */
  databaseTests?: string[];
  /** Report what nothing is shown to suffer from, too. The `strict` config sets it. */
  strict?: boolean;
}

export interface Format {
  expected: string;
  accepts(value: unknown): boolean;
  /** The same, in JSON Schema. */
  schema: { type: string; enum?: readonly string[]; pattern?: string; items?: object };
}

export interface Definition extends Format {
  description: string;
}

function text(expected: string, pattern: RegExp): Format {
  return {
    expected,
    accepts: (value) => typeof value === "string" && pattern.test(value),
    // Python's validators do not know Unicode's classes.
    schema: { type: "string", ...(!pattern.unicode && { pattern: pattern.source }) },
  };
}

export function listOf(expected: string): Format {
  return {
    expected: `an array of ${expected}`,
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === "string" && item !== ""),
    schema: { type: "array", items: { type: "string", minLength: 1 } },
  };
}

export function oneOf(words: readonly string[]): Format {
  const quoted = words.map((word) => `"${word}"`);
  return {
    expected: `${quoted.slice(0, -1).join(", ")} or ${quoted.at(-1) ?? ""}`,
    accepts: (value) => words.includes(value as string),
    schema: { type: "string", enum: words },
  };
}

export const BOOLEAN: Format = {
  expected: "true or false",
  accepts: (value) => typeof value === "boolean",
  schema: { type: "boolean" },
};

export const SETTINGS: Record<keyof Settings, Definition> = {
  pythonRoots: { ...listOf("folders"), description: "The folders on sys.path, first to last." },
  pythonVersion: {
    ...text('a string such as "3.12"', /^[23]\.\d+(\.\d+)?$/),
    description: "Decides which names belong to the standard library.",
  },
  djangoVersion: {
    ...text('a string such as "5.2"', /^\d+\.\d+(\.\d+)?$/),
    description: "Replaces the declared or installed version of Django.",
  },
  djangoSettings: {
    ...text('a dotted module name such as "config.settings"', /^[\p{L}_][\p{L}\d_]*(\.[\p{L}\d_]+)*$/u),
    description: "The dotted name of the Django settings module.",
  },
  pythonDependencies: {
    ...listOf("import names"),
    description: "Import names of dependencies, added to the declared and installed ones.",
  },
  testCommands: {
    ...listOf("shell commands"),
    description: "Shell commands that run the tests. They replace those found in the project.",
  },
  entryPoints: { ...listOf("globs"), description: "Files that are run as programs, added to those found." },
  databaseFunctions: {
    ...listOf("function names"),
    description: "Functions that use the database, such as legacy.db.fetch or src/db.ts#run.",
  },
  databaseTests: { ...listOf("globs"), description: "Tests that use a database on purpose." },
  strict: { ...BOOLEAN, description: "Report what nothing is shown to suffer from, too." },
};

export const SETTING_NAMES = Object.keys(SETTINGS);

/** `setting` and `value` are words by which to find the place in a config's text. */
export interface SettingProblem {
  message: string;
  setting: string;
  value?: string;
}

export class SettingsError extends Error implements SettingProblem {
  override name = "SettingsError";
  readonly setting: string;
  readonly value: string | undefined;

  /** `match` is the nearest name or value that would do. */
  constructor(setting: string | undefined, problem: string, { value, match }: { value?: string; match?: string } = {}) {
    super(`settings.hermetic${setting === undefined ? "" : `.${setting}`} ${problem}.${didYouMean(match)}`);
    this.setting = setting ?? "settings";
    this.value = value;
  }
}

export function parseSettings(given: unknown): Settings {
  if (given === undefined) return {};
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new SettingsError(undefined, `must be an object, but is ${JSON.stringify(given)}`);
  }
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(SETTINGS, name)) {
      const match = nearest(name, SETTING_NAMES);
      const known = match === undefined ? `. The settings are ${SETTING_NAMES.join(", ")}` : "";
      throw new SettingsError(name, `is not a setting${known}`, { match });
    }
    const format = SETTINGS[name as keyof Settings];
    if (value !== undefined && !format.accepts(value)) {
      throw new SettingsError(name, `must be ${format.expected}, but is ${JSON.stringify(value)}`);
    }
  }
  return given;
}
