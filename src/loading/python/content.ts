/** What the name and the code of a Python file say about how it is loaded, where nothing else does. */
import { posix } from "node:path";
import type { Statement } from "../../model/facts.js";
import type { FileLoader } from "../../model/loaders.js";
import { dottedName, expressionsIn, statementsInScope } from "../../model/walk.js";
import { ancestorsOf } from "../../project/paths.js";
import { pythonFacts } from "../../project/python/facts.js";
import { isBelowPackage } from "../../project/python/programs.js";
import type { Workspace } from "../../project/workspace.js";
import { isNamedAsProgram } from "./names.js";

const IDENTIFIER = /^[\p{L}_][\p{L}\d_]*$/u;
const TALKS_TO_A_PERSON = /^(input|getpass(\.getpass)?|(sys\.)?exit|quit|(\w+\.)?parse_args)$/;
const RUNS_ITS_MAIN = /^(asyncio\.run|run_async|[\w.()]+\.run_until_complete)\(main\(\)\)/m;
export const FED_TO_A_SHELL = /(manage\.py|django-admin|flask)\s+shell|\bshell_plus\b|\bexec\(open\(/;

const isAction = ({ kind }: Statement): boolean => ["expression", "for", "while", "with"].includes(kind);

/** Its top level does something, besides defining names. */
export function actsOnLoad(workspace: Workspace, file: string): boolean {
  return pythonFacts(workspace, file).body.some(isAction);
}

/** The same, under a condition or in a `try` too. */
export function mayActOnLoad(workspace: Workspace, file: string): boolean {
  return statementsInScope(pythonFacts(workspace, file).body).some(isAction);
}

function hasImportableName(workspace: Workspace, file: string): boolean {
  const folders = ancestorsOf(file);
  const nearestPackage = folders.findIndex((folder) => workspace.entries(folder).has("__init__.py"));
  const between = isBelowPackage(workspace, file) ? folders.slice(0, nearestPackage) : [];
  return [posix.basename(file, ".py"), ...between.map((folder) => posix.basename(folder))].every((name) =>
    IDENTIFIER.test(name),
  );
}

/** A condition may be a main guard, so what lies under one says nothing. */
function hasCommandLine(workspace: Workspace, file: string): boolean {
  const unguarded = pythonFacts(workspace, file).body.filter(({ kind }) => kind !== "if");
  const expressions = expressionsIn(statementsInScope(unguarded));
  const called = expressions.flatMap((each) => (each.kind === "call" ? (dottedName(each.callee) ?? []) : []));
  return (
    expressions.some((each) => each.kind === "index" && /^(sys\.)?argv$/.test(dottedName(each.object) ?? "")) ||
    called.some((name) => TALKS_TO_A_PERSON.test(name)) ||
    called.filter((name) => name === "print").length > 1
  );
}

function whyOnlyAProgram(workspace: Workspace, file: string): string | undefined {
  if (posix.basename(file) === "__init__.py") return undefined;
  if (!hasImportableName(workspace, file)) return "no import can name it";
  if (hasCommandLine(workspace, file)) return "it works with a command line";
  if (RUNS_ITS_MAIN.test(workspace.read(file) ?? "")) return "it runs an event loop for its main function";
  if (FED_TO_A_SHELL.test(workspace.read(file) ?? "")) return "it says that it is fed to a shell";
  if (isBelowPackage(workspace, file)) {
    return isNamedAsProgram(file) && mayActOnLoad(workspace, file)
      ? "it is named as a program, and acts as one"
      : undefined;
  }
  return isNamedAsProgram(file) || mayActOnLoad(workspace, file) ? "it is in no package" : undefined;
}

/** For a file that nothing is known to load. */
export function likelyLoader(workspace: Workspace, file: string): FileLoader {
  const evidence = "conventional";
  const why = whyOnlyAProgram(workspace, file);
  if (why !== undefined)
    return { role: "program", evidence, sign: "content", reason: `${why}, and nothing imports it` };
  return isBelowPackage(workspace, file)
    ? { role: "imported", evidence, sign: "package", reason: "it is a module of a package" }
    : { role: "imported", evidence, sign: "content", reason: "it only defines names" };
}
