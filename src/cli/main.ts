#!/usr/bin/env node
import { manifest } from "../eslint/manifest.js";
import { didYouMean, nearest } from "../model/nearest.js";
import { printable, printableBlock } from "../model/printable.js";
import { lacksAddressSpace, runInLessAddressSpace } from "./address-space.js";
import { check } from "./check.js";
import { EXIT, type Command } from "./command.js";
import { explain } from "./explain.js";
import { graph } from "./graph.js";
import { hideIgnoreFileWarning } from "./ignore-file.js";
import { init } from "./init.js";
import { rule } from "./rule.js";

const commands = new Map<string, Command>([
  ["check", check],
  ["explain", explain],
  ["graph", graph],
  ["init", init],
  ["rule", rule],
]);

const help = `Usage: hermetic <command> [options]

Commands:
${[...commands].map(([name, { summary }]) => `  ${name.padEnd(15)}${summary}`).join("\n")}

Options:
  -h, --help     Show this help, or a command's
  -v, --version  Show the version
`;

function isHelp(arg: string | undefined): boolean {
  return arg === "--help" || arg === "-h";
}

function show(text: string): number {
  process.stdout.write(text);
  return EXIT.clean;
}

async function main([name, ...args]: string[]): Promise<number> {
  if (isHelp(name)) return show(help);
  if (name === "--version" || name === "-v") return show(`${manifest.version}\n`);
  const command = commands.get(name ?? "");
  if (command && args.some(isHelp)) return show(command.help);
  if (command) return lacksAddressSpace() ? runInLessAddressSpace() : command.run(args);
  const problem =
    name === undefined ? "No command given" : `Unknown ${name.startsWith("-") ? "option" : "command"} "${name}"`;
  throw new Error(
    `${problem}.${didYouMean(name && nearest(name, [...commands.keys(), "--help", "--version"]))} See "hermetic --help".`,
  );
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return printable(String(error));
  if (process.env.DEBUG) return printableBlock(error.stack ?? error.message);
  // ESLint appends the file that it was linting, which has no part in a wrong setting.
  const message = error.name === "SettingsError" ? error.message.replace(/\n[^]*/, "") : error.message;
  return printable(message.trim().replace(/\s*\n\s*/g, " "));
}

function fail(error: unknown): void {
  process.stderr.write(`hermetic: ${describe(error)}\n`);
  process.exitCode = EXIT.failed;
}

// A reader such as `head` may stop early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(error);
});

hideIgnoreFileWarning();

try {
  // Not `process.exit`, which drops what a pipe has yet to take.
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  fail(error);
}
