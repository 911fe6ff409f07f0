/** How commands, configuration and start-up code put a folder ahead of the standard library on `sys.path`. */
import { posix } from "node:path";
import { statementsInScope } from "../../../model/walk.js";
import { optionValues } from "../../../project/commands/index.js";
import { isInside, resolvePath } from "../../../project/paths.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonInvocations, type PythonInvocation } from "../../../project/python/invocations.js";
import { pythonLayout, type PathEntry } from "../../../project/python/layout.js";
import { pathEditsOf } from "../../../project/python/path-edits.js";
import { fileRunAsModule, programSigns } from "../../../project/python/programs.js";
import { TEST_FILE } from "../../../project/python/search-path.js";
import type { Workspace } from "../../../project/workspace.js";
import { MANAGE } from "../../../libraries/python/django/files.js";
import {
  BEFORE_APPLICATION,
  BEFORE_SETTINGS,
  BEFORE_TESTS,
  BY_DJANGO,
  namesLoadedBy,
} from "../../../libraries/python/known-imports.js";
import { SERVER_COMMANDS, SERVER_ENTRY } from "../../../libraries/python/servers.js";
import { follows } from "../../../libraries/tool.js";
import { CONFTEST } from "../../../runners/python/pytest/files.js";
import { pytestImportOf } from "../../../runners/python/pytest/module-names.js";
import { shownPytestRuns } from "../test-runs/witnesses.js";
import { absoluteNamesIn, importsIn } from "./outside-imports.js";
import { pythonFilesIn, type PathInsertion } from "./programs.js";

type Placed = [folder: string, insertion: PathInsertion];

function fromEntry({ directory, cause, source = "" }: PathEntry): Placed[] {
  const placed = (actor: string, rest: Partial<PathInsertion> = {}): Placed[] => [
    [directory, { actor, starts: [], reach: "application", ...rest }],
  ];
  if (cause === "manage") return placed(`running ${source}`, { starts: [source] });
  if (cause === "setting") return placed("the python-roots setting");
  if (cause === "environment") return placed(`PYTHONPATH in ${source}`);
  return cause === "pytest" ? placed(`pythonpath in ${source}`, { loaded: BEFORE_TESTS }) : [];
}

function fromInvocation(workspace: Workspace, { target, args, command, safePath }: PythonInvocation): Placed[] {
  const { cwd, source, env } = command;
  if (target.kind === "file") return [];
  if (target.kind === "tool") {
    if (!SERVER_COMMANDS.has(target.name)) return [];
    const loaded = new Set([...BEFORE_APPLICATION, ...namesLoadedBy([target.name])]);
    const folder = resolvePath(cwd, optionValues(args, "--chdir", "--app-dir", "--workdir")[0] ?? ".") ?? cwd;
    return [[folder, { actor: `${target.name} in ${source}`, starts: [], loaded, reach: "application" }]];
  }
  const actor = `\`python -m ${target.name}\` in ${source}`;
  const file = fileRunAsModule(workspace, target.name, cwd, env.PYTHONPATH);
  // The folder that it runs in may be the part that is not known.
  if (command.opaque && file === undefined) return [];
  const runsProject =
    file !== undefined || SERVER_COMMANDS.has(target.name) || /^(pytest|unittest|django|nose2)$/.test(target.name);
  const placed: Placed[] = [];
  if (!safePath)
    placed.push([cwd, { actor, starts: file ? [file] : [], reach: runsProject ? "application" : "program" }]);
  if (target.name === "unittest" && args[0] === "discover") {
    const [written] = [
      ...optionValues(args, "-t", "--top-level-directory"),
      ...optionValues(args, "-s", "--start-directory"),
      ...args.slice(1, 2),
    ];
    const folder = resolvePath(cwd, written ?? ".") ?? cwd;
    const starts = pythonFilesIn(workspace, folder).filter((each) => posix.basename(each).startsWith("test"));
    const loaded = namesLoadedBy(["unittest", "logging", "ast"]);
    placed.push([folder, { actor, starts, loaded, reach: "program", by: "runner" }]);
  }
  return placed;
}

