import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { attempt } from "../model/attempt.js";
import { remember } from "../model/cache.js";
import { Computation, Memo } from "./computation.js";
import type { Disk, EntryType } from "./disk.js";
import { Exclusions } from "./exclusions.js";
import { folderOf, pathIn } from "./paths.js";
import type { Settings } from "./settings.js";

/** Text that an editor or a fix holds for one file, and that wins over the disk. */
export interface UnsavedFile {
  file: string;
  text: string;
}

/** Something computed from a workspace, on first use. It must read through the workspace that it is given. */
export type Service<T> = (workspace: Workspace) => T;

/** The same, once for each key. A key that is an object must come from a service that it also asks for. */
export type KeyedService<Key, T> = (workspace: Workspace, key: Key) => T;

/** A function that computes its answer once for each workspace. */
export function perWorkspace<T>(service: Service<T>): Service<T> {
  return (workspace) => workspace.get(service);
}

/** The same, once for each key. */
export function perKey<Key, T>(service: KeyedService<Key, T>): KeyedService<Key, T> {
  return (workspace, key) => workspace.getFor(service, key);
}

interface State {
  disk: Disk;
  unsaved?: UnsavedFile;
  revision: number;
  files?: string[];
  readonly memos: Map<unknown, Map<unknown, Memo>>;
  readonly texts: Map<string, Computation>;
}

/**
 * A repository. Paths are relative to the root, use forward slashes, and name the root itself `.`.
 * Each service gets a view of its own, which notes what is read through it, however late that happens.
 */
export class Workspace {
  readonly #state: State;
  readonly #computation: Computation | undefined;

  constructor(
    disk: Disk,
    readonly settings: Settings,
    unsaved?: UnsavedFile,
    view?: { of: Workspace; computation: Computation },
  ) {
    this.#state = view ? view.of.#state : { disk, unsaved, revision: 0, memos: new Map(), texts: new Map() };
    this.#computation = view?.computation;
  }

  get root(): string {
    return this.disk.root;
  }

  get disk(): Disk {
    return this.#state.disk;
  }

  get unsaved(): UnsavedFile | undefined {
    return this.#state.unsaved;
  }

  /** How many edits it has seen. */
  get revision(): number {
    return this.#state.revision;
  }

  /** Nothing that was read through this view has changed. */
  get isCurrent(): boolean {
    return this.#computation?.isCurrent ?? true;
  }

  get<T>(service: Service<T>): T {
    return this.#memo(service, undefined, false);
  }

  getFor<Key, T>(service: KeyedService<Key, T>, key: Key): T {
    return this.#memo(service, key, false);
  }

  /** For plain data that most edits leave as it is. Its users are then spared, which `getFor` would not do. */
  summary<Key, T>(service: KeyedService<Key, T>, key: Key): T {
    return this.#memo(service, key, true);
  }

  /** A view for work that is kept elsewhere. Whoever takes the result calls `dependOn`. */
  newView(): Workspace {
    const view = this.#viewFor(new Computation());
    this.dependOn(view);
    return view;
  }

  dependOn(view: Workspace): void {
    if (view.#computation) this.#computation?.use(view.#computation);
  }

  /** Moves on to other texts. No file may have come or gone, and `disk` may differ only in the changed files. */
  edit(disk: Disk, changed: readonly string[], unsaved: UnsavedFile | undefined): void {
    const state = this.#state;
    const files = new Set([...changed, ...[state.unsaved, unsaved].flatMap((each) => each?.file ?? [])]);
    const before = new Map([...files].map((file) => [file, this.#textOf(file)]));
    Object.assign(state, { disk, unsaved, revision: state.revision + 1 });
    const edited = [...files].filter((file) => this.#textOf(file) !== before.get(file));
    const texts = edited.flatMap((file) => state.texts.get(file) ?? []);
    for (const file of edited) state.texts.delete(file);
    Computation.invalidate(texts);
  }

  /** The project's own files of every type, in a stable order: no virtualenvs, and nothing that git ignores. */
  files(): readonly string[] {
    return (this.#state.files ??= this.#walk());
  }

  /** All that a folder holds, excluded or not, because the runtime sees it all. */
  entries(directory: string): ReadonlyMap<string, EntryType> {
    const { disk, unsaved } = this.#state;
    const entries = disk.entries(directory);
    if (!unsaved || posix.dirname(unsaved.file) !== directory) return entries;
    const name = posix.basename(unsaved.file);
    return entries.get(name) === "file" ? entries : new Map(entries).set(name, "file");
  }

  isFile(path: string): boolean {
    return this.#typeOf(path) === "file";
  }

  isDirectory(path: string): boolean {
    const type = path === "." ? "directory" : this.#typeOf(path);
    return type === "directory" || type === "linkedDirectory";
  }

  read(file: string): string | undefined {
    this.#computation?.use(remember(this.#state.texts, file, () => new Computation()));
    return this.#textOf(file);
  }

  #textOf(file: string): string | undefined {
    const { disk, unsaved } = this.#state;
    return file === unsaved?.file ? unsaved.text : disk.read(file);
  }

  #viewFor(computation: Computation): Workspace {
    return new Workspace(this.disk, this.settings, undefined, { of: this, computation });
  }

  #memo<Key, T>(service: KeyedService<Key, T>, key: Key, isSummary: boolean): T {
    const { memos } = this.#state;
    const table = memos.get(service) ?? remember(memos, service, () => new Map<unknown, Memo>());
    const known = table.get(key);
    const memo = known ?? new Memo(table, key);
    // First, since a caller that catches an exception depends on its causes too.
    this.#computation?.use(memo);
    if (!known) {
      const view = this.#viewFor(memo);
      memo.value = service(view, key);
      table.set(key, memo);
      // Whoever needs it next meets an error, if it is still there then.
      if (isSummary) memo.redo = () => attempt(() => isDeepStrictEqual(memo.value, service(view, key))) ?? false;
    }
    return memo.value as T;
  }

  #typeOf(path: string): EntryType | undefined {
    return this.entries(folderOf(path)).get(posix.basename(path));
  }

  #walk(): string[] {
    const exclusions = new Exclusions(this.disk);
    const files: string[] = [];
    const directories = ["."];
    for (const directory of directories) {
      for (const [name, type] of this.entries(directory)) {
        const path = pathIn(directory, name);
        if (type === "file" && !exclusions.excludesFile(path)) files.push(path);
        else if (type === "directory" && !exclusions.excludesDirectory(path)) directories.push(path);
      }
    }
    return files.sort();
  }
}
