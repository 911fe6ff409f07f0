import { Lines, type Position } from "../model/lines.js";
import type { Location } from "../model/location.js";
import type { Workspace } from "./workspace.js";

const linesOf = (workspace: Workspace, file: string): Lines => new Lines(workspace.read(file) ?? "");

export function positionOf(workspace: Workspace, file: string, offset: number): Position {
  return workspace.getFor(linesOf, file).positionOf(offset);
}

/** `shop/models.py:12`, for messages. */
export function describeLocation(workspace: Workspace, { file, span }: Location): string {
  return `${file}:${positionOf(workspace, file, span.start).line}`;
}
