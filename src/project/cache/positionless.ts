/** Summaries that hold offsets into their file, stored so that an edit which only moves them disturbs no later process. */
import type { Step } from "../../model/finding.js";
import type { Span } from "../../model/location.js";
import { stored, type KeyedService, type Plain, type Workspace } from "../workspace.js";
import { isCacheEnabled } from "./folder.js";

/** Gives new offsets for those of one file. */
export class Move {
  constructor(
    readonly file: string,
    readonly offset: (offset: number) => number,
  ) {}

  span({ start, end }: Span): Span {
    return { start: this.offset(start), end: this.offset(end) };
  }

  trace(trace: readonly Step[]): Step[] {
    return trace.map((step) => (step.file === this.file ? { ...step, span: this.span(step.span) } : step));
  }
}

/**
 * Stores a value as its shape, in which each offset is replaced by its rank, and its offsets apart. A later process
 * takes whatever was made from it to hold if the shape is the same. So a stored result that has any of these offsets in
 * it must also read their file.
 */
export function positionless<T extends object>(
  name: string,
  service: KeyedService<string, T> & NoInfer<KeyedService<string, Plain<T>>>,
  moved: (value: T, move: Move) => T,
): KeyedService<string, T> {
  // All such summaries have the same code, so the name in the key is what keeps their records apart in the store.
  const take = (workspace: Workspace, label: string) => {
    const file = label.slice(name.length);
    const value = service(workspace, file);
    const found = new Set<number>();
    moved(value, new Move(file, (offset) => found.add(offset).size));
    return { value, offsets: [...Int32Array.from(found).sort()] };
  };
  /** What each shape of this process was taken from, which spares putting it together again. */
  const originals = new WeakMap<object, { value: T; offsets: number[] }>();
  const offsetsOf = stored(`${name}: offsets`, (workspace, file) => workspace.getFor(take, name + file).offsets);
  const shapeOf = stored<unknown>(name, (workspace, file) => {
    const { value, offsets } = workspace.getFor(take, name + file);
    // They are kept up to date while the value is at hand.
    offsetsOf(workspace.unrecorded(), file);
    const ranks = new Map(offsets.map((offset, rank) => [offset, rank]));
    const shape = moved(value, new Move(file, (offset) => ranks.get(offset) ?? 0)) as object;
    originals.set(shape, { value, offsets });
    return shape;
  });
  return (workspace, file) => {
    if (!isCacheEnabled()) return service(workspace, file);
    const offsets = offsetsOf(workspace.unrecorded(), file);
    const shape = shapeOf(workspace, file);
    const original = originals.get(shape as object);
    if (original?.offsets === offsets) return original.value;
    return moved(shape as T, new Move(file, (rank) => offsets[rank] ?? 0));
  };
}
