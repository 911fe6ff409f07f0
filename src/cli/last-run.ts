/**
 * What a command last printed, with all that it read. If none of that has changed, the command prints the same again,
 * and loads neither ESLint nor the analyzer.
 */
import fs from "node:fs";
import path from "node:path";
import { manifest } from "../eslint/manifest.js";
import { attempt } from "../model/attempt.js";
import { remember } from "../model/cache.js";
import { hashOf, isCacheEnabled, readEntry, writeEntry } from "../project/cache/folder.js";
import { collectDisks, Disk, UNKNOWN_CONTENT, type Input } from "../project/disk.js";
import { upFrom } from "../project/paths.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { UNSURE } from "../project/stamps.js";
import { hasConfigAbove } from "./python-install.js";

/** All that a check shows. */
export interface Outcome {
  report: string;
  warnings: string[];
  exitCode: number;
}

interface Recorded {
  outcome: Outcome;
  inputs: [root: string, inputs: Input[]][];
}

/** Commands share so many entries, so that the cache does not grow with each new list of files. */
const SLOTS = 16;
/** Shells and git set these anew for each command. */
const IDLE_VARIABLES = /^(_|OLDPWD|SHLVL|GIT_(AUTHOR|COMMITTER)_\w+)$/;

function folderOf(absolute: string): string {
  return attempt(() => fs.statSync(absolute).isDirectory()) ? absolute : path.dirname(absolute);
}

/** An input that changed between two reads equals nothing. */
function inputsOf(disks: readonly Disk[]): Recorded["inputs"] {
  const byRoot = new Map<string, Map<string, Input>>();
  for (const disk of disks) {
    const known = remember(byRoot, disk.root, () => new Map<string, Input>());
    for (const input of disk.inputs()) {
      const [name, , hash] = input;
      const isSteady = (known.get(name) ?? input)[2] === hash && !disk.hasSeenChange;
      known.set(name, isSteady ? input : [name, UNSURE, UNKNOWN_CONTENT]);
    }
  }
  return [...byRoot].map(([root, inputs]) => [root, [...inputs.values()]]);
}

export class LastRun {
  readonly #root: string;
  readonly #entry: string;
  readonly #key: string;
  #disks: readonly Disk[] = [];

  /** `roots` has the root of each folder that the command names. */
  private constructor(
    args: readonly string[],
    cwd: string,
    private readonly roots: ReadonlyMap<string, string>,
  ) {
    const { env, version, stdout } = process;
    const variables = Object.entries(env).filter(([name]) => !IDLE_VARIABLES.test(name));
    const surroundings = [import.meta.url, manifest, version, stdout.isTTY, stdout.columns, variables.sort()];
    const command = JSON.stringify([args, cwd, [...roots]]);
    [this.#root = cwd] = roots.values();
    this.#entry = `run-${Buffer.from(hashOf(command), "base64url").readUInt8() % SLOTS}`;
    this.#key = command + JSON.stringify(surroundings);
  }

  /** Undefined if an ESLint config may apply. That is a program, and there is no telling what it reads. */
  static of(
    args: readonly string[],
    paths: readonly string[],
    cwd: string,
    ignoreConfig: boolean,
  ): LastRun | undefined {
    const folders = [...new Set(paths.map((given) => folderOf(path.resolve(cwd, given))))];
    if (!isCacheEnabled() || (!ignoreConfig && folders.some(hasConfigAbove))) return undefined;
    return new LastRun(args, cwd, new Map(folders.map((folder) => [folder, findRoot(folder, cwd)])));
  }

  /** Undefined if the command has to run. */
  recall(): Outcome | undefined {
    const entry = readEntry(this.#root, this.#entry, this.#key);
    if (!entry) return undefined;
    const { outcome, inputs } = JSON.parse(entry.toString()) as Recorded;
    const disks: Disk[] = [];
    for (const [root, own] of inputs) {
      const disk = new Disk(root);
      if (!own.every((input) => disk.adopt(input))) return undefined;
      disks.push(disk);
    }
    if (disks.some((disk) => disk.hasManyNewStamps)) this.#write(outcome, disks);
    return outcome;
  }

  /** From now on, notes what is read. */
  watch(): void {
    this.#disks = collectDisks();
    for (const [folder, root] of this.roots) {
      const disk = new Disk(root);
      for (const each of upFrom(toWorkspacePath(root, folder))) disk.entries(each);
    }
  }

  record(outcome: Outcome): void {
    this.#write(outcome, this.#disks);
  }

  #write(outcome: Outcome, disks: readonly Disk[]): void {
    const body = () => Buffer.from(JSON.stringify({ outcome, inputs: inputsOf(disks) } satisfies Recorded));
    writeEntry(this.#root, this.#entry, this.#key, body);
  }
}
