import { posix } from "node:path";
import { isTable } from "../../config-files.js";
import type { Workspace } from "../../workspace.js";
import type { Snippet } from "../command.js";
import { assignment } from "../wrappers.js";

/** A kind of file that holds commands. */
export interface CommandSource {
  matches(file: string, workspace: Workspace): boolean;
  snippets(workspace: Workspace, file: string): Snippet[];
}

export function named(pattern: RegExp): (file: string) => boolean {
  return (file) => pattern.test(posix.basename(file));
}

/** Variables given as a table, or as a list of `NAME=value`. */
export function environment(given: unknown, expand = (text: string) => text): Record<string, string> {
  const entries = Array.isArray(given)
    ? given.flatMap((item) => Object.entries((typeof item === "string" && assignment(item)) || {}))
    : Object.entries(isTable(given) ? given : {});
  const isScalar = (value: unknown) => ["string", "number", "boolean"].includes(typeof value);
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (isScalar(value) ? [[name, expand(String(value))]] : [])),
  );
}
