/** The folders that a project's docs tell people to put on `PYTHONPATH`, which comes before the standard library. */
import { posix } from "node:path";
import { resolvePath } from "../../../project/paths.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { isCurrentDocument } from "../../documented-runs.js";
import type { PathInsertion } from "./programs.js";

/** At the start of a line, since prose may as well warn against it. */
const ASSIGNMENT = /^[ \t]*(?:\$ )?(export )?PYTHONPATH=(\S+)/gm;
const CURRENT_FOLDER = /^(\$PWD|\$\{PWD\}|\$\(pwd\)|`pwd`)\//;

interface DocumentedEntry {
  document: string;
  /** As written, without quotes. */
  path: string;
  isExported: boolean;
}

const entriesIn = stored("documented PYTHONPATH", (workspace, document): DocumentedEntry[] => {
  const text = workspace.read(document) ?? "";
  return [...text.matchAll(ASSIGNMENT)].flatMap(({ 1: exported, 2: value = "", index }) => {
    // After a change of folder, a relative path may start anywhere.
    const hasMoved = /^[ \t]*(\$ )?(cd|pushd) /m.test(text.slice(0, index));
    return value
      .replace(/["']/g, "")
      .split(":")
      .map((path) => path.replace(CURRENT_FOLDER, ""))
      .filter((path) => path !== "" && (!hasMoved || /^[$~/]/.test(path)))
      .map((path) => ({ document, path, isExported: exported !== undefined }));
  });
});

const entriesInDocuments = stored("PYTHONPATH in documents", (workspace): DocumentedEntry[] =>
  workspace
    .files()
    .filter(isCurrentDocument)
    .flatMap((document) => entriesIn(workspace, document)),
);

const lettersOf = (name: string) => name.toLowerCase().replace(/[^a-z\d]/g, "");

const projectTitles = stored("titles of top documents", (workspace): string[] =>
  workspace
    .files()
    .filter((file) => /^[^/]+\.md$/.test(file))
    .map((document) => lettersOf(/^# (.*)/.exec(workspace.read(document) ?? "")?.[1] ?? ""))
    .filter(Boolean),
);

function folderOf(workspace: Workspace, { document, path }: DocumentedEntry): string | undefined {
  if (!/^[$~/]/.test(path)) return resolvePath(posix.dirname(document), path);
  // A path from elsewhere is the project's only if it leads through a folder of the project's name.
  const titles = projectTitles(workspace);
  const parts = path.split("/");
  const checkout = parts.findIndex((part) => titles.includes(lettersOf(part)));
  return checkout < 0 ? undefined : resolvePath(".", parts.slice(checkout + 1).join("/") || ".");
}

/** An export holds for every program that the reader starts afterwards. */
export function documentedInsertions(workspace: Workspace, folder: string): PathInsertion[] {
  return entriesInDocuments(workspace)
    .filter((entry) => folderOf(workspace, entry) === folder)
    .map(({ document, isExported }) => ({
      actor: `PYTHONPATH in ${document}`,
      starts: [],
      reach: isExported ? "application" : "program",
    }));
}
