/** Carries the trees of Python's statements from one process to the next, which then seldom needs the grammar. */
import { formatOfShapes, offerShapes, saveShapes, shapesLearnt } from "../../syntax/python/parser/known-shapes.js";
import { readEntry, writeEntry } from "./folder.js";

const ENTRY = "python-shapes";
/** Fewer are parsed again sooner than they are written. */
export const MIN_NEW_SHAPES = 300;

export class StoredShapes {
  #learntBefore = shapesLearnt();

  resume(root: string): void {
    offerShapes(() => readEntry(root, ENTRY, formatOfShapes()));
  }

  save(root: string): void {
    if (shapesLearnt() - this.#learntBefore < MIN_NEW_SHAPES) return;
    this.#learntBefore = shapesLearnt();
    writeEntry(root, ENTRY, formatOfShapes(), saveShapes);
  }
}
