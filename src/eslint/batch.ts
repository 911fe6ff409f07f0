/**
 * ESLint's parser makes so much garbage that every megabyte which we hold meanwhile slows it down. So when it is about to
 * lint many JavaScript files, each rule answers for all of them at once, and then all but the answers is let go.
 * This changes only when the work is done: a question that was not foreseen is answered as in a new process.
 */
import path from "node:path";
import { scopeOfFile } from "../project/configuration/lookup.js";
import { javascriptLayout } from "../project/javascript/layout.js";
import { shedWork } from "../project/open.js";
import { findRoot, toWorkspacePath } from "../project/root.js";
import { perWorkspace, stored, type Workspace } from "../project/workspace.js";
import { isComponent } from "../syntax/javascript/components.js";
import { limitHeapGrowth, withoutInlining } from "./engine.js";

export const MIN_BATCH = 200;
/** After so many files with no new rule or option, there will likely be none. */
const SETTLING_FILES = 10;

interface Batch {
  /** Empty if there is nothing to gain. */
  files: string[];
  readonly questions: Set<string>;
  filesSinceNewQuestion: number;
}

/** Absolute paths. ESLint works out the config of every file before it lints the first. */
let announced: string[] = [];
let unclaimed = new Set<string>();
let batches = new WeakMap<Workspace, Batch>();

export function announce(filePath: string): void {
  announced.push(path.resolve(filePath));
}

/** Nothing tells which of these ESLint will lint. */
const componentsOf = stored("components", (workspace) => javascriptLayout(workspace).files.filter(isComponent));

const hasMuchPython = perWorkspace(
  (workspace) => workspace.files().filter((file) => file.endsWith(".py")).length >= MIN_BATCH,
);

/** Takes the announced files that share a workspace with this one. */
function claim(workspace: Workspace, filePath: string, cwd: string): string[] {
  if (unclaimed.size < MIN_BATCH) return [];
  const { config } = scopeOfFile(filePath);
  const own = [...unclaimed].filter((other) => {
    const scope = scopeOfFile(other);
    return scope.config === config && !scope.excludedBy && findRoot(path.dirname(other), cwd) === workspace.root;
  });
  for (const other of own) unclaimed.delete(other);
  return own.length < MIN_BATCH
    ? []
    : [...own.map((it) => toWorkspacePath(workspace.root, it)), ...componentsOf(workspace)];
}

/** Comes once for each text that is linted, before its rules. The workspace stays usable for that text. */
export function noteLinted(workspace: Workspace, filePath: string, cwd: string): void {
  if (announced.length > 0) [unclaimed, announced, batches] = [new Set(announced), [], new WeakMap()];
  let batch = batches.get(workspace);
  if (!batch) {
    batch = { files: claim(workspace, filePath, cwd), questions: new Set(), filesSinceNewQuestion: 0 };
    batches.set(workspace, batch);
  }
  if (batch.files.length === 0) return;
  // The analysis of Python would go too, and have to be done again. So would that of a text which is being fixed.
  if (workspace.unsaved || (filePath.endsWith(".py") && hasMuchPython(workspace))) batch.files = [];
  if (batch.files.length === 0 || batch.questions.size === 0 || ++batch.filesSinceNewQuestion <= SETTLING_FILES) return;
  batch.files = [];
  shedWork(workspace);
  limitHeapGrowth("answers");
}

export function answerAhead(workspace: Workspace, question: string, answer: (file: string) => unknown): void {
  const batch = batches.get(workspace);
  if (!batch?.files.length || batch.questions.has(question)) return;
  batch.questions.add(question);
  batch.filesSinceNewQuestion = 0;
  withoutInlining(() => {
    for (const file of batch.files) answer(file);
  });
}
