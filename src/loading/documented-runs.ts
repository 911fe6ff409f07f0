/** The commands that a project's docs tell people to type. They are assumed to be run, so what they name is not lost. */
import { posix } from "node:path";
import { ancestorsOf, resolvePath } from "../project/paths.js";
import type { Workspace } from "../project/workspace.js";

const DOCUMENT = /(\.(mdx?|markdown|rst|txt|adoc)|(^|\/)(README|CONTRIBUTING|HACKING|TESTING))$/i;
const HISTORY = /(^|\/)(change(s|log)|history|news|release)/i;
const COMMAND =
  /(?<![\w.-])(?:python[\d.]*|py\.?test|nose2|nosetests|manage\.py|coverage run|uv run|node|tsx|ts-node|bun|mocha|jest|vitest|jasmine|ava) [^\n`;|&#]+/g;
const RUNNER =
  /\b(py\.?test|nose2|nosetests|unittest|mocha|jest|vitest|jasmine|ava|bun test)\s|\bmanage\.py test\b|\s--test\s/;

export interface DocumentedRun {
  /** The test runner that it starts. Undefined if it runs a file as a program. */
  runner?: string;
  /** It names the file itself, and not just a folder around it. */
  namesFile: boolean;
}

function commandsIn(workspace: Workspace, document: string): string[] {
  return (
    workspace
      .read(document)
      ?.replace(/\\\r?\n/g, " ")
      .match(COMMAND) ?? []
  );
}

function findDocuments(workspace: Workspace): string[] {
  return workspace.files().filter((file) => DOCUMENT.test(file) && !HISTORY.test(file));
}

/** The reader may have changed folder first, so the end of the file's path is enough. */
function isNameOf(file: string, word: string): boolean {
  const spellings = [posix.normalize(word), ...(word.includes(".") ? [`${word.replaceAll(".", "/")}.py`] : [])];
  return spellings.some((path) => `/${file}`.endsWith(`/${path}`)) || file === `${word}.py`;
}

/** Those in the project's documents, and in the file's own comments, that name a file or a folder around it. */
export function documentedRunsOf(workspace: Workspace, file: string): DocumentedRun[] {
  const folders = ancestorsOf(file).filter((folder) => folder !== ".");
  return [file, ...workspace.get(findDocuments)].flatMap((document) =>
    workspace.summary(commandsIn, document).flatMap((command) => {
      const namesFolder = (word: string) =>
        ancestorsOf(document).some((base) => folders.includes(resolvePath(base, word) ?? ""));
      const found = RUNNER.exec(command);
      const runner = found?.[1] ?? found?.[0].trim();
      const operands = command
        .slice(found ? found.index + found[0].length : 0)
        .split(/[\s"']+/)
        .filter(Boolean)
        .map((word) => word.replace(/::.*|(?<=\w)[.,:)]+$/g, ""));
      const namesFile = operands.some((word) => isNameOf(file, word));
      return namesFile || (runner !== undefined && operands.some(namesFolder)) ? { runner, namesFile } : [];
    }),
  );
}

const RUNS_PYTHON_FILE = /^(?:uv run (?:python[\d.]* )?|python[\d.]* )(?:-u )?([\w./-]+\.py)(?![\w.])/;

/** The first document that tells people to run a Python file by a path that can mean no other. */
export function documentRunning(workspace: Workspace, file: string): string | undefined {
  const meansOnlyIt = (word: string) =>
    isNameOf(file, word) && !workspace.files().some((other) => other !== file && isNameOf(other, word));
  return [...workspace.get(findDocuments), file].find((document) =>
    workspace.summary(commandsIn, document).some((command) => {
      const word = RUNS_PYTHON_FILE.exec(command)?.[1];
      return word !== undefined && meansOnlyIt(word);
    }),
  );
}
