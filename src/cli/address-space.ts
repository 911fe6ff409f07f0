/**
 * Node reserves 10 GB of address space for each WebAssembly memory, which `ulimit -v` may forbid. The flag that stops
 * it counts only at start-up, so the command starts itself again.
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import { attempt } from "../model/attempt.js";

const FLAG = "--disable-wasm-trap-handler";

/** For the parser, the config's own copy of it, Node's module lexer and the heap. */
const ENOUGH_BYTES = 64 * 2 ** 30;

export function lacksAddressSpace(): boolean {
  const limits = attempt(() => fs.readFileSync("/proc/self/limits", "utf8")) ?? "";
  const limit = Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  return limit < ENOUGH_BYTES && process.allowedNodeEnvironmentFlags.has(FLAG) && !process.execArgv.includes(FLAG);
}

/** Gives the exit code of the same command, run with the flag. */
export async function runInLessAddressSpace(): Promise<number> {
  const child = spawn(process.execPath, [FLAG, ...process.execArgv, ...process.argv.slice(1)], { stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number, null] | [null, NodeJS.Signals];
  return code ?? 128 + os.constants.signals[signal];
}
