/** The ways in which a folder comes to be ahead of the standard library on `sys.path`. */
import { posix } from "node:path";
import { statementsInScope } from "../../model/walk.js";
import { optionValues } from "../../project/commands/index.js";
import { resolvePath } from "../../project/paths.js";
import { pythonFacts } from "../../project/python/facts.js";
import { filesImportingWord, importersOf } from "../../project/python/importers.js";
import { pythonInvocations, type PythonInvocation } from "../../project/python/invocations.js";
import { pythonLayout, type PathEntry } from "../../project/python/layout.js";
import { pathEditsOf } from "../../project/python/path-edits.js";
import { fileRunAsModule, isBelowPackage, scriptEvidence } from "../../project/python/scripts.js";
import type { Workspace } from "../../project/workspace.js";
import { pytestRuns } from "../../runners/pytest/runs.js";
import { BEFORE_APPLICATION, BEFORE_SETTINGS, BEFORE_TESTS, namesLoadedBy } from "./known-imports.js";
import { absoluteNamesIn, importsIn } from "./outside-imports.js";
import { pytestImportOf } from "./pytest-names.js";

export interface Exposure {
  /** Who puts the folder there: the subject of "… puts this folder first on sys.path". */
  actor: string;
  /** The project's files that run first. */
  starts: string[];
  /** Names that are in `sys.modules` by then, and so are never searched for again. */
  loaded?: ReadonlySet<string>;
  /**
   * `application`: it holds for a whole application, which may import anything. `program`: it holds for a script or for
   * tests. `presumed`: nothing says outright that the code runs, so only an import of the name counts.
   */
  reach: "application" | "program" | "presumed";
}

type Placed = [folder: string, exposure: Exposure];

/** Tools that import the application from the current folder. */
const SERVERS = new Set(["gunicorn", "uvicorn", "daphne", "hypercorn", "granian", "celery", "flask"]);

function fromEntry({ directory, cause, source = "" }: PathEntry): Placed[] {
  const placed = (actor: string, rest: Partial<Exposure> = {}): Placed[] => [
    [directory, { actor, starts: [], reach: "application", ...rest }],
  ];
  if (cause === "manage") return placed(`running ${source}`, { starts: [source] });
  if (cause === "setting") return placed("settings.hermetic.pythonRoots");
  if (cause === "environment") return placed(`PYTHONPATH in ${source}`);
  return cause === "pytest" ? placed(`pythonpath in ${source}`, { loaded: BEFORE_TESTS }) : [];
}

function fromInvocation(workspace: Workspace, { target, args, command, safePath }: PythonInvocation): Placed[] {
  const { cwd, source, env } = command;
  if (target.kind === "script" || (command.opaque && args.length === 0)) return [];
  if (target.kind === "tool") {
    if (!SERVERS.has(target.name)) return [];
    const loaded = new Set([...BEFORE_APPLICATION, ...namesLoadedBy([target.name])]);
    const folder = resolvePath(cwd, optionValues(args, "--chdir", "--app-dir", "--workdir")[0] ?? ".") ?? cwd;
    return [[folder, { actor: `${target.name} in ${source}`, starts: [], loaded, reach: "application" }]];
  }
  const actor = `\`python -m ${target.name}\` in ${source}`;
  const file = fileRunAsModule(workspace, target.name, cwd, env.PYTHONPATH);
  const runsProject =
    file !== undefined || SERVERS.has(target.name) || /^(pytest|unittest|django|nose2)$/.test(target.name);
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
    placed.push([folder, { actor, starts, loaded: namesLoadedBy(["unittest", "logging", "ast"]), reach: "program" }]);
  }
  return placed;
}

function fromEdits(workspace: Workspace, file: string): Placed[] {
  const project = pythonLayout(workspace).projectOf(file);
  const edits = pathEditsOf(workspace, file, project.directory).filter(({ first }) => first);
  if (edits.length === 0 || /\bsys\.path\.(pop|remove)\b/.test(workspace.read(file) ?? "")) return [];
  const isScript = scriptEvidence(workspace, file).length > 0 || file === project.manageScript;
  const isSettings = project.settingsModules.some(
    ({ path }) =>
      path === file || (/settings/.test(posix.dirname(path)) && posix.dirname(path) === posix.dirname(file)),
  );
  const isTest = /(^|\/)(conftest|test_\w*)\.py$/.test(file);
  const before = isTest ? BEFORE_TESTS : isSettings ? BEFORE_SETTINGS : isScript ? [] : BEFORE_APPLICATION;
  const isApplication = isSettings || /(^|\/)(manage|[aw]sgi|conftest)\.py$/.test(file);
  const atLoad = new Set(statementsInScope(pythonFacts(workspace, file).body));
  return edits
    .filter(({ statement }) => isScript || atLoad.has(statement))
    .map(({ directory, statement }) => {
      const earlier = importsIn(workspace, file).filter(({ end }) => end <= statement.start);
      const loaded = new Set([...before, ...namesLoadedBy(earlier.flatMap(absoluteNamesIn))]);
      const reach = isApplication ? "application" : isScript ? "program" : "presumed";
      return [directory, { actor: file, starts: [file], loaded, reach }];
    });
}

