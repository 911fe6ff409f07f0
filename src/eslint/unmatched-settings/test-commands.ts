import { posix } from "node:path";
import { javascriptTestRuns } from "../../loading/javascript/test-runs/runs.js";
import { pythonRuns } from "../../loading/python/test-runs/runs.js";
import { words } from "../../model/names.js";
import { nearest } from "../../model/nearest.js";
import { TEST_COMMANDS_SOURCE } from "../../project/commands/index.js";
import { tableAt } from "../../project/config-files.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { isSourceFile, upFrom } from "../../project/paths.js";
import { pythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { JAVASCRIPT_RUNNERS } from "../../runners/javascript/index.js";
import { givenTestCommands } from "../../runners/python/commands.js";
import { pytestOptions } from "../../runners/python/pytest/options.js";
import type { Mismatch } from "./mismatch.js";

const COMMAND_WORDS = words("pytest unittest nose2 nosetests django-admin python test discover node npm npx run");

/** Each try reads the project's commands and runners afresh. */
const MAX_TRIES = 3;

function namesWhatIsMissing(workspace: Workspace): boolean {
  return givenTestCommands(workspace).some(
    (command) => command.program === "pytest" && !command.opaque && pytestOptions(workspace, command).isUncertain,
  );
}

function problemAlone(alone: Workspace): string | undefined {
  const python = givenTestCommands(alone).length > 0 ? pythonRuns(alone) : undefined;
  if (python && namesWhatIsMissing(alone)) return "names a path or a config that does not exist";
  // A known runner takes a label that it cannot place for any file, which would turn the rule off.
  const mayLoad = (file: string) =>
    python?.some((run) => {
      const { kind } = run.reach(file);
      return kind === "collected" || (kind === "possible" && (!run.runner || run.command.opaque));
    });
  // A search loads packages even if they hold no test.
  if (pythonLayout(alone).files.some((file) => !file.endsWith("__init__.py") && mayLoad(file))) return undefined;
  const javascript = javascriptTestRuns(alone).filter(({ source }) => source === TEST_COMMANDS_SOURCE);
  if (javascript.some(({ isFullyKnown, files }) => !isFullyKnown || files.size > 0)) return undefined;
  return python || javascript.length > 0 ? "collects no test file" : "starts no known test runner and is ignored";
}

function problemWith(workspace: Workspace, command: string): string | undefined {
  const isOnly = workspace.settings.testCommands?.every((each) => each === command);
  return isOnly
    ? problemAlone(workspace)
    : workspace.tryWith({ ...workspace.settings, testCommands: [command] }, problemAlone);
}

/** The command with one word mended, for each word that is close to one that the project knows. */
function respellings(workspace: Workspace, command: string): string[] {
  const paths = [...new Set(workspace.files().filter(isSourceFile).flatMap(upFrom))];
  const programs = new Set([
    ...COMMAND_WORDS,
    ...JAVASCRIPT_RUNNERS.map(({ name }) => name),
    ...npmPackages(workspace).all.flatMap(({ manifest }) => Object.keys(tableAt(manifest, "scripts"))),
  ]);
  const labels = new Set(
    paths.flatMap((path) => [path, posix.basename(path), path.replace(/\.py$/, "").replaceAll("/", ".")]),
  );
  return [...command.matchAll(/(?<=^|\s|\.\/)\w[\w./:-]*\w/g)].flatMap(({ 0: word, index }) => {
    if (programs.has(word) || labels.has(word)) return [];
    const matches = [programs, labels].flatMap((known) => nearest(word, known) ?? []);
    return matches.map((match) => command.slice(0, index) + match + command.slice(index + word.length));
  });
}

export function commandMismatch(workspace: Workspace, command: string): Mismatch | undefined {
  const problem = problemWith(workspace, command);
  if (problem === undefined) return undefined;
  const guesses = respellings(workspace, command).slice(0, MAX_TRIES);
  return { problem, match: guesses.find((guess) => problemWith(workspace, guess) === undefined) ?? guesses[0] };
}
