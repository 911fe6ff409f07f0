/** Keeps the cache in proportion to the project. */
import fs from "node:fs";
import path from "node:path";
import { attempt } from "../../model/attempt.js";
import type { Workspace } from "../workspace.js";
import { CACHE_FOLDER } from "./folder.js";

/** There is a store for each set of settings. */
export const STORE_PREFIX = "store-";
const MAX_STORES = 6;

/** Their results, and the facts of each file under a hash of its path. */
const OF_OLD_VERSIONS = /^results-|^(?!store-)[\w-]{27}$/;
/** A draft of this age is no longer being written. */
const DRAFT_LIFE_MS = 3_600_000;

export function prune(workspace: Workspace): void {
  const folder = path.join(workspace.root, CACHE_FOLDER);
  const names = attempt(() => fs.readdirSync(folder)) ?? [];
  const timeOf = (name: string): number => attempt(() => fs.statSync(path.join(folder, name)).mtimeMs) ?? 0;
  const stores = names.filter((name) => name.startsWith(STORE_PREFIX)).sort((a, b) => timeOf(b) - timeOf(a));
  const leftovers = [
    ...stores.slice(MAX_STORES),
    ...names.filter((name) => OF_OLD_VERSIONS.test(name)),
    ...names.filter((name) => name.endsWith(".tmp") && timeOf(name) < Date.now() - DRAFT_LIFE_MS),
  ];
  for (const name of leftovers)
    attempt(() => {
      fs.unlinkSync(path.join(folder, name));
    });
}
