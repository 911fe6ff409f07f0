/** The standard library's runner, whose loader Django's runner uses too. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { resolvePath } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments } from "../arguments.js";
import {
  COLLECTED,
  POSSIBLE,
  type CommandLine,
  mayLeadTo,
  outside,
  reachDespite,
  type Obstacle,
  type Reach,
} from "../run.js";
import { findLabel } from "./labels.js";
import { fnmatch, initOf, isModuleName, reachOfWalk, wrongName } from "./names.js";
import { describeStart, prefixRule, type Conventions, type PythonRun } from "./run.js";
import { mayHold, mayName, type PythonCommandLine, type RunnerOptions } from "./vague-labels.js";

export const DEFAULT_PATTERN = "test*.py";

const CONVENTIONS: Conventions = { caseMethods: prefixRule("test"), obeysLoadTests: true };

export const UNITTEST_OPTIONS: RunnerOptions = {
  valued: [
    ...["-s --start-directory", "-p --pattern", "-t --top-level-directory", "-k", "--durations"],
    // xmlrunner adds these to the same command line.
    ...["-o --output", "--output-file", "--outsuffix"],
  ],
  flags: ["--verbose", "--quiet", "--locals", "--failfast", "--catch", "--buffer"],
  choosing: ["-p", "--pattern", "-s", "--start-directory", "-t", "--top-level-directory"],
};

/** Who uses unittest's loader. */
export type Loader = Pick<PythonRun, "runner" | "title" | "command" | "widen">;

export interface Search {
  start: string;
  /** For messages: where the search starts, and why there. */
  startSetting: string;
  pattern: string;
  /** Where the pattern comes from, unless it is the default. */
  patternSource?: string;
  /** The start's own `__init__.py` is loaded, unless the start is also the top-level folder. */
  loadsStart: boolean;
}

/** The search of a command that names no start. */
export function searchFrom(command: CommandLine, pattern: string, patternSource?: string): Search {
  return { start: command.cwd, startSetting: describeStart(command, []), pattern, patternSource, loadsStart: true };
}

/** `TestLoader.discover` */
export function searchRun(workspace: Workspace, loader: Loader, search: Search): PythonRun {
  const { start, pattern, patternSource } = search;
  const matches = fnmatch(pattern);
  const accepts = (file: string) => isModuleName(file) && matches(posix.basename(file));
  const setting = `\`${pattern}\` (${patternSource ?? "the default pattern"})`;

  const nameObstacle = (file: string) => {
    const isPackage = posix.basename(file) === "__init__.py" && (search.loadsStart || file !== initOf(start));
    const broken = matches(posix.basename(file)) ? `${setting} and are valid module names` : setting;
    return isPackage ? undefined : wrongName(workspace, file, { setting: broken, patterns: [pattern], accepts });
  };
  const walk = { starts: [start], startSetting: search.startSetting, nameObstacle };
  const reaches = new Map<string, Reach>();
  const reach = (file: string) => remember(reaches, file, () => reachOfWalk(workspace, walk, file));
  return { ...loader, starts: [start], pattern, reach, conventions: () => CONVENTIONS };
}

/** `TestLoader.loadTestsFromModule` */
export function moduleRun(loader: Loader, module: string, setting: string): PythonRun {
  const reach = (file: string) => (file === module ? COLLECTED : outside(setting));
  return { ...loader, starts: [module], reach, conventions: () => CONVENTIONS };
}

/** A run of unittest's loader that may load the files for which `mayLoad` holds. */
export function uncertainRun(loader: Loader, mayLoad = (file: string) => mayLeadTo(loader.command, file)): PythonRun {
  const setting = describeStart(loader.command, []);
  const reach = (file: string) => (mayLoad(file) ? POSSIBLE : outside(setting));
  return { ...loader, widen: undefined, starts: [loader.command.cwd], reach, conventions: () => CONVENTIONS };
}

