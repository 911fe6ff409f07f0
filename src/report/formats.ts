import type { ESLint } from "eslint";
import { printableBlock } from "../model/printable.js";
import { stylish, type FormatOptions } from "./stylish.js";

export type Format = (results: ESLint.LintResult[], options: FormatOptions) => string | Promise<string>;

export const formats = new Map<string, Format>([
  ["stylish", stylish],
  ["json", (results) => `${printableBlock(JSON.stringify(results))}\n`],
  // Loaded late, because it loads the rules.
  ["sarif", async (results, { cwd }) => (await import("./sarif/log.js")).sarif(results, cwd)],
]);
