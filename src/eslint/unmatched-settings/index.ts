/** Settings that are well formed and match nothing, so that they cannot do what their author meant. */
import path from "node:path";
import { Lines } from "../../model/lines.js";
import { didYouMean, nearest } from "../../model/nearest.js";
import { placeOf } from "../../project/config-syntax.js";
import { PYPROJECT } from "../../project/configuration/source.js";
import { SETTING_NAMES, type SettingProblem } from "../../project/settings.js";
import type { Workspace } from "../../project/workspace.js";
import { placedProblem } from "../config-file.js";
import { warn } from "../warn.js";
import { dependencyMismatch } from "./dependencies.js";
import { functionMismatch } from "./functions.js";
import { databaseTestsMismatch, entryPointMismatch } from "./globs.js";
import type { Mismatch } from "./mismatch.js";
import { commandMismatch } from "./test-commands.js";

const LISTS = [
  ["testCommands", commandMismatch],
  ["entryPoints", entryPointMismatch],
  ["databaseFunctions", functionMismatch],
  ["databaseTests", databaseTestsMismatch],
  ["pythonDependencies", dependencyMismatch],
] as const;

function problemOf(setting: string, value: string, { problem, match }: Mismatch): SettingProblem {
  const message = `settings.hermetic.${setting} has ${JSON.stringify(value)}, which ${problem}.${didYouMean(match)}`;
  return { setting, value, message };
}

export function unmatchedSettings(workspace: Workspace): SettingProblem[] {
  return LISTS.flatMap(([setting, mismatchOf]) =>
    (workspace.settings[setting] ?? []).flatMap((value) => {
      const mismatch = mismatchOf(workspace, value);
      return mismatch ? problemOf(setting, value, mismatch) : [];
    }),
  );
}

/** ESLint's `settings` takes any key, so one that was meant for us and is in the wrong place raises no error. */
function strayKeys(settings: object): SettingProblem[] {
  return Object.keys(settings).flatMap((key) => {
    if (key === "hermetic" || key === "hermetic/project") return [];
    const own = SETTING_NAMES.find((name) => key.replace(/^hermetic[./]/, "") === name);
    const isOurs = nearest(key.replace(/^eslint-plugin-/, " "), ["hermetic"]) !== undefined;
    // Another plugin may have an `entryPoints` or a `strict` of its own.
    const isMisplaced = own !== undefined && (own !== key || !/^(entryPoints|strict)$/.test(key));
    if (!isOurs && !isMisplaced) return [];
    const match = own ? `settings.hermetic.${own}` : "settings.hermetic";
    return { setting: key, message: `settings.${key} is not read.${didYouMean(match)}` };
  });
}

/** Any tool may have a table in `pyproject.toml`, so a slip in the name of ours raises no error. */
function strayTables(workspace: Workspace): string[] {
  const text = workspace.isFile(PYPROJECT) ? (workspace.read(PYPROJECT) ?? "") : "";
  return [...text.matchAll(/^\[(tools?\.)?([\w-]+)[.\]]/gm)].flatMap(({ 1: parent = "", 2: name = "", index }) => {
    const isOurs =
      name === "hermetic" ? parent !== "tool." : nearest(name.replace("eslint-plugin-", " "), ["hermetic"]);
    if (!isOurs) return [];
    const place = placeOf(path.relative(".", path.join(workspace.root, PYPROJECT)), new Lines(text).positionOf(index));
    return `${place}: ${parent}${name} is not read.${didYouMean("tool.hermetic")}`;
  });
}

const checked = new Set<string>();

/** Once in a process for each project and its settings, so that an editor does not pay at every keystroke. */
export function warnOfUnmatchedSettings(workspace: Workspace, folder: string, all: object = {}): void {
  const key = JSON.stringify([workspace.root, workspace.settings, Object.keys(all)]);
  if (checked.has(key)) return;
  checked.add(key);
  const hasLists = LISTS.some(([setting]) => workspace.settings[setting]);
  const unmatched = hasLists ? workspace.answer("settings", "", unmatchedSettings) : [];
  for (const problem of [...strayKeys(all), ...unmatched]) warn(placedProblem(folder, problem));
  strayTables(workspace).forEach(warn);
}
