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

interface Format {
  expected: string;
  accepts(value: unknown): boolean;
}

function text(expected: string, pattern: RegExp): Format {
  return { expected, accepts: (value) => typeof value === "string" && pattern.test(value) };
}

function listOf(expected: string): Format {
  return {
    expected: `an array of ${expected}`,
    accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === "string" && item !== ""),
  };
}

const FORMATS: Record<keyof Settings, Format> = {
  pythonRoots: listOf("folders"),
  pythonVersion: text('a string such as "3.12"', /^[23]\.\d+(\.\d+)?$/),
  djangoVersion: text('a string such as "5.2"', /^\d+\.\d+(\.\d+)?$/),
  djangoSettings: text('a dotted module name such as "config.settings"', /^[\p{L}_][\p{L}\d_]*(\.[\p{L}\d_]+)*$/u),
  pythonDependencies: listOf("import names"),
  testCommands: listOf("shell commands"),
  entryPoints: listOf("globs"),
  databaseFunctions: listOf("function names"),
  databaseTests: listOf("globs"),
  strict: { expected: "true or false", accepts: (value) => typeof value === "boolean" },
};

export const SETTING_NAMES = Object.keys(FORMATS);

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
    if (!Object.hasOwn(FORMATS, name)) {
      const match = nearest(name, SETTING_NAMES);
      const known = match === undefined ? `. The settings are ${SETTING_NAMES.join(", ")}` : "";
      throw new SettingsError(name, `is not a setting${known}`, { match });
    }
    const format = FORMATS[name as keyof Settings];
    if (value !== undefined && !format.accepts(value)) {
      throw new SettingsError(name, `must be ${format.expected}, but is ${JSON.stringify(value)}`);
    }
  }
  return given;
}
