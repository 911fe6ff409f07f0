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
import { Workspace } from "../../project/workspace.js";
import { JAVASCRIPT_RUNNERS } from "../../runners/javascript/index.js";
import { givenTestCommands } from "../../runners/python/commands.js";
import type { Mismatch } from "./mismatch.js";

const COMMAND_WORDS = words("pytest unittest nose2 nosetests django-admin python test discover node npm npx run make");

/** Each try reads the project's commands and runners afresh. */
const MAX_TRIES = 3;

function problemWith(workspace: Workspace, command: string): string | undefined {
  const settings = { ...workspace.settings, testCommands: [command] };
  const isOnly = workspace.settings.testCommands?.every((each) => each === command);
  const alone = isOnly ? workspace : new Workspace(workspace.disk, settings, workspace.unsaved);
  const python = givenTestCommands(alone).length > 0 ? pythonRuns(alone) : undefined;
  const mayLoad = (file: string) => python?.some((run) => ["collected", "possible"].includes(run.reach(file).kind));
  // A search loads packages even if they hold no test.
  if (pythonLayout(alone).files.some((file) => !file.endsWith("__init__.py") && mayLoad(file))) return undefined;
  const javascript = javascriptTestRuns(alone).filter(({ source }) => source === TEST_COMMANDS_SOURCE);
  if (javascript.some(({ isFullyKnown, files }) => !isFullyKnown || files.size > 0)) return undefined;
  return python || javascript.length > 0 ? "collects no test file" : "starts no known test runner and is ignored";
}

/** The command with one word mended, for each word that is close to one that the project knows. */
function respellings(workspace: Workspace, command: string): string[] {
  const paths = [...new Set(workspace.files().filter(isSourceFile).flatMap(upFrom))];
  const known = new Set([
    ...COMMAND_WORDS,
    ...JAVASCRIPT_RUNNERS.map(({ name }) => name),
    ...npmPackages(workspace).all.flatMap(({ manifest }) => Object.keys(tableAt(manifest, "scripts"))),
    ...paths.flatMap((path) => [path, posix.basename(path), path.replace(/\.py$/, "").replaceAll("/", ".")]),
  ]);
  return [...command.matchAll(/(?<=^|\s|\.\/)\w[\w./:-]*\w/g)].flatMap(({ 0: word, index }) => {
    const match = known.has(word) ? undefined : nearest(word, known);
    return match === undefined ? [] : command.slice(0, index) + match + command.slice(index + word.length);
  });
}

export function commandMismatch(workspace: Workspace, command: string): Mismatch | undefined {
  const problem = problemWith(workspace, command);
  if (problem === undefined) return undefined;
  const guesses = respellings(workspace, command).slice(0, MAX_TRIES);
  return { problem, match: guesses.find((guess) => problemWith(workspace, guess) === undefined) ?? guesses[0] };
}
