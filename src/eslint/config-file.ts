/** Finds the user's ESLint config, and places in its text, since ESLint tells a rule only the values. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { Lines } from "../model/lines.js";
import { placeOf } from "../project/config-syntax.js";
import { scopeOfFolder } from "../project/configuration/lookup.js";
import { SettingsError, type SettingProblem } from "../project/settings.js";

/** In the order in which ESLint looks for them. */
export const CONFIG_NAMES = ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `eslint.config.${extension}`);

export function findUp(folder: string, names: string[]): string | undefined {
  const found = names.map((name) => path.join(folder, name)).find((file) => fs.existsSync(file));
  // What lies above a repository is missing from its other checkouts.
  const isTop = folder === path.dirname(folder) || fs.existsSync(path.join(folder, ".git"));
  return found ?? (isTop ? undefined : findUp(path.dirname(folder), names));
}

/** Where a file has a word outside comment lines, or else where it has a value after that word. */
export function placeOfWord(file: string, word: string, value = ""): string | undefined {
  const written = attempt(() => fs.readFileSync(file, "utf8")) ?? "";
  const text = written.replace(/^[ \t]*(\/\/|\/\*|\* ).*/gm, (comment) => " ".repeat(comment.length));
  const start = text.indexOf(word);
  if (start < 0) return undefined;
  const offset = Math.max(start, text.indexOf(value, start));
  return placeOf(path.relative(".", file), new Lines(text).positionOf(offset));
}

/** The problem, after its place if the config that applies in a folder has the setting. */
export function placedProblem(folder: string, problem: SettingProblem): string {
  const fromToml = scopeOfFolder(folder).config?.restate(problem);
  if (fromToml !== undefined) return fromToml;
  const { message, setting, value } = problem;
  const file = findUp(folder, CONFIG_NAMES);
  const place = file && placeOfWord(file, setting, value);
  return place ? `${place}: ${message}` : message;
}

/** Runs something that reads the settings, and gives any error in them its place. */
export function withSettingsPlaced<T>(folder: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof SettingsError) error.message = placedProblem(folder, error);
    throw error;
  }
}