function fromPytest(workspace: Workspace): Placed[] {
  const layout = pythonLayout(workspace);
  return pytestRuns(workspace)
    .filter(({ importMode }) => importMode === "prepend")
    .flatMap(({ files, conftests }) => {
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
            `${folder}/`.startsWith(posix.dirname(each).replace(/^\.$/, "")) &&
            pytestImportOf(workspace, each)?.folder !== folder,
        );
        const imported = above
          .flatMap((each) => statementsInScope(pythonFacts(workspace, each).body))
          .flatMap(absoluteNamesIn);
        const django = layout.projectOf(file).dependencies.has("pytest-django") ? ["django.db"] : [];
        const loaded = new Set([...BEFORE_TESTS, ...namesLoadedBy([...imported, ...django])]);
        return [folder, { actor: `pytest, to import ${file},`, starts, loaded, reach: "program" }];
      });
    });
}

function exposuresByFolder(workspace: Workspace): Map<string, Exposure[]> {
  const layout = pythonLayout(workspace);
  const placed = [
    ...layout.projects.flatMap(({ pathEntries }) => pathEntries.flatMap(fromEntry)),
    ...layout.files.flatMap((file) => fromEdits(workspace, file)),
    ...pythonInvocations(workspace).flatMap((invocation) => fromInvocation(workspace, invocation)),
    ...fromPytest(workspace),
  ];
  const byFolder = new Map<string, Exposure[]>();
  for (const [folder, exposure] of placed) byFolder.set(folder, [...(byFolder.get(folder) ?? []), exposure]);
  return byFolder;
}

function pythonFilesIn(workspace: Workspace, folder: string): string[] {
  const own = workspace.get(fileSet);
  return [...workspace.entries(folder).keys()].map((name) => posix.join(folder, name)).filter((file) => own.has(file));
}

const fileSet = (workspace: Workspace) => new Set(pythonLayout(workspace).files);

/** A folder with no `__init__.py` that is imported, or loaded by Django, under its own name. */
function isNamespacePackage(workspace: Workspace, folder: string): boolean {
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(posix.join(folder, "_"));
  if (folder === project.directory) return false;
  if (project.usesDjango && ["models.py", "apps.py"].some((name) => workspace.entries(folder).has(name))) return true;
  const name = posix.basename(folder);
  return filesImportingWord(workspace, name).some((file) =>
    importsIn(workspace, file).some((each) =>
      absoluteNamesIn(each).some((dotted) => dotted.split(".").slice(0, -1).includes(name)),
    ),
  );
}

/** A file with no sign of being a script, that makes sense only with its folder on the path. */
function isPresumedStart(workspace: Workspace, file: string): boolean {
  const folder = posix.dirname(file);
  const project = pythonLayout(workspace).projectOf(file);
  if (workspace.entries(folder).has("__init__.py") || /(^|\/)(conftest|test_\w*|\w*_test)\.py$/.test(file))
    return false;
  if (importsIn(workspace, file).some((each) => each.kind === "importFrom" && each.level > 0)) return false;
  if (folder === project.directory) return true;
  if (project.usesDjango || isBelowPackage(workspace, file) || importersOf(workspace, file).length > 0) return false;
  return pythonFacts(workspace, file).body.some(({ kind }) => ["expression", "for", "while", "with"].includes(kind));
}

function fromScripts(workspace: Workspace, folder: string): Exposure[] {
  const isNamespace = isNamespacePackage(workspace, folder);
  return pythonFilesIn(workspace, folder).flatMap((file): Exposure[] => {
    const evidence = scriptEvidence(workspace, file);
    const byPath = evidence.find(({ runAs, kind }) => runAs === "path" && (kind !== "mainGuard" || !isNamespace));
    const actor = byPath?.source ? `running ${file} from ${byPath.source}` : `running ${file}`;
    if (byPath) return [{ actor, starts: [file], reach: "program" }];
    const isPresumed = evidence.length === 0 && !isNamespace && isPresumedStart(workspace, file);
    return isPresumed ? [{ actor, starts: [file], reach: "presumed" }] : [];
  });
}

export function exposuresOf(workspace: Workspace, folder: string): Exposure[] {
  return [...(workspace.get(exposuresByFolder).get(folder) ?? []), ...fromScripts(workspace, folder)];
}
