/** Whether a run loads a source file, itself or in its compiled form. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { locate } from "../../../project/commands/command.js";
import { programName } from "../../../project/commands/index.js";
import { hasPathsBelow } from "../../../project/file-search.js";
import { compiledName } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { ancestorsOf, isInside, upFrom } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { packageCommands } from "../../../runners/javascript/commands.js";
import type { JavaScriptReach } from "../../../runners/javascript/runner.js";
import type { Plan } from "./plans.js";

const OUTPUT_NAME = /(^|[._-])(dist|build|built|out|output|lib|esm?|cjs|te?mp|compiled|target)($|[._-])/;

/** The folders where `tsc` writes files, and those that any command names as its output. */
function findBuilds(workspace: Workspace): { compiled: Set<string>; outputs: Set<string> } {
  const commands = packageCommands(workspace).map(({ command }) => command);
  const compiles = commands.filter(
    ({ argv }) =>
      argv.slice(0, 2).some((word) => /^(tsc|tsgo|tsc-watch)$/.test(programName(word))) && !argv.includes("--noEmit"),
  );
  const outputs = commands.flatMap(({ argv, cwd }) =>
    argv.flatMap((word, index) => {
      const [, option, value] = /^(-d|--out-?dir)(?:=(.*))?$/i.exec(word) ?? [];
      return (option === undefined ? undefined : locate(cwd, value ?? argv[index + 1])) ?? [];
    }),
  );
  return { compiled: new Set(compiles.map(({ cwd }) => cwd)), outputs: new Set(outputs) };
}

// They rest on nothing but what their plan rests on, so they may last as long as it does.
const knownByPlan = new WeakMap<Plan, { reaches: Map<string, JavaScriptReach>; builtFolders?: string[] }>();

function knownOf(plan: Plan) {
  let known = knownByPlan.get(plan);
  if (!known) knownByPlan.set(plan, (known = { reaches: new Map() }));
  return known;
}

/**
 * The folders around a plan's starts that hold none of the project's own files, so that only a build can fill them.
 * Empty unless one of them looks like a build's.
 */
function findBuiltFolders(workspace: Workspace, plan: Plan): string[] {
  const folders = [...new Set(plan.collector.starts.flatMap(upFrom))].filter(
    (folder) => !hasPathsBelow(workspace, folder) && !javascriptLayout(workspace).isOwn(folder),
  );
  const { outputs } = workspace.get(findBuilds);
  return folders.some((folder) => outputs.has(folder) || OUTPUT_NAME.test(posix.basename(folder))) ? folders : [];
}

function builtFolders(workspace: Workspace, plan: Plan): string[] {
  return (knownOf(plan).builtFolders ??= findBuiltFolders(workspace, plan));
}

/** A start that holds the output and not the source was written for the output. */
function aimsAt({ collector }: Plan, output: string, file: string): boolean {
  return collector.starts.some((start) => isInside(start, output) && !isInside(start, file));
}

/** Those of the plans whose reach is `collected`. */
export function collectingAmong(workspace: Workspace, plans: readonly Plan[], file: string): Plan[] {
  const output = plans.length > 0 ? javascriptLayout(workspace).outputOf(file) : undefined;
  const isRuledOut = (plan: Plan): boolean =>
    plan.collector.mayCollect?.(file) === false &&
    !(output !== undefined && aimsAt(plan, output, file)) &&
    builtFolders(workspace, plan).length === 0;
  return plans.filter((plan) => !isRuledOut(plan) && reachOf(workspace, plan, file) === "collected");
}

function isLoaded(reach: JavaScriptReach): boolean {
  return reach === "collected" || reach === "possible";
}

/** `at` is another name in the same folder, to ask what would happen after a rename. */
export function reachOf(workspace: Workspace, plan: Plan, file: string, at = file): JavaScriptReach {
  if (at !== file) return findReach(workspace, plan, file, at);
  return remember(knownOf(plan).reaches, file, () => findReach(workspace, plan, file, file));
}

function findReach(workspace: Workspace, plan: Plan, file: string, at: string): JavaScriptReach {
  const { reach } = plan.collector;
  const direct = reach(at);
  if (isLoaded(direct)) return direct;
  const layout = javascriptLayout(workspace);
  const output = layout.outputOf(file);
  const renamed = (path: string) =>
    at === file ? path : posix.join(posix.dirname(path), compiledName(posix.basename(at)));

  if (output !== undefined && aimsAt(plan, output, file))
    return direct === "excluded" ? direct : reach(renamed(output));
  const { compiled } = workspace.get(findBuilds);
  const isCompiled = ancestorsOf(file).some((folder) => compiled.has(folder)) && !layout.compilerOptionsOf(file).noEmit;
  if (isCompiled && isLoaded(reach(renamed(output ?? compiledName(file))))) return "possible";

  // A build that is not understood keeps some tail of each path.
  const folders = builtFolders(workspace, plan);
  if (folders.length === 0 || (output !== undefined && folders.some((folder) => isInside(folder, output))))
    return direct;
  const tails = compiledName(file)
    .split("/")
    .map((_, start, parts) => parts.slice(start).join("/"));
  const guesses = folders
    .flatMap((folder) => tails.map((tail) => posix.join(folder, tail)))
    .filter((guess) => isLoaded(reach(renamed(guess))));
  const known = guesses.find((guess) => layout.sourceOf(guess) === file);
  if (known !== undefined) return reach(renamed(known));
  return guesses.length > 0 ? "possible" : direct;
}
