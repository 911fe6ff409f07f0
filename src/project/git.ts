import { spawnSync } from "node:child_process";

/** Git's output, or undefined if it fails or is not installed. */
export function git(cwd: string, args: readonly string[], env = process.env): string | undefined {
  // A repository's fsmonitor setting names a program, which git would run.
  const options = { cwd, env, encoding: "utf8", maxBuffer: Infinity } as const;
  const { status, stdout } = spawnSync("git", ["-c", "core.fsmonitor=false", ...args], options);
  return status === 0 ? stdout : undefined;
}

/** The paths that a command with `-z` lists. */
export function gitPaths(cwd: string, args: readonly string[], env = process.env): string[] {
  return git(cwd, args, env)?.split("\0").filter(Boolean) ?? [];
}
