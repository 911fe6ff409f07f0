import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { forgetFacts, forgetFactsOf } from "./cache/facts.js";
import { isCacheEnabled } from "./cache/folder.js";
import { Store } from "./cache/store.js";
import { Disk, INPUT } from "./disk.js";
import { OverlaidDisk, type Overlay } from "./overlay.js";
import { findRoot, toWorkspacePath } from "./root.js";
import type { Settings } from "./settings.js";
import { Workspace, type UnsavedFile } from "./workspace.js";

/** Looking for changes on disk may take about one part in this many of a run's time. */
const CHECK_COST_RATIO = 20;
/** So many files in a row, with no pause between them, are one run of a linter and not an editor. */
const BATCH = { files: 100, pauseMs: 250 };
const MAX_OPEN_WORKSPACES = 4;

let overlay: Overlay = new Map();
/** What an editor holds, in a language server. It is a part of the overlay. */
let held: Overlay | undefined;
let isDiskStill = false;

/** For a command that reads the project once and ends, and so need not look for changes meanwhile. */
export function assumeStillDisk(): void {
  isDiskStill = true;
}

export const isDiskAssumedStill = (): boolean => isDiskStill;

/** During `asOneRun`: the roots that have been looked over for changes. */
let checkedInRun: Set<OpenRoot> | undefined;

/** For a caller that knows where its run starts and ends. The disk is then looked over once, and not as time passes. */
export async function asOneRun<T>(work: () => Promise<T>): Promise<T> {
  checkedInRun = new Set();
  try {
    return await work();
  } finally {
    checkedInRun = undefined;
  }
}

function diskAt(root: string): Disk {
  return held || overlay.size > 0 ? new OverlaidDisk(root, overlay) : new Disk(root);
}

function lists(disk: Disk, file: string): boolean {
  return disk.entries(path.posix.dirname(file)).get(path.posix.basename(file)) === "file";
}

/** Keeps one root's workspace in step with the disk, and with the text that is being linted. */
class OpenRoot {
  workspace: Workspace;
  readonly #store = new Store();
  /** Those since the store was saved, until the workspace is first used. */
  #changed: string[] | undefined;
  readonly #lintedSinceOpened = new Set<string>();
  #nextCheck = 0;
  #lastAsked = 0;

  constructor(root: string, settings: Settings) {
    this.workspace = new Workspace(diskAt(root), settings);
    this.workspace.computations.isFinal = isDiskStill && !isCacheEnabled();
    this.#changed = this.#timed(() => this.#store.resume(this.workspace));
  }

  /** Without a text, the file is as it is saved. */
  workspaceFor(file: string, text: string | undefined): Workspace {
    const { disk } = this.workspace;
    if (disk instanceof OverlaidDisk && disk.overlay !== overlay) this.catchUp();
    const isDue = !held && !isDiskStill && (this.#isCheckDue(file) || (text !== undefined && !lists(disk, file)));
    const changed = this.#changed ?? (isDue ? this.#timed(() => disk.refresh()) : []);
    this.#changed = undefined;
    // A still disk is what ESLint is given too, unless a file did change after all. Then the earlier text has to do.
    const isSaved = text === undefined || this.workspace.computations.isFinal || disk.read(file) === text;
    this.#edit(isSaved ? undefined : { file, text }, changed);
    return this.workspace;
  }

  /** With the disk and the overlay. Says whether anything that was read has changed. */
  catchUp(): boolean {
    const { disk } = this.workspace;
    const changed = disk instanceof OverlaidDisk ? disk.refreshUnder(overlay) : disk.refresh();
    this.#edit(undefined, changed);
    return changed.length > 0;
  }

  save(): void {
    this.#store.save(this.workspace);
  }

  shedWork(): void {
    if (this.workspace.computations.hasChanged) this.workspace = this.#store.reopen(this.workspace);
  }

  #edit(unsaved: UnsavedFile | undefined, changed: readonly string[]): void {
    const { disk } = this.workspace;
    this.workspace.edit(unsaved, changed);
    const files = changed.flatMap((name) => (name.startsWith(INPUT.text) ? name.slice(1) : []));
    for (const file of files) if (file !== unsaved?.file && !lists(disk, file)) forgetFactsOf(disk.root, file);
  }

