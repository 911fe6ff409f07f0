import path from "node:path";
import { remember } from "../model/cache.js";
import { Disk, type Listing } from "./disk.js";
import { UNSURE } from "./stamps.js";

/** Files as they would be after some changes, by absolute path. Undefined stands for one that would be gone. */
export type Overlay = ReadonlyMap<string, string | undefined>;

/** A disk with changes laid over it. New files go in folders that exist. */
export class OverlaidDisk extends Disk {
  readonly #byFolder = new Map<string, string[]>();

  constructor(
    root: string,
    private readonly overlay: Overlay,
  ) {
    super(root);
    for (const file of overlay.keys()) remember(this.#byFolder, path.dirname(file), () => []).push(file);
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
