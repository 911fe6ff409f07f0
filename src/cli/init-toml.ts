/** `hermetic init` for a project that has no use for an ESLint config. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../model/attempt.js";
import { ConfigSyntaxError, parseToml, placeOf } from "../project/config-syntax.js";
import { scopeOfFolder } from "../project/configuration/lookup.js";
import { OWN_FILE, PYPROJECT } from "../project/configuration/source.js";
import { findRoot } from "../project/root.js";
import { withFile } from "./command.js";

const NEXT_STEPS =
  'Run "hermetic check" to see the findings. "hermetic check --suppress-all" records them, so that only new ones fail.';

function bodyOf(prefix: string): string[] {
  return [
    'preset = "recommended"',
    '# exclude = ["legacy"]',
    "",
    `# [${prefix}rules]`,
    '# no-module-shadowing = "off"',
    "",
    `# [${prefix}per-file-ignores]`,
    '# "scripts/*" = ["no-import-time-query"]',
    "",
  ];
}

function nearestPyproject(folder: string, root: string): string | undefined {
  const file = path.join(folder, PYPROJECT);
  if (fs.existsSync(file)) return file;
  return folder === root ? undefined : nearestPyproject(path.dirname(folder), root);
}

/** Only appends, so every byte that was there stays. False if the file can take no such table. */
function addTable(file: string, name: string): boolean {
  const text = withFile("read", name, () => fs.readFileSync(file, "utf8")).replace(/^\uFEFF/, "");
  try {
    parseToml(text);
  } catch (cause) {
    const position = cause instanceof ConfigSyntaxError ? cause.position : undefined;
    throw new Error(`Cannot read ${placeOf(name, position)}: ${(cause as Error).message}`, { cause });
  }
  const gap = /(^|\n\r?\n)$/.test(text) ? [] : text.endsWith("\n") ? [""] : ["", ""];
  const addition = [...gap, "[tool.hermetic]", ...bodyOf("tool.hermetic.")].join(text.includes("\r\n") ? "\r\n" : "\n");
  // An inline table, `tool = { … }`, is closed.
  if (!attempt(() => parseToml(text + addition))) return false;
  withFile("write", name, () => {
    fs.appendFileSync(file, addition);
  });
  return true;
}

/** Gives the lines that say what was done. */
export function writeTomlConfig(cwd: string): string[] {
  const existing = scopeOfFolder(cwd).config?.source.file;
  if (existing) return [`${path.relative(cwd, existing)} already configures hermetic, and was not changed.`];
  const pyproject = nearestPyproject(cwd, findRoot(cwd, cwd));
  const name = pyproject && path.relative(cwd, pyproject);
  if (pyproject && name && addTable(pyproject, name)) return [`Added [tool.hermetic] to ${name}.`, NEXT_STEPS];
  withFile("write", OWN_FILE, () => {
    fs.writeFileSync(path.join(cwd, OWN_FILE), bodyOf("").join("\n"), { flag: "wx" });
  });
  return [`Wrote ${OWN_FILE}.`, NEXT_STEPS];
}
