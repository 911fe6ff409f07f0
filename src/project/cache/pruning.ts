/** Keeps the cache in proportion to the project. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../../model/attempt.js";
import { INPUT } from "../disk.js";
import { MISSING } from "../stamps.js";
import type { Workspace } from "../workspace.js";
import { CACHE_FOLDER, hashOf } from "./folder.js";

/** There is a store for each set of settings. */
export const STORE_PREFIX = "store-";
const MAX_STORES = 6;

/** A file's facts are named by a hash of its path. */
const FACTS = /^[\w-]{27}$/;
const OF_OLD_VERSIONS = /^results-/;
/** A draft of this age is no longer being written. */
const DRAFT_LIFE_MS = 3_600_000;

export function prune(workspace: Workspace): void {
  const folder = path.join(workspace.root, CACHE_FOLDER);
  const names = attempt(() => fs.readdirSync(folder)) ?? [];
  const timeOf = (name: string): number => attempt(() => fs.statSync(path.join(folder, name)).mtimeMs) ?? 0;
  const read = workspace.disk.inputs().filter(([name, stamp]) => name.startsWith(INPUT.text) && stamp !== MISSING);
  const files = new Set([...workspace.files(), ...read.map(([name]) => name.slice(1))]);
  const unclaimed = new Set(names.filter((name) => FACTS.test(name)));
  for (const file of files) unclaimed.delete(hashOf(file));
  const stores = names.filter((name) => name.startsWith(STORE_PREFIX)).sort((a, b) => timeOf(b) - timeOf(a));
  const leftovers = [
    ...unclaimed,
    ...stores.slice(MAX_STORES),
    ...names.filter((name) => OF_OLD_VERSIONS.test(name) && !FACTS.test(name)),
    ...names.filter((name) => name.endsWith(".tmp") && timeOf(name) < Date.now() - DRAFT_LIFE_MS),
  ];
  for (const name of leftovers) attempt(() => fs.unlinkSync(path.join(folder, name)));
}
