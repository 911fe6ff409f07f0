import { Lines, type Position } from "../model/lines.js";
import type { Location } from "../model/location.js";
import type { Workspace } from "./workspace.js";

const linesByFile = (): Map<string, Lines> => new Map();

export function positionOf(workspace: Workspace, file: string, offset: number): Position {
  const known = workspace.get(linesByFile);
  const lines = known.get(file) ?? new Lines(workspace.read(file) ?? "");
  known.set(file, lines);
  return lines.positionOf(offset);
}

/** `shop/models.py:12`, for messages. */
export function describeLocation(workspace: Workspace, { file, span }: Location): string {
  return `${file}:${positionOf(workspace, file, span.start).line}`;
}
