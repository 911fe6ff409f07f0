import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { Disk } from "./disk.js";
import { OverlaidDisk, type Overlay } from "./overlay.js";
import { isSourceFile } from "./paths.js";
import { findRoot, toWorkspacePath } from "./root.js";
import type { Settings } from "./settings.js";
import { Workspace } from "./workspace.js";

/** Looking for changes on disk may take about one part in this many of a run's time. */
const CHECK_COST_RATIO = 20;
/** So many files in a row, with no pause between them, are one run of a linter and not an editor. */
const BATCH = { files: 100, pauseMs: 250 };
const MAX_OPEN_WORKSPACES = 4;

let overlay: Overlay = new Map();

function diskAt(root: string): Disk {
  return overlay.size > 0 ? new OverlaidDisk(root, overlay) : new Disk(root);
}

function lists(disk: Disk, file: string): boolean {
  return disk.entries(path.posix.dirname(file)).get(path.posix.basename(file)) === "file";
}

/** Keeps one root's workspace in step with the disk, and with the text that is being linted. */
class OpenRoot {
  #workspace: Workspace;
  /** The unsaved file, if the disk has none of that name. */
  #newFile: string | undefined;
  readonly #lintedSinceOpened = new Set<string>();
  #nextCheck = 0;
  #lastAsked = 0;

  constructor(root: string, settings: Settings) {
    this.#workspace = new Workspace(diskAt(root), settings);
  }

  get workspace(): Workspace {
    return this.#workspace;
  }

  workspaceFor(file: string, text: string): Workspace {
    const { root, settings, disk: oldDisk, unsaved: before } = this.#workspace;
    const changed = this.#isCheckDue(file) || !lists(oldDisk, file) ? this.#changedFiles() : [];
    // An edit to any other file may change what is ignored or how a config reads, so it starts everything afresh.
    const onlySources = changed?.every(isSourceFile) ? changed : undefined;
    const disk = onlySources?.length === 0 ? oldDisk : diskAt(root);
    if (onlySources?.length) disk.inherit(oldDisk, onlySources);

    const unsaved = disk.read(file) === text ? undefined : { file, text };
    const newFile = unsaved && !lists(disk, file) ? file : undefined;
    if (!onlySources || newFile !== this.#newFile) this.#workspace = new Workspace(disk, settings, unsaved);
    else if (disk !== oldDisk || !isDeepStrictEqual(unsaved, before)) this.#workspace.edit(disk, onlySources, unsaved);
    this.#newFile = newFile;
    return this.#workspace;
  }

  /** A file that comes a second time marks a new run, and so does a pause. */
  #isCheckDue(file: string): boolean {
    const repeated = this.#lintedSinceOpened.has(file);
    if (repeated) this.#lintedSinceOpened.clear();
    this.#lintedSinceOpened.add(file);
    const now = performance.now();
    const isBatch = this.#lintedSinceOpened.size > BATCH.files && now - this.#lastAsked < BATCH.pauseMs;
    this.#lastAsked = now;
    return repeated || (now >= this.#nextCheck && !isBatch);
  }

  #changedFiles(): string[] | undefined {
    const started = performance.now();
    const changed = this.#workspace.disk.changedFiles();
    this.#nextCheck = started + (performance.now() - started) * CHECK_COST_RATIO;
    return changed;
  }
}

const openRoots = new Map<string, OpenRoot>();

/** From now on every rule in this process sees these changes as if they were written. */
export function layOver(changes: Overlay): void {
  if (overlay !== changes && overlay.size + changes.size > 0) openRoots.clear();
  overlay = changes;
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

/** Finds the workspace in which a file has the given text. */
export function openFile(absolute: string, text: string, settings: Settings, cwd: string): OpenFile {
  const root = findRoot(path.dirname(absolute), cwd);
  const key = JSON.stringify([root, settings]);
  const open = openRoots.get(key) ?? new OpenRoot(root, settings);
  openRoots.delete(key);
  openRoots.set(key, open);
  for (const oldest of [...openRoots.keys()].slice(0, -MAX_OPEN_WORKSPACES)) openRoots.delete(oldest);

  const file = toWorkspacePath(root, absolute);
  return { workspace: open.workspaceFor(file, text), file };
}
