/** The commands that a project's docs tell people to type. They are assumed to be run, so what they name is not lost. */
import { posix } from "node:path";
import { ancestorsOf, resolvePath } from "../project/paths.js";
import { stored, type Workspace } from "../project/workspace.js";

const DOCUMENT = /(\.(mdx?|markdown|rst|txt|adoc)|(^|\/)(README|CONTRIBUTING|HACKING|TESTING))$/i;
const HISTORY = /(^|\/)(change(s|log)|history|news|release)/i;
const COMMAND =
  /(?<![\w.-])(?:python[\d.]*|py\.?test|nose2|nosetests|manage\.py|coverage run|uv run|node|tsx|ts-node|bun|mocha|jest|vitest|jasmine|ava) [^\n`;|&#]+/g;
const RUNNER =
  /\b(py\.?test|nose2|nosetests|unittest|mocha|jest|vitest|jasmine|ava|bun test)\s|\bmanage\.py test\b|\s--test\s/;
const RUNS_PYTHON_FILE = /^(?:uv run (?:python[\d.]* )?|python[\d.]* )(?:-u )?([\w./-]+\.py)(?![\w.])/;

export const isCurrentDocument = (file: string): boolean => DOCUMENT.test(file) && !HISTORY.test(file);

export interface DocumentedRun {
  /** The test runner that it starts. Undefined if it runs a file as a program. */
  runner?: string;
  /** It names the file itself, and not just a folder around it. */
  namesFile: boolean;
}

/** A word of a command, as the files that it may mean. */
interface Name {
  /** The reader may have changed folder first, so the end of the file's path is enough. */
  paths: string[];
  module: string;
}

function asName(word: string): Name {
  const dotted = word.includes(".") ? [`${word.replaceAll(".", "/")}.py`] : [];
  return { paths: [posix.normalize(word), ...dotted], module: `${word}.py` };
}

function isNameOf(file: string, { paths, module }: Name): boolean {
  const startsAtName = (path: string) => file === path || file[file.length - path.length - 1] === "/";
  return file === module || paths.some((path) => file.endsWith(path) && startsAtName(path));
}

interface DocumentedCommand {
  document: string;
  runner?: string;
  operands: Name[];
  /** The Python file that it runs by path. */
  program?: Name;
  /** The folders that it gives to a runner. */
  folders: string[];
}

function readCommand(document: string, command: string): DocumentedCommand {
  const found = RUNNER.exec(command);
  const operands = command
    .slice(found ? found.index + found[0].length : 0)
    .split(/[\s"']+/)
    .filter(Boolean)
    .map((word) => word.replace(/::.*|(?<=\w)[.,:)]+$/g, ""));
  const program = RUNS_PYTHON_FILE.exec(command)?.[1];
  const bases = found ? ancestorsOf(document) : [];
  return {
    document,
    runner: found?.[1] ?? found?.[0].trim(),
    operands: operands.map(asName),
    program: program === undefined ? undefined : asName(program),
    folders: bases.flatMap((base) => operands.flatMap((word) => resolvePath(base, word) ?? [])),
  };
}

const commandsIn = stored("documented commands", (workspace, document): DocumentedCommand[] => {
  const text = workspace.read(document)?.replace(/\\\r?\n/g, " ");
  return text?.match(COMMAND)?.map((command) => readCommand(document, command)) ?? [];
});

const commandsInDocuments = stored("commands in documents", (workspace): DocumentedCommand[] => {
  const documents = workspace.files().filter(isCurrentDocument);
  return documents.flatMap((document) => commandsIn(workspace, document));
});

/** Those in the project's documents, and in the file's own comments, that name a file or a folder around it. */
export function documentedRunsOf(workspace: Workspace, file: string): DocumentedRun[] {
  const around = ancestorsOf(file).filter((folder) => folder !== ".");
  const runs: DocumentedRun[] = [];
  const commands = [...commandsIn(workspace, file), ...commandsInDocuments(workspace)];
  for (const { runner, operands, folders } of commands) {
    const namesFile = operands.some((name) => isNameOf(file, name));
    if (namesFile || folders.some((folder) => around.includes(folder))) runs.push({ runner, namesFile });
  }
  return runs;
}

/** The first document that tells people to run a Python file by a path that can mean no other. */
export function documentRunning(workspace: Workspace, file: string): string | undefined {
  const meansOnlyIt = (name: Name) =>
    isNameOf(file, name) && !workspace.files().some((other) => other !== file && isNameOf(other, name));
  const commands = [...commandsInDocuments(workspace), ...commandsIn(workspace, file)];
  return commands.find(({ program }) => program && meansOnlyIt(program))?.document;
}
