/** What a file loads as it loads itself, in order, as far as its text says. */
import type { ImportForm, Specifier } from "../../../model/javascript/facts.js";
import { contains } from "../../../model/location.js";
import { expressionsIn, statementsInScope } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import type { TestModules } from "./test-modules.js";

export interface WrittenLoad {
  specifier: string;
  how: ImportForm;
  /** Static imports come before the file's first character. */
  start: number;
}

const RESETS = /resetModules|isolateModules/;
/** A name that is computed, or has a query, gives a copy of a module that we cannot see. */
const LOADS_A_COPY = /\b(import|require)\(\s*[^\s"']|\b(import|require)\([^)]*\?/;

function callsOf(workspace: Workspace, file: string): Specifier[] {
  return javascriptFacts(workspace, file).specifiers.filter(({ how, typeOnly }) => how !== "import" && !typeOnly);
}

/** The `require` calls and the awaited `import()` calls outside any function. */
function callsAtLoad(workspace: Workspace, file: string): Specifier[] {
  const calls = callsOf(workspace, file);
  if (calls.length === 0) return [];
  const statements = statementsInScope(javascriptFacts(workspace, file).body);
  const expressions = expressionsIn(statements);
  const functions = [
    ...statements.filter(({ kind }) => kind === "function" || kind === "class"),
    ...expressions.filter(({ kind }) => kind === "lambda"),
  ];
  const isAwaited = (call: Specifier) => expressions.some((each) => each.kind === "await" && contains(each, call));
  return calls.filter(
    (call) => !functions.some((each) => contains(each, call)) && (call.how === "require" || isAwaited(call)),
  );
}

export function loadsAtTop({ workspace, layout }: TestModules, file: string): WrittenLoad[] {
  const imports = linkerOf(workspace).runtimeImports(layout.moduleOf(file));
  return [
    ...imports.map(({ specifier }): WrittenLoad => ({ specifier, how: "import", start: -1 })),
    ...callsAtLoad(workspace, file),
  ];
}

/** The same file may ask for the module once more, and get whatever mock is there by then. */
export function isAskedAgain({ workspace }: TestModules, file: string, { specifier, start }: WrittenLoad): boolean {
  return callsOf(workspace, file).some((other) => other.specifier === specifier && other.start !== start);
}

/** Whether a test's own files may load a fresh copy of a module that is already there. */
export function mayReload({ workspace, run }: TestModules, files: readonly string[]): boolean {
  const read = (file: string | undefined) => (file && workspace.read(file)) ?? "";
  if (files.some((file) => LOADS_A_COPY.test(read(file)))) return true;
  if (![...files, ...run.setupFiles, run.configFile].some((file) => RESETS.test(read(file)))) return false;
  return files.some((file) => {
    const reset = read(file).search(RESETS);
    const early = callsAtLoad(workspace, file).filter(({ start }) => reset < 0 || start < reset);
    return early.length < callsOf(workspace, file).length || /(require|import)Actual/.test(read(file));
  });
}
