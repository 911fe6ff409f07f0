import type { ESLint } from "eslint";
import { printableBlock } from "../model/printable.js";
import type { Run } from "./run.js";

export type Format = (results: ESLint.LintResult[], run: Run) => string | Promise<string>;

/** Each is loaded when it is used, so that a run from the cache loads none. */
export const formats = new Map<string, Format>([
  ["full", async (results, run) => (await import("./text/full.js")).full(results, run)],
  ["concise", async (results, run) => (await import("./text/concise.js")).concise(results, run)],
  ["stylish", async (results, run) => (await import("./text/stylish.js")).stylish(results, run)],
  ["github", async (results, { cwd }) => (await import("./github.js")).github(results, cwd)],
  ["json", (results) => `${printableBlock(JSON.stringify(results))}\n`],
  ["sarif", async (results, { cwd }) => (await import("./sarif/log.js")).sarif(results, cwd)],
]);