/** What stops a search wherever it starts: the file's name, or a plain folder in the middle of a package. */
function obstaclesAnywhere(workspace: Workspace, reach: Reach): Obstacle[] {
  const isInPackage = (init: string) => workspace.isFile(initOf(posix.dirname(posix.dirname(init))));
  return (reach.kind === "missed" ? reach.obstacles : []).filter(
    (it) => it.cause === "fileName" || (it.cause === "missingInit" && it.create.every(isInPackage)),
  );
}

/** A run whose labels are not known, or are not in the project. `search` is what it would do with none. */
export function vagueRun(workspace: Workspace, loader: Loader, labels: readonly string[], search: Search): PythonRun {
  return vagueRunOf(workspace, searchRun(workspace, loader, search), labels, search.startSetting);
}

/** The same for any runner that walks folders as unittest does. `whole` is its run without labels. */
export function vagueRunOf(
  workspace: Workspace,
  whole: PythonRun,
  labels: readonly string[],
  startSetting: string,
): PythonRun {
  const { runner, title, conventions } = whole;
  const command: PythonCommandLine = whole.command;
  const open = { ...uncertainRun({ runner, title, command }), conventions };
  const reach = (file: string): Reach => {
    if (!mayLeadTo(command, file)) return open.reach(file);
    const names = (path: string) => labels.some((label) => mayName(workspace, command, label, path));
    const obstacles = obstaclesAnywhere(workspace, whole.reach(file));
    const closed = obstacles.flatMap((it) => (it.cause === "missingInit" ? it.create : []));
    if (names(file) || closed.some(names)) return POSSIBLE;
    if (obstacles.length > 0) return reachDespite(obstacles);
    const isElsewhere = !command.opaque && !labels.some((label) => mayHold(workspace, command, label, file));
    return isElsewhere ? outside(startSetting) : POSSIBLE;
  };
  // A label that is not there may be stale, and the whole command with it.
  return { ...open, reach, onlyExcuses: !command.opaque || command.hasUnknownFolder };
}

export function unittestLoader(command: CommandLine): Loader {
  return { runner: "unittest", title: "unittest", command };
}

/** `python -m unittest` */
export function unittestRuns(workspace: Workspace, command: PythonCommandLine): PythonRun[] {
  const loader = unittestLoader(command);
  const options = parseArguments(command.args, UNITTEST_OPTIONS);
  const [first, ...rest] = options.positional;
  const vague = (labels: readonly string[], pattern = DEFAULT_PATTERN) => ({
    ...vagueRun(workspace, loader, labels, searchFrom(command, pattern)),
    onlyExcuses: true,
  });
  if (command.opaque) {
    const { unknownLabels } = command;
    if (!unknownLabels || (first === "discover" && rest.length > 0)) return [uncertainRun(loader)];
    return [vague([...unknownLabels, ...options.positional], options.last("-p"))];
  }

  if (first !== undefined && first !== "discover") {
    const widen = () => unittestRuns(workspace, { ...command, args: [] });
    return options.positional.map((label) => {
      const found = findLabel(workspace, command.cwd, label);
      const module = found && (found.file ?? initOf(found.path));
      const setting = describeStart(command, options.positional);
      return module === undefined ? vague([label]) : moduleRun({ ...loader, widen }, module, setting);
    });
  }

  const label = rest[0] ?? options.last("-s");
  const pattern = rest[1] ?? options.last("-p");
  const top = rest[2] ?? options.last("-t");
  const start = findLabel(workspace, command.cwd, label ?? ".");
  if (!start || (start.isDotted && !start.file)) return [vague([label ?? "."], pattern)];
  const search: Search = {
    start: start.isPackage ? start.path : posix.dirname(start.path),
    startSetting: describeStart(command, label === undefined ? [] : [label]),
    pattern: pattern ?? DEFAULT_PATTERN,
    patternSource: pattern && `the pattern in ${command.source}`,
    loadsStart: start.isDotted || (top !== undefined && resolvePath(command.cwd, top) !== start.path),
  };
  return [searchRun(workspace, loader, search)];
}