function fromEdits(workspace: Workspace, file: string): Placed[] {
  const project = pythonLayout(workspace).projectOf(file);
  const edits = pathEditsOf(workspace, file, project.directory).filter(({ first }) => first);
  if (edits.length === 0 || /\bsys\.path\.(pop|remove)\b/.test(workspace.read(file) ?? "")) return [];
  const isProgram = programSigns(workspace, file).length > 0 || file === project.manageScript;
  const isSettings = project.settingsModules.some(
    ({ path }) =>
      path === file || (/settings/.test(posix.dirname(path)) && posix.dirname(path) === posix.dirname(file)),
  );
  const isTest = TEST_FILE.test(file);
  const before = isTest ? BEFORE_TESTS : isSettings ? BEFORE_SETTINGS : isProgram ? [] : BEFORE_APPLICATION;
  const isApplication = isSettings || [MANAGE, SERVER_ENTRY, CONFTEST].some((convention) => follows(convention, file));
  const atLoad = new Set(statementsInScope(pythonFacts(workspace, file).body));
  return edits
    .filter(({ statement }) => isProgram || atLoad.has(statement))
    .map(({ directory, statement }) => {
      const earlier = importsIn(workspace, file).filter(({ end }) => end <= statement.start);
      const loaded = new Set([...before, ...namesLoadedBy(earlier.flatMap(absoluteNamesIn))]);
      const reach = isApplication ? "application" : isProgram ? "program" : "presumed";
      return [directory, { actor: file, starts: [file], loaded, reach }];
    });
}

function fromPytest(workspace: Workspace): Placed[] {
  return shownPytestRuns(workspace)
    .filter(({ importMode }) => importMode === "prepend")
    .flatMap(({ files, conftests, djangoSettings }) => {
      const starts = [...conftests, ...files];
      const firstIn = new Map<string, string>();
      for (const file of starts) {
        const folder = pytestImportOf(workspace, file)?.folder;
        if (folder !== undefined && !firstIn.has(folder)) firstIn.set(folder, file);
      }
      return [...firstIn].map(([folder, file]): Placed => {
        // The conftest files of the folders above have run by then, and so has Django's set-up.
        const above = conftests.filter(
          (each) =>
            each !== file &&
            isInside(posix.dirname(each), folder) &&
            pytestImportOf(workspace, each)?.folder !== folder,
        );
        const imported = above
          .flatMap((each) => statementsInScope(pythonFacts(workspace, each).body))
          .flatMap(absoluteNamesIn);
        const django = djangoSettings === undefined ? [] : BY_DJANGO;
        const loaded = new Set([...BEFORE_TESTS, ...django, ...namesLoadedBy(imported)]);
        return [folder, { actor: `pytest, to import ${file},`, starts, loaded, reach: "program", by: "runner" }];
      });
    });
}

function insertionsByFolder(workspace: Workspace): Map<string, PathInsertion[]> {
  const layout = pythonLayout(workspace);
  const placed = [
    ...layout.projects.flatMap(({ pathEntries }) => pathEntries.flatMap(fromEntry)),
    ...layout.files.flatMap((file) => fromEdits(workspace, file)),
    ...pythonInvocations(workspace).flatMap((invocation) => fromInvocation(workspace, invocation)),
    ...fromPytest(workspace),
  ];
  const byFolder = new Map<string, PathInsertion[]>();
  for (const [folder, insertion] of placed) {
    const insertions = byFolder.get(folder) ?? [];
    byFolder.set(folder, insertions);
    insertions.push(insertion);
  }
  return byFolder;
}

export function projectInsertions(workspace: Workspace, folder: string): PathInsertion[] {
  return workspace.get(insertionsByFolder).get(folder) ?? [];
}