  /** A file that comes a second time marks a new run, and so does a pause. */
  #isCheckDue(file: string): boolean {
    if (checkedInRun) {
      const isFirst = !checkedInRun.has(this);
      checkedInRun.add(this);
      return isFirst;
    }
    const repeated = this.#lintedSinceOpened.has(file);
    if (repeated) this.#lintedSinceOpened.clear();
    this.#lintedSinceOpened.add(file);
    const now = performance.now();
    const isBatch = this.#lintedSinceOpened.size > BATCH.files && now - this.#lastAsked < BATCH.pauseMs;
    this.#lastAsked = now;
    return repeated || (now >= this.#nextCheck && !isBatch);
  }

  #timed(findChanges: () => string[]): string[] {
    const started = performance.now();
    const changed = findChanges();
    this.#nextCheck = started + (performance.now() - started) * CHECK_COST_RATIO;
    return changed;
  }
}

const openRoots = new Map<string, OpenRoot>();

/** Saves what the open workspaces have computed. It happens by itself when the process ends. */
export function saveWorkspaces(): void {
  for (const open of openRoots.values()) open.save();
}

/** Frees all that a later process would not get from the store. The next file is opened in the workspace's successor. */
export function shedWork(workspace: Workspace): void {
  for (const open of openRoots.values()) if (open.workspace === workspace) open.shedWork();
  forgetFacts();
}

process.on("exit", saveWorkspaces);

/** From now on every rule in this process sees these changes as if they were written. */
export function layOver(changes: Overlay): void {
  if (held) {
    // A server's workspaces stay open, and each catches up when it is next used.
    const next = new Map([...held, ...changes]);
    if (!isDeepStrictEqual(next, overlay)) overlay = next;
    return;
  }
  if (overlay !== changes && overlay.size + changes.size > 0) {
    // The next workspace then redoes only what the changes bear on.
    if (overlay.size === 0) saveWorkspaces();
    openRoots.clear();
  }
  overlay = changes;
}

/**
 * From now on the texts of an editor's open files win over the disk, and the disk is looked over only by
 * `refreshWorkspaces`. The first call must come before any file is opened.
 */
export function holdTexts(texts: ReadonlyMap<string, string>): void {
  overlay = held = texts;
}

export function heldText(absolute: string): string | undefined {
  return held?.get(absolute);
}

/** Says whether anything that an open workspace has read has changed. */
export function refreshWorkspaces(): boolean {
  return [...openRoots.values()].filter((open) => open.catchUp()).length > 0;
}

/** A file's text as ESLint would read it, with any changes that are laid over it. */
export function readSource(absolute: string): string {
  return overlay.get(absolute) ?? fs.readFileSync(absolute, "utf8");
}

/** An open workspace in which the file has this text, under whatever settings. It may be behind the disk. */
export function workspaceHolding(root: string, file: string, text: string): Workspace | undefined {
  const workspaces = [...openRoots.values()].map(({ workspace }) => workspace);
  return workspaces.find((workspace) => workspace.root === root && workspace.read(file) === text);
}

export interface OpenFile {
  workspace: Workspace;
  file: string;
}

/** Finds the workspace in which a file has the given text, or else the one that is saved. */
export function openFile(absolute: string, text: string | undefined, settings: Settings, cwd: string): OpenFile {
  const root = findRoot(path.dirname(absolute), cwd);
  const key = JSON.stringify([root, settings]);
  const open = openRoots.get(key) ?? new OpenRoot(root, settings);
  openRoots.delete(key);
  openRoots.set(key, open);
  for (const [oldKey, oldest] of [...openRoots].slice(0, -Math.max(MAX_OPEN_WORKSPACES, held?.size ?? 0))) {
    oldest.save();
    openRoots.delete(oldKey);
    const closed = oldest.workspace.root;
    if (![...openRoots.values()].some(({ workspace }) => workspace.root === closed)) forgetFacts(closed);
  }

  const file = toWorkspacePath(root, absolute);
  return { workspace: open.workspaceFor(file, text), file };
}
