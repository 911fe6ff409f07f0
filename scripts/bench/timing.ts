import { execFileSync } from "node:child_process";
import { own } from "./peers.js";

export interface Timing {
  seconds: number;
  cpuSeconds: number;
  megabytes: number;
}

export interface RunOptions {
  env?: Record<string, string>;
  /** Called before each run, and not timed. */
  prepare?: (cwd: string) => void;
  /** The median of this many runs is taken. */
  runs?: number;
}

export const NO_CACHE = { HERMETIC_NO_CACHE: "1" };

export function printRow(label: string, ...cells: string[]): void {
  process.stdout.write(`${label.padEnd(52)}${cells.map((cell) => cell.padStart(13)).join("")}\n`);
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

export function timeOnce(cwd: string, command: string[], { env, prepare }: RunOptions = {}): Timing {
  prepare?.(cwd);
  const output = execFileSync("python3", [own("scripts/bench/measure.py"), ...command], {
    cwd,
    env: { ...process.env, HERMETIC_NO_CACHE: "", ...env },
    encoding: "utf8",
  });
  const { status, stderr, ...timing } = JSON.parse(output) as Timing & { status: number; stderr: string };
  // Every tool here exits with 1 for findings, but so does a crashed Node or Python.
  if (status < 0 || status > 1 || /^Traceback|^Node\.js v/m.test(stderr))
    throw new Error(`${command.join(" ")} failed with ${status}: ${stderr}`);
  return timing;
}

export function time(cwd: string, label: string, command: string[], options: RunOptions = {}): Timing {
  const timings = Array.from({ length: options.runs ?? 1 }, () => timeOnce(cwd, command, options));
  const middle = (key: keyof Timing): number => median(timings.map((timing) => timing[key]));
  const [seconds, cpuSeconds, megabytes] = [middle("seconds"), middle("cpuSeconds"), middle("megabytes")];
  printRow(label, `${seconds.toFixed(2)} s`, `${cpuSeconds.toFixed(2)} s CPU`, `${megabytes.toFixed(0)} MB`);
  return { seconds, cpuSeconds, megabytes };
}

export function printRatio(label: string, value: number): void {
  printRow(label, `${value.toFixed(2)}×`);
}
