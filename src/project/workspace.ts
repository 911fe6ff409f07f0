import { posix } from "node:path";
import type { Disk, EntryType } from "./disk.js";
import { Exclusions } from "./exclusions.js";
import type { Settings } from "./settings.js";

/** Text that an editor or a fix holds for one file, and that wins over the disk. */
export interface UnsavedFile {
  file: string;
  text: string;
}

/** Something computed from a workspace, once, on first use. */
export type Service<T> = (workspace: Workspace) => T;

/**
 * A repository at one moment. It never changes: an edit makes a new one, so whatever is derived from it stays true.
 * Paths are relative to the root, use forward slashes, and name the root itself `.`.
 */
export class Workspace {
  readonly #services = new Map<Service<unknown>, unknown>();
  #files: string[] | undefined;

  constructor(
    readonly disk: Disk,
    readonly settings: Settings,
    readonly unsaved?: UnsavedFile,
  ) {}

  get root(): string {
    return this.disk.root;
  }

  get<T>(service: Service<T>): T {
    if (!this.#services.has(service)) this.#services.set(service, service(this));
    return this.#services.get(service) as T;
  }

  /** The project's own files of every type, in a stable order: no virtualenvs, and nothing that git ignores. */
  files(): readonly string[] {
    return (this.#files ??= this.#walk());
  }

  /** All that a folder holds, excluded or not, because the runtime sees it all. */
  entries(directory: string): ReadonlyMap<string, EntryType> {
    const entries = this.disk.entries(directory);
    if (!this.unsaved || posix.dirname(this.unsaved.file) !== directory) return entries;
    return new Map(entries).set(posix.basename(this.unsaved.file), "file");
  }

  isFile(path: string): boolean {
    return this.#typeOf(path) === "file";
  }

  isDirectory(path: string): boolean {
    const type = path === "." ? "directory" : this.#typeOf(path);
    return type === "directory" || type === "linkedDirectory";
  }

  read(file: string): string | undefined {
    return file === this.unsaved?.file ? this.unsaved.text : this.disk.read(file);
  }

  #typeOf(path: string): EntryType | undefined {
    return this.entries(posix.dirname(path)).get(posix.basename(path));
  }

  #walk(): string[] {
    const exclusions = new Exclusions(this.disk);
    const files: string[] = [];
    const directories = ["."];
    for (const directory of directories) {
      for (const [name, type] of this.entries(directory)) {
        const path = directory === "." ? name : `${directory}/${name}`;
        if (type === "file" && !exclusions.excludesFile(path)) files.push(path);
        else if (type === "directory" && !exclusions.excludesDirectory(path)) directories.push(path);
      }
    }
    return files.sort();
  }
}
