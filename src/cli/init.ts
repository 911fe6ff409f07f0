import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { CONFIG_NAMES, findUp } from "../eslint/config-file.js";
import { manifest } from "../eslint/manifest.js";
import { printableLines } from "../model/printable.js";
import { EXIT, parseFlags, withFile, type Command } from "./command.js";
import { readJsonFile } from "./json-file.js";

const help = `Usage: hermetic init

Writes an ESLint config with hermetic's recommended rules in the current folder.
If a config already applies there, it prints what to add and changes nothing.
`;

const LEGACY_NAMES = ["", ".js", ".cjs", ".json", ".yaml", ".yml"].map((extension) => `.eslintrc${extension}`);

const IMPORT = `import hermetic from "${manifest.name}";`;
const CONFIGS = "...hermetic.configs.recommended";

const ADDITIONS = {
  module: [IMPORT, "", "export default ["],
  commonJs: [`const hermetic = require("${manifest.name}");`, "", "module.exports = ["],
};

function isModulePackage(folder: string): boolean {
  const file = findUp(folder, ["package.json"]);
  return file !== undefined && (readJsonFile(file) as { type?: unknown } | null)?.type === "module";
}

function adviceFor(file: string, cwd: string): string[] {
  const name = path.relative(cwd, file);
  const text = withFile("read", name, () => fs.readFileSync(file, "utf8"));
  if (new RegExp(`^(?!\\s*(//|/?\\*)).*["']${manifest.name}["']`, "m").test(text)) {
    return [`${name} already uses ${manifest.name}.`];
  }
  const isCommonJs = file.endsWith(".cjs") || (/\bmodule\.exports\b/.test(text) && !/^export default\b/m.test(text));
  const example = [
    ...ADDITIONS[isCommonJs ? "commonJs" : "module"],
    `  ${CONFIGS},`,
    "  // Your own configs follow.",
    "];",
  ];
  return [`${name} exists, and was not changed. Add the plugin to it:`, "", ...example];
}

function isInstalledFor(file: string): boolean {
  try {
    return Boolean(createRequire(file).resolve(manifest.name));
  } catch {
    return false;
  }
}

function writeConfig(cwd: string): string[] {
  const name = isModulePackage(cwd) ? "eslint.config.js" : "eslint.config.mjs";
  const file = path.join(cwd, name);
  withFile("write", name, () => {
    fs.writeFileSync(file, `${IMPORT}\n\nexport default [${CONFIGS}];\n`, { flag: "wx" });
  });
  const lines = [`Wrote ${name}. Run "hermetic check" or "eslint ." to use it.`];
  if (!isInstalledFor(file)) lines.push(`It imports ${manifest.name}: install that and eslint in this project first.`);
  const legacy = findUp(cwd, LEGACY_NAMES);
  if (legacy) lines.push(`ESLint reads it instead of ${path.relative(cwd, legacy)}: move your own rules over.`);
  return lines;
}

function run(args: string[]): Promise<number> {
  const [extra] = parseFlags("init", args, {}).positionals;
  if (extra !== undefined) throw new Error(`Unexpected argument "${extra}". See "hermetic init --help".`);
  const cwd = process.cwd();
  const existing = findUp(cwd, CONFIG_NAMES);
  process.stdout.write(printableLines(existing ? adviceFor(existing, cwd) : writeConfig(cwd)));
  return Promise.resolve(EXIT.clean);
}

export const init: Command = { summary: "Write an ESLint config, or show what to add to yours", help, run };
