import { posix } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { remember } from "../model/cache.js";
import { hashOf } from "./cache/folder.js";
import { Computation, NO_VALUE, UNRECORDED, type Table } from "./computation.js";
import { Computations } from "./computations.js";
import { INPUT, type Disk, type EntryType, type Listing, type Reader } from "./disk.js";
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

/** Data that comes back from JSON as it was. */
export type Plain<T> = T extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | RegExp | CallableFunction
  ? never
  : { [Key in keyof T]: T extends readonly unknown[] ? Exclude<Plain<T[Key]>, undefined> : Plain<T[Key]> };

type StoredService<T> = (workspace: Workspace, key: string, detail: string) => T;

const storedServices = new Map<string, StoredService<unknown>>();

/**
 * A summary that later processes reuse, along with all that rests on it, for as long as it comes out the same.
 * Call this as its module loads, so that the summary can be checked before anything asks for it.
 */
export function stored<T>(name: string, service: StoredService<T> & NoInfer<StoredService<Plain<T>>>) {
  if (storedServices.has(name)) throw new Error(`Two stored summaries are named "${name}"`);
  const number = storedServices.set(name, service).size - 1;
  return (workspace: Workspace, key = "", detail = ""): T => workspace.storedSummary(name, number, key, detail) as T;
}

const INPUTS = "input";

const workNames = new WeakMap<object, string>();

interface State {
  readonly disk: Disk;
  readonly computations: Computations;
  readonly work: Map<unknown, Table>;
  readonly summaries: (ReadonlyMap<string, Table> | undefined)[];
  readonly texts: Table;
  readonly listings: Table;
  /** What is read outside any computation counts for this one. */
  asker?: Computation;
  unsaved?: UnsavedFile;
}

/**
 * A repository. Paths are relative to the root, use forward slashes, and name the root itself `.`.
 * Each service gets a view of its own, which notes what is read through it, however late that happens.
 */
export class Workspace implements Reader {
  readonly #state: State;
  readonly #computation: Computation | undefined;
  readonly #hidesAssets: boolean;

  constructor(
    disk: Disk,
    readonly settings: Settings,
    unsaved?: UnsavedFile,
    view?: { of: Workspace; computation: Computation | undefined; hidesAssets?: true },
  ) {
    this.#state = view ? view.of.#state : this.#newState(disk, unsaved);
    this.#computation = view?.computation;
    this.#hidesAssets = view?.hidesAssets ?? false;
  }

  get root(): string {
    return this.disk.root;
  }

  /** What is read straight from it is not noted, so no analysis may use it. */
  get disk(): Disk {
    return this.#state.disk;
  }

  get computations(): Computations {
    return this.#state.computations;
  }

  get unsaved(): UnsavedFile | undefined {
    return this.#state.unsaved;
  }

  /** Nothing that was read through this view has changed. */
  get isCurrent(): boolean {
    return this.#computation?.isCurrent ?? true;
  }

  get<T>(service: Service<T>): T {
    return this.#work(service, undefined, false);
  }

  getFor<Key, T>(service: KeyedService<Key, T>, key: Key): T {
    return this.#work(service, key, false);
  }

  /**
   * For data that most edits leave as it is. Its users are then spared, which `getFor` would not do, but only in this
   * process. Use `stored` wherever the key is a string and the data is JSON.
   */
  summary<Key, T>(service: KeyedService<Key, T>, key: Key): T {
    return this.#work(service, key, true);
  }

