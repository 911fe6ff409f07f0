import path from "node:path";
import type { Step } from "../model/finding.js";
import type { Position } from "../model/lines.js";
import { positionOf } from "../project/positions.js";
import type { Workspace } from "../project/workspace.js";
import type { MessageParts } from "./wording.js";

export interface PlacedStep {
  /** Absolute. */
  filePath: string;
  start: Position;
  end: Position;
  label: string;
}

/** The parts of an ESLint message that identify it within its file. */
export interface MessageKey extends Position {
  ruleId: string | null;
  messageId?: string;
}

// ESLint's messages carry no custom data, so traces wait here for a formatter in the same process.
const tracesByFile = new Map<string, Map<string, PlacedStep[]>>();
/** By the text of the whole message. */
const partsByFile = new Map<string, Map<string, MessageParts>>();

function keyOf({ ruleId, messageId, line, column }: MessageKey): string {
  return JSON.stringify([ruleId, messageId, line, column]);
}

/** Called as each lint of a file starts. */
export function forgetTraces(filePath: string): void {
  tracesByFile.set(filePath, new Map());
  partsByFile.set(filePath, new Map());
}

export function wasLinted(filePath: string): boolean {
  return tracesByFile.has(filePath);
}

export function rememberTrace(workspace: Workspace, filePath: string, message: MessageKey, trace: Step[]): void {
  const placed = trace.map(({ file, span, label }) => ({
    filePath: path.join(workspace.root, file),
    start: positionOf(workspace, file, span.start),
    end: positionOf(workspace, file, span.end),
    label,
  }));
  const traces = tracesByFile.get(filePath) ?? new Map<string, PlacedStep[]>();
  tracesByFile.set(filePath, traces.set(keyOf(message), placed));
}

/** The chain behind a message from the latest lint of a file in this process. */
export function traceOf(filePath: string, message: MessageKey): PlacedStep[] {
  return tracesByFile.get(filePath)?.get(keyOf(message)) ?? [];
}

export function rememberParts(filePath: string, message: string, parts: MessageParts): void {
  partsByFile.get(filePath)?.set(message, parts);
}

/** Undefined for a message that no rule of ours made. */
export function messagePartsOf(filePath: string, message: string): MessageParts | undefined {
  return partsByFile.get(filePath)?.get(message);
}

/** All that is held here about one lint of a file, as JSON. */
export interface Remarks {
  traces: [string, PlacedStep[]][];
  parts: [string, MessageParts][];
}

export function remarksOn(filePath: string): Remarks {
  return { traces: [...(tracesByFile.get(filePath) ?? [])], parts: [...(partsByFile.get(filePath) ?? [])] };
}

export function restoreRemarks(filePath: string, { traces, parts }: Remarks): void {
  tracesByFile.set(filePath, new Map(traces));
  partsByFile.set(filePath, new Map(parts));
}
