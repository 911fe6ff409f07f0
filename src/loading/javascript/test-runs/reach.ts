/** Whether a run loads a source file, itself or in its compiled form. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { locate } from "../../../project/commands/command.js";
import { programName } from "../../../project/commands/index.js";
import { pathsBelow } from "../../../project/file-search.js";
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
  const known = knownByPlan.get(plan) ?? { reaches: new Map<string, JavaScriptReach>() };
  knownByPlan.set(plan, known);
  return known;
}

/** The folders around a plan's starts that hold none of the project's own files, so that only a build can fill them. */
function builtFolders(workspace: Workspace, plan: Plan): string[] {
  return (knownOf(plan).builtFolders ??= [...new Set(plan.collector.starts.flatMap(upFrom))].filter(
    (folder) => pathsBelow(workspace, folder).length === 0 && !javascriptLayout(workspace).isOwn(folder),
  ));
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
  const { reach, starts } = plan.collector;
  const direct = reach(at);
  if (isLoaded(direct)) return direct;
  const layout = javascriptLayout(workspace);
  const { compiled, outputs } = workspace.get(findBuilds);
  const renamed = (path: string) =>
    at === file ? path : posix.join(posix.dirname(path), compiledName(posix.basename(at)));
  const output = layout.outputOf(file);

  // A start that holds the output and not the source was written for the output.
  const aimsAtOutput =
    output !== undefined && starts.some((start) => isInside(start, output) && !isInside(start, file));
  if (aimsAtOutput) return direct === "excluded" ? direct : reach(renamed(output));
  const isCompiled = ancestorsOf(file).some((folder) => compiled.has(folder)) && !layout.compilerOptionsOf(file).noEmit;
  if (isCompiled && isLoaded(reach(renamed(output ?? compiledName(file))))) return "possible";

  // A build that is not understood keeps some tail of each path.
  const folders = builtFolders(workspace, plan);
  const isBuilt = folders.some((folder) => outputs.has(folder) || OUTPUT_NAME.test(posix.basename(folder)));
  if (!isBuilt || (output !== undefined && folders.some((folder) => isInside(folder, output)))) return direct;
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
