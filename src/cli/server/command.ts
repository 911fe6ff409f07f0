import { NO_CACHE_VARIABLE } from "../../project/cache/folder.js";
import { EXIT, parseFlags, type Command } from "../command.js";
import { ANALYSIS_VARIABLE } from "./calls.js";

const help = `Usage: hermetic server [options]

Runs a language server on standard input and output, for an editor to start.

Options:
      --stdio      Does nothing. Some editors pass it
      --no-config  Ignore any ESLint config. [tool.hermetic] and hermetic.toml still apply
      --no-cache   Neither read nor write a cache
  -h, --help       Show this help
`;

async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags("server", args, {
    stdio: { type: "boolean" },
    // The protocol asks servers to take it, and vscode-languageserver reads it by itself.
    clientProcessId: { type: "string" },
    "no-config": { type: "boolean", default: false },
    "no-cache": { type: "boolean" },
  });
  if (positionals.length > 0) throw new Error('The server takes no paths. See "hermetic server --help".');
  if (values["no-cache"]) process.env[NO_CACHE_VARIABLE] = "1";

  if (process.env[ANALYSIS_VARIABLE] && process.send) {
    (await import("./analysis/main.js")).answerCalls(values["no-config"]);
    return EXIT.clean;
  }
  if (process.stdin.isTTY) process.stderr.write("hermetic: waiting for an editor on standard input. Ctrl-C stops.\n");
  // The connection ends the process, with the exit code that the protocol asks for.
  (await import("./connection.js")).serve();
  return EXIT.clean;
}

export const server: Command = { summary: "Run a language server for an editor", help, run };
