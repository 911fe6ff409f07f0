/** A fault, as edits to a copy of the project. */
import type ts from "typescript";

export interface Plant {
  /** What a reader needs to look the fault up. */
  description: string;
  /** New texts by path. Undefined deletes the file. */
  files: Map<string, string | undefined>;
  /** It is found if one of the rules reports in the file, at or after the line. */
  expected: { rules: string[]; file: string; fromLine: number }[];
}

export type Shuffle = <T>(items: readonly T[]) => T[];

/** The same seed gives the same orders. */
export function shuffler(seed: number): Shuffle {
  let state = seed;
  const next = (): number => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0);
  return (items) =>
    items
      .map((item) => ({ item, rank: next() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
}

export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

/** The line at which text that is added to the end of a file starts. */
export function lineAfter(source: ts.SourceFile): number {
  return source.getLineStarts().length;
}
