/** UTF-16 offsets into a file's text, not counting a byte-order mark. */
export interface Span {
  start: number;
  end: number;
}

export interface Location {
  /** Relative to the workspace root, with forward slashes, like every path inside the analyzer. */
  file: string;
  span: Span;
}

export function spanOf({ start, end }: Span): Span {
  return { start, end };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
