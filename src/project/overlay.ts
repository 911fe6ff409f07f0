import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { remember } from "../model/cache.js";
import { Disk, INPUT, type Listing } from "./disk.js";
import { folderOf } from "./paths.js";
import { toWorkspacePath } from "./root.js";
import { UNSURE } from "./stamps.js";

/** Files as they would be after some changes, by absolute path. Undefined stands for one that would be gone. */
export type Overlay = ReadonlyMap<string, string | undefined>;

function byFolder(overlay: Overlay): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const file of overlay.keys()) remember(folders, path.dirname(file), () => []).push(file);
  return folders;
}

/** A disk with changes laid over it. New files go in folders that exist. */
export class OverlaidDisk extends Disk {
  #byFolder: Map<string, string[]>;

  constructor(
    root: string,
    public overlay: Overlay,
  ) {
    super(root);
    this.#byFolder = byFolder(overlay);
  }

  /** Moves on to other changes and to the disk as it is now, and names the inputs that differ. */
  refreshUnder(next: Overlay): string[] {
    const last = this.overlay;
    const files = [...new Set([...last.keys(), ...next.keys()])]
      .filter((file) => last.has(file) !== next.has(file) || last.get(file) !== next.get(file))
      .map((file) => toWorkspacePath(this.root, file))
      .filter((file) => !file.startsWith("../") && !path.isAbsolute(file));
    const look = (): [string, unknown][] =>
      files.flatMap((file) => [
        [INPUT.text + file, this.read(file)],
        [INPUT.listing + folderOf(file), this.entries(folderOf(file))],
      ]);
    const before = new Map(look());
    this.overlay = next;
    this.#byFolder = byFolder(next);
    const changed = this.refresh();
    const relaid = look().filter(([name, content]) => !isDeepStrictEqual(content, before.get(name)));
    return [...changed, ...relaid.map(([name]) => name)];
  }

  override entries(directory: string): Listing {
    const files = this.#byFolder.get(path.resolve(this.root, directory));
    if (!files) return super.entries(directory);
    const entries = new Map(super.entries(directory));
    for (const file of files) {
      if (this.overlay.get(file) === undefined) entries.delete(path.basename(file));
      else entries.set(path.basename(file), "file");
    }
    return new Map([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  override read(file: string): string | undefined {
    // Read even if it is replaced, so that it counts among the inputs.
    const saved = super.read(file);
    const absolute = path.resolve(this.root, file);
    return this.overlay.has(absolute) ? this.overlay.get(absolute)?.replace(/^\uFEFF/, "") : saved;
  }

  protected override stampOf(name: string): string {
    const absolute = path.resolve(this.root, name.slice(1));
    return this.overlay.has(absolute) || this.#byFolder.has(absolute) ? UNSURE : super.stampOf(name);
  }
}
