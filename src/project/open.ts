import fs from "node:fs";
import path from "node:path";
import { Disk } from "./disk.js";
import { OverlaidDisk, type Overlay } from "./overlay.js";
import { findRoot, toWorkspacePath } from "./root.js";
import type { Settings } from "./settings.js";
import { Workspace } from "./workspace.js";

/** Looking for changes on disk may take about one part in this many of a run's time. */
const CHECK_COST_RATIO = 20;
const MAX_OPEN_WORKSPACES = 4;

let overlay: Overlay = new Map();

function diskAt(root: string): Disk {
  return overlay.size > 0 ? new OverlaidDisk(root, overlay) : new Disk(root);
}

/** Keeps one root's workspace for as long as the disk agrees with it. */
class OpenRoot {
  #saved: Workspace;
  #edited: Workspace | undefined;
  readonly #lintedSinceOpened = new Set<string>();
  #nextCheck = 0;

  constructor(root: string, settings: Settings) {
    this.#saved = new Workspace(diskAt(root), settings);
  }

  workspaceFor(file: string, text: string): Workspace {
    // A file that comes a second time marks a new run, and so does a pause.
    const repeated = this.#lintedSinceOpened.has(file);
    if (repeated) this.#lintedSinceOpened.clear();
    this.#lintedSinceOpened.add(file);
    if (repeated || performance.now() >= this.#nextCheck) this.#dropIfChanged();

    if (this.#saved.read(file) === text) return this.#saved;
    if (this.#edited?.unsaved?.file !== file || this.#edited.unsaved.text !== text) {
      this.#edited = new Workspace(this.#saved.disk, this.#saved.settings, { file, text });
    }
    return this.#edited;
  }

  #dropIfChanged(): void {
    const started = performance.now();
    if (this.#saved.disk.hasChanged()) {
      this.#saved = new Workspace(diskAt(this.#saved.root), this.#saved.settings);
      this.#edited = undefined;
    }
    this.#nextCheck = started + (performance.now() - started) * CHECK_COST_RATIO;
  }
}

const openRoots = new Map<string, OpenRoot>();

/** From now on every rule in this process sees these changes as if they were written. */
export function layOver(changes: Overlay): void {
  if (overlay.size + changes.size > 0) openRoots.clear();
  overlay = changes;
}

/** A file's text as ESLint would read it, with any changes that are laid over it. */
export function readSource(absolute: string): string {
  return overlay.get(absolute) ?? fs.readFileSync(absolute, "utf8");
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
