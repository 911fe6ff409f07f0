import { parseArgs, type ParseArgsConfig } from "node:util";
import { didYouMean, nearest } from "../model/nearest.js";
import { printable, printableBlock } from "../model/printable.js";

export const EXIT = { clean: 0, findings: 1, failed: 2 } as const;

export interface Command {
  summary: string;
  help: string;
  /** Resolves to the exit code. */
  run(args: string[]): Promise<number>;
}

type Options = NonNullable<ParseArgsConfig["options"]>;

export function parseFlags<Known extends Options>(
  command: string,
  args: string[],
  options: Known,
): ReturnType<typeof parseArgs<{ options: Known; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (cause) {
    // Node goes on to explain `--`, which is rarely what went wrong.
    const [problem] = (cause as Error).message.split(/\.\s/);
    const unknown = /^Unknown option '(--.+)'/.exec(problem ?? "")?.[1];
    const flags = Object.keys(options).map((name) => `--${name}`);
    throw new Error(
      `${problem ?? ""}.${didYouMean(unknown && nearest(unknown, flags))} See "hermetic ${command} --help".`,
      { cause },
    );
  }
}

/** Says what was being done to which file, if it fails. */
export function withFile<T>(verb: string, file: string, action: () => T, outcome?: string): T {
  try {
    return action();
  } catch (cause) {
    throw new Error(`Cannot ${verb} ${file}: ${(cause as Error).message}${outcome ? `. ${outcome}` : ""}`, { cause });
  }
}

export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return printable(String(error));
  if (process.env.DEBUG) return printableBlock(error.stack ?? error.message);
  // ESLint appends the file that it was linting, which has no part in a wrong setting.
  const message = error.name === "SettingsError" ? error.message.replace(/\n[^]*/, "") : error.message;
  return printable(message.trim().replace(/\s*\n\s*/g, " "));
}
