/** What a command may still collect when some of its words are not known, or name nothing in the project. */
import { posix } from "node:path";
import { UNKNOWN } from "../../project/commands/command.js";
import { projectCommands } from "../../project/commands/index.js";
import { isInside, resolvePath } from "../../project/paths.js";
import { filesMatching, textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { parseArguments, type OptionTable } from "../arguments.js";
import type { CommandLine } from "../run.js";
import { fnmatch } from "./names.js";

export interface RunnerOptions extends OptionTable {
  /** The options whose values bear on which files are collected, or on how they are imported. */
  choosing: readonly string[];
  /** A value of such an option that bears only on how results are shown. */
  reportingValue?: RegExp;
}

export interface PythonCommandLine extends CommandLine {
  /** If it is opaque only in where it looks: the words that may say so, with `UNKNOWN` for what is missing. */
  unknownLabels?: readonly string[];
  hasUnknownFolder?: boolean;
  /** The Python files in which the unknown labels are worked out. */
  labelSources?: readonly string[];
}

/** Signs that a script or a program works out a list of files, which may then hold any. */
const LISTS_FILES =
  /(\$\(|`)\s*(shell\s+)?(find|ls|cat|git|circleci|python|grep|wildcard|\.\/)|\*\.py|\bin \S*\*|\bxargs\b|\bfromJ(SON|son)\(|\.outputs\./;

/** The same for Python code, which may also read its list from a file. */
const COMPUTES_PATHS = /\b(i?r?glob|listdir|scandir|iterdir|walk\w*|iter_modules|open|read_text|stdin|check_output)\b/;

/** Whether one of a Python file's strings holds one of the options. */
export function spellsOption(workspace: Workspace, file: string, options: readonly string[]): boolean {
  const spelled = workspace.read(file)?.match(/(?<=["' ])(--[\w-]+|-\w)/g) ?? [];
  return spelled.some((option) => options.includes(option));
}

/** `command.args` has its unknown words in their places. One that is only the value of an option hides nothing. */
export function withUnknownWords<Line extends PythonCommandLine>(command: Line, table: RunnerOptions): Line {
  const isUnknown = (word: string) => word.includes(UNKNOWN);
  const parsed = parseArguments(command.args, table);
  const isUnreadable = (word: string) => /^-[^=]*$/.test(word) && isUnknown(word) && !/^-[nkmvj]/.test(word);
  const chooses = (word: string, at: number) =>
    isUnknown(word) && table.choosing.includes(command.args[at - 1] ?? "") && !table.reportingValue?.test(word);
  const labels = [...parsed.positional, ...parsed.doubtful].filter(isUnknown);
  const args = command.args.filter((word, at, all) => !labels.includes(word) || isValue(all[at - 1], table));
  if (command.args.some((word, at) => isUnreadable(word) || chooses(word, at)))
    return { ...command, args, opaque: true };
  const unknownLabels = command.hasUnknownFolder ? [UNKNOWN, ...parsed.positional] : labels;
  return unknownLabels.length > 0 ? { ...command, args, opaque: true, unknownLabels } : { ...command, opaque: false };
}

function isValue(previous: string | undefined, { valued }: OptionTable): boolean {
  return valued.some((entry) => entry.split(" ").includes(previous ?? ""));
}

/** The last parts of the paths and dotted names that scripts and workflows spell, and so may pass on in a variable. */
function spelledNames(workspace: Workspace): Set<string> {
  const sources = new Set([
    ...projectCommands(workspace).map(({ source }) => source),
    ...filesMatching(workspace, /^\.github\/.*\.(ya?ml|json)$/),
  ]);
  return new Set([...sources].flatMap((file) => workspace.read(file)?.match(/[\w-]+(?=\.py\b)|(?<=\w\.)\w+/g) ?? []));
}

/** Whether a file may be at or below what a label stands for. One that starts in no folder of the project may lead anywhere. */
export function mayHold(workspace: Workspace, command: PythonCommandLine, label: string, file: string): boolean {
  const path = label.replace(/::.*/s, "");
  const parts = path.includes("/") || path.endsWith(".py") ? path.split("/") : path.split(".");
  const known = parts.slice(0, -1).filter(
    (_, at, all) =>
      !all
        .slice(0, at + 1)
        .join()
        .includes(UNKNOWN),
  );
  const folder = known.length > 0 && !command.hasUnknownFolder ? resolvePath(command.cwd, known.join("/")) : undefined;
  if (folder === undefined || !workspace.isDirectory(folder)) return true;
  // A container may start the command in another folder.
  if (`/${file}`.includes(`/${parts.join("/")}`)) return true;
  const rest = parts[known.length] ?? "";
  const [entry = ""] = isInside(folder, file) ? posix.relative(`/${folder}`, `/${file}`).split("/") : [];
  return entry !== "" && [entry, posix.basename(entry, ".py")].some(fnmatch(rest));
}

/** Whether a label may stand for this very module, which a runner then loads whatever its name. */
export function mayName(workspace: Workspace, command: PythonCommandLine, label: string, file: string): boolean {
  if (!mayHold(workspace, command, label, file)) return false;
  const stem = posix.basename(file.replace(/(\/__init__)?\.py$/, ""));
  const last = posix.basename(label.replace(/::.*/s, ""));
  const parts = last.endsWith(".py") ? [last.slice(0, -".py".length)] : last.split(".");
  const isBlank = (part: string) => part === UNKNOWN && !last.endsWith(".py");
  if (parts.some((part) => !isBlank(part) && fnmatch(part)(stem))) return true;
  if (!parts.some(isBlank)) return false;
  const mayCompute = (source: string) =>
    textMatches(workspace, source, COMPUTES_PATHS) || workspace.read(source)?.split(/\W+/).includes(stem) === true;
  return (
    command.unknownLabels === undefined ||
    command.labelSources?.some(mayCompute) === true ||
    textMatches(workspace, command.source, LISTS_FILES) ||
    workspace.get(spelledNames).has(stem)
  );
}
