import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { CONFIG_NAMES, findUp } from "../eslint/config-file.js";
import { isPythonInstall, manifest } from "../eslint/manifest.js";
import { printableLines } from "../model/printable.js";
import { EXIT, parseFlags, withFile, type Command } from "./command.js";
import { writeTomlConfig } from "./init-toml.js";
import { readJsonFile } from "./json-file.js";

const help = `Usage: hermetic init [options]

If pip installed this command, or the project has no package.json, adds [tool.hermetic]
to pyproject.toml, or writes hermetic.toml if there is none. Otherwise writes an ESLint
config in the current folder, or prints what to add to the one that applies there.

Options:
      --toml    Write the TOML config, even if there is a package.json
      --eslint  Write the ESLint config, even if there is none
  -h, --help    Show this help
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

function textOf(file: string): string {
  return withFile("read", path.relative(".", file), () => fs.readFileSync(file, "utf8"));
}

function usesPlugin(file: string): boolean {
  return new RegExp(`^(?!\\s*(//|/?\\*)).*["']${manifest.name}["']`, "m").test(textOf(file));
}

function adviceFor(file: string, cwd: string): string[] {
  const name = path.relative(cwd, file);
  if (usesPlugin(file)) return [`${name} already uses ${manifest.name}.`];
  const text = textOf(file);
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
  if (!isInstalledFor(file)) {
    lines.push(
      `It imports ${manifest.name}: install that and eslint in this project first.`,
      'To do without them, delete it and run "hermetic init --toml".',
    );
  }
  const legacy = findUp(cwd, LEGACY_NAMES);
  if (legacy) lines.push(`ESLint reads it instead of ${path.relative(cwd, legacy)}: move your own rules over.`);
  return lines;
}

/** ESLint cannot load a copy that pip installed, whatever package.json the project has for its front end. */
function suitsEslint(cwd: string, existing: string | undefined): boolean {
  if (existing !== undefined && usesPlugin(existing)) return true;
  return findUp(cwd, ["package.json"]) !== undefined && !isPythonInstall;
}

function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("init", args, { toml: { type: "boolean" }, eslint: { type: "boolean" } });
  const [extra] = positionals;
  if (extra !== undefined) throw new Error(`Unexpected argument "${extra}". See "hermetic init --help".`);
  if (values.toml && values.eslint) throw new Error("--toml and --eslint cannot be used together.");
  const cwd = process.cwd();
  const existing = findUp(cwd, CONFIG_NAMES);
  const isForEslint = values.eslint ?? (!values.toml && suitsEslint(cwd, existing));
  const lines = !isForEslint ? writeTomlConfig(cwd) : existing ? adviceFor(existing, cwd) : writeConfig(cwd);
  process.stdout.write(printableLines(lines));
  return Promise.resolve(EXIT.clean);
}

export const init: Command = { summary: "Write a config for the project", help, run };
