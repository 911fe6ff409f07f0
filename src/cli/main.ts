#!/usr/bin/env node
import { manifest } from "../eslint/manifest.js";
import { didYouMean, nearest } from "../model/nearest.js";
import { lacksAddressSpace, runInLessAddressSpace } from "./address-space.js";
import { check } from "./check.js";
import { describeError, EXIT, type Command } from "./command.js";
import { explain } from "./explain.js";
import { graph } from "./graph.js";
import { hideIgnoreFileWarning } from "./ignore-file.js";
import { init } from "./init.js";
import { rule } from "./rule.js";
import { server } from "./server/command.js";

const commands = new Map<string, Command>([
  ["check", check],
  ["explain", explain],
  ["graph", graph],
  ["init", init],
  ["rule", rule],
  ["server", server],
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

function fail(error: unknown): void {
  process.stderr.write(`hermetic: ${describeError(error)}\n`);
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