  /** For `stored`. Its number finds a summary's table faster than its name does. */
  storedSummary(name: string, number: number, key: string, detail: string): unknown {
    const { computations, summaries } = this.#state;
    const byDetail = (summaries[number] ??= computations.tablesNamed(name));
    const table = byDetail.get(detail) ?? computations.table("summary", name, detail);
    return computations.ask(table, key, this.#asker, table.redo as (own: Computation) => unknown);
  }

  /** The answer to a question about a file, which later processes reuse. It must be plain data. */
  answer<T>(question: string, file: string, service: Service<T>): T {
    const state = this.#state;
    return state.computations.ask(state.computations.table("answer", "answer", question), file, this.#asker, (own) => {
      const outer = state.asker;
      state.asker = own;
      try {
        return service(this.#viewFor(own));
      } finally {
        state.asker = outer;
      }
    }) as T;
  }

  /** Undefined if the question has not been answered, or its answer no longer holds. */
  knownAnswer(question: string, key: string): unknown {
    const { computations } = this;
    const isKnown = computations.find(computations.table("answer", "answer", question), key) !== undefined;
    return isKnown ? this.answer<unknown>(question, key, () => undefined) : undefined;
  }

  /**
   * An answer that takes an `await`. It rests on all that is asked of the workspace itself meanwhile, so nothing else
   * may run then. Undefined is not kept.
   */
  async awaitedAnswer<T>(question: string, key: string, find: () => Promise<T | undefined>): Promise<T | undefined> {
    const known = this.knownAnswer(question, key);
    if (known !== undefined) return known as T;
    const state = this.#state;
    const [outer, work] = [state.asker, new Computation(this.computations.table("work", "~awaited", question), key)];
    state.asker = work;
    const value = await find().finally(() => (state.asker = outer));
    if (value === undefined || !work.isCurrent) return value;
    return this.answer(question, key, (view) => (view.#asker?.use(work), value));
  }

  /** A remark beside the result of the work in hand. It holds for as long as that result does. */
  note(topic: string, remark: object): void {
    const table = this.computations.table("note", topic);
    (this.#asker ?? new Computation(table, undefined)).use(this.computations.leaf(table, JSON.stringify(remark)));
  }

  /** The remarks of all the work so far. No result may depend on them. */
  notes(topic: string): unknown[] {
    return this.computations.notes(this.computations.table("note", topic)).map((text): unknown => JSON.parse(text));
  }

  /** A view for work that is kept elsewhere. Whoever takes the result calls `dependOn`. */
  newView(key: string): Workspace {
    const view = this.#viewFor(new Computation(this.computations.table("work", "~view"), key));
    this.dependOn(view);
    return view;
  }

  /** A view whose reads count in this process only. */
  unrecorded(): Workspace {
    const view = this.#viewFor(new Computation(this.computations.table("work", UNRECORDED), undefined));
    this.dependOn(view);
    return view;
  }

  /** The same view, in whose folders there are no documents, templates, translations, styles, scripts or pictures. */
  withoutAssets(): Workspace {
    return new Workspace(this.disk, this.settings, undefined, {
      of: this,
      computation: this.#computation,
      hidesAssets: true,
    });
  }

  dependOn(view: Workspace): void {
    if (view.#computation) this.#asker?.use(view.#computation);
  }

  /** What a service gives for the same files under other settings. */
  tryWith<T>(settings: Settings, service: Service<T>): T {
    const other = new Workspace(this.disk, settings, this.unsaved);
    try {
      return service(other);
    } finally {
      for (const { table, key } of other.computations.members())
        if (table.kind === "input") this.#input(this.computations.table("input", INPUTS, table.detail), key as string);
    }
  }

  /** Moves on to another unsaved text, and to a disk on which some inputs have changed. */
  edit(unsaved: UnsavedFile | undefined, changed: readonly string[] = []): void {
    const { computations, disk, texts, unsaved: before } = this.#state;
    if (unsaved === before && changed.length === 0) return;
    this.#state.unsaved = unsaved;
    const touched = (isDeepStrictEqual(before, unsaved) ? [] : [before, unsaved]).flatMap((each) => {
      if (!each) return [];
      const isListed = disk.entries(folderOf(each.file)).get(posix.basename(each.file)) === "file";
      return [INPUT.text + each.file, ...(isListed ? [] : [INPUT.listing + folderOf(each.file)])];
    });
    const stale = [...new Set([...changed, ...touched])]
      .flatMap((name) => computations.find(computations.table("input", INPUTS, name.charAt(0)), name.slice(1)) ?? [])
      // An editor may have saved the text that it already held.
      .filter(
        ({ savedAs, table, key, value }) =>
          savedAs !== undefined || !isDeepStrictEqual(value, this.#peek(table.detail, key as string)),
      );
    computations.invalidate(stale);
    // Summaries of a deleted file were just made again, to find out what its loss changes.
    const gone = stale.filter(({ table, key }) => table === texts && !this.isFile(key as string));
    if (gone.length > 0) computations.release(new Set(gone.map(({ key }) => key)));
  }

  /** The project's own files of every type, in a stable order: no virtualenvs, and nothing that git ignores. */
  files(): readonly string[] {
    return ownFiles(this);
  }

  /** All that a folder holds, excluded or not, because the runtime sees it all. */
  entries(directory: string): Listing {
    if (this.#hidesAssets) return this.getFor(listingWithoutAssets, directory);
    return this.#input(this.#state.listings, directory) as Listing;
  }

  isFile(path: string): boolean {
    return this.#typeOf(path) === "file";
  }

  isDirectory(path: string): boolean {
    const type = path === "." ? "directory" : this.#typeOf(path);
    return type === "directory" || type === "linkedDirectory";
  }

  read(file: string): string | undefined {
    return this.#input(this.#state.texts, file) as string | undefined;
  }

  trackedDespitePatterns(): readonly string[] {
    return this.#input(this.computations.table("input", INPUTS, INPUT.tracked), "") as string[];
  }

  get #asker(): Computation | undefined {
    const state = this.#state;
    return state.computations.isFinal ? undefined : (this.#computation ?? state.asker);
  }

  #newState(disk: Disk, unsaved: UnsavedFile | undefined): State {
    const computations = new Computations((name) => {
      const service = storedServices.get(name);
      return service && ((own) => service(this.#viewFor(own), own.key as string, own.table.detail));
    });
    const texts = computations.table("input", INPUTS, INPUT.text);
    const listings = computations.table("input", INPUTS, INPUT.listing);
    return { disk, unsaved, computations, texts, listings, work: new Map(), summaries: [] };
  }

  #viewFor(computation: Computation): Workspace {
    return new Workspace(this.disk, this.settings, undefined, { of: this, computation });
  }

  #input(table: Table, path: string): unknown {
    const input = this.#state.computations.leaf(table, path);
    this.#asker?.use(input);
    if (input.value === NO_VALUE) input.value = this.#peek(table.detail, path);
    return input.value;
  }

  #peek(kind: string, path: string): unknown {
    const { disk, unsaved } = this.#state;
    if (kind === INPUT.tracked) return disk.trackedDespitePatterns();
    if (kind === INPUT.text) return path === unsaved?.file ? unsaved.text : disk.read(path);
    const entries = disk.entries(path);
    if (!unsaved || folderOf(unsaved.file) !== path) return entries;
    const own = posix.basename(unsaved.file);
    return entries.get(own) === "file" ? entries : new Map(entries).set(own, "file");
  }

  #work<Key, T>(service: KeyedService<Key, T>, key: Key, isSummary: boolean): T {
    const { work, computations } = this.#state;
    const table = work.get(service) ?? remember(work, service, () => this.#tableOf(service, isSummary));
    const known = table.members.get(key);
    if (!known || known.isDoubted)
      return computations.ask(table, key, this.#asker, (own) => service(this.#viewFor(own), key)) as T;
    this.#asker?.use(known);
    return known.value as T;
  }

  #tableOf<Key>(service: KeyedService<Key, unknown>, isSummary: boolean): Table {
    const name = workNames.get(service) ?? `~${service.name} ${hashOf(String(service))}`;
    workNames.set(service, name);
    const redo = (own: Computation) => service(this.#viewFor(own), own.key as Key);
    return { kind: "work", name, detail: "", redo: isSummary ? redo : undefined, members: new Map() };
  }

  #typeOf(path: string): EntryType | undefined {
    return this.entries(folderOf(path)).get(posix.basename(path));
  }
}

const ownFiles = stored("files", (workspace): string[] => {
  const exclusions = new Exclusions(workspace);
  const files: string[] = [];
  const directories = ["."];
  for (const directory of directories) {
    for (const [name, type] of workspace.entries(directory)) {
      const path = pathIn(directory, name);
      if (type === "file" && !exclusions.excludesFile(path)) files.push(path);
      else if (type === "directory" && !exclusions.excludesDirectory(path)) directories.push(path);
    }
  }
  return files.sort();
});

const ASSET = /\.(md|rst|html?|po|mo|s?css|[cm]?[jt]sx?|png|jpe?g|gif|svg)$/;

const entriesWithoutAssets = stored("entries without assets", (workspace, directory) =>
  [...workspace.entries(directory)].filter(([name, type]) => type !== "file" || !ASSET.test(name)),
);

const listingWithoutAssets = (workspace: Workspace, directory: string): Listing =>
  new Map(entriesWithoutAssets(workspace, directory));
