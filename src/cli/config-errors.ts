/** Says where an ESLint config went wrong, which neither Node nor ESLint puts in the message. */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Linter } from "eslint";
import { rules } from "../../rules/index.js";
import { placeOfWord } from "../eslint/config-file.js";
import { warn } from "../eslint/warn.js";
import { didYouMean, nearest } from "../model/nearest.js";
import { CONFIG_FILE_ERROR } from "../project/configuration/source.js";

const RULE_IDS = Object.keys(rules).map((name) => `hermetic/${name}`);

/** The line, and any column, that a stack trace gives for the file. */
function positionIn(trace: string, file: string): string | undefined {
  const after = trace.replaceAll(pathToFileURL(file).href, file).split(file).slice(1);
  return after.map((rest) => /^(?:\?mtime=[\d.]+)?(:\d+(:\d+)?)/.exec(rest)?.[1]).find(Boolean);
}

function placeOfError(file: string, { name, message, stack = "" }: Error): string {
  // Node tells of a module's syntax error only as it exits. `--check` runs nothing.
  const checked = () => spawnSync(process.execPath, ["--check", file], { encoding: "utf8" }).stderr;
  const position = positionIn(stack, file) ?? (name === "SyntaxError" ? positionIn(checked(), file) : undefined);
  if (position) return path.relative(".", file) + position;
  // ESLint quotes the keys that lead to a wrong value, and Node the package that is missing.
  const quoted = [...message.matchAll(/"([^"]+)"|'([^']+)'/g)].flatMap(([, double, single]) => double ?? single ?? []);
  const places = quoted.sort((a, b) => b.length - a.length).map((word) => placeOfWord(file, word));
  return places.find(Boolean) ?? path.relative(".", file);
}

export function configError(file: string, cause: unknown): Error {
  const error = cause instanceof Error ? cause : new Error(String(cause));
  // It has its own place. Its class may be that of the project's copy of the plugin.
  if (error.name === CONFIG_FILE_ERROR) return error;
  const unknownRule = /Could not find "(.+?)" in plugin "hermetic"/.exec(error.message)?.[1];
  const hint = didYouMean(unknownRule && nearest(unknownRule, Object.keys(rules)));
  return new Error(`${placeOfError(file, error)}: ${error.message}${hint}`, { cause });
}

const checkedConfigs = new WeakSet<Linter.Config>();

/** ESLint does not look up a rule that is turned off, so a slip in its name leaves the real one on. */
export function warnOfUnknownRules(file: string, config: Linter.Config): void {
  if (checkedConfigs.has(config)) return;
  checkedConfigs.add(config);
  for (const id of Object.keys(config.rules ?? {})) {
    if (!id.startsWith("hermetic/") || RULE_IDS.includes(id)) continue;
    const place = placeOfWord(file, id) ?? path.relative(".", file);
    warn(`${place}: "${id}" is no rule.${didYouMean(nearest(id, RULE_IDS))}`);
  }
}
