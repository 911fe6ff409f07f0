/** Loading the file in the module that reads it. That changes what every importer sees, so it is never automatic. */
import type { Edit } from "../../model/finding.js";
import { contains, type Location } from "../../model/location.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { javascriptLayout } from "../../project/javascript/layout.js";
import { folderOf, isInside } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { EnvLoad } from "../../loading/environment/start-up.js";
import { bodyOf } from "./surroundings.js";

function insertion(text: string, start: number, lines: string[]): Edit[] {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  return [{ start, end: start, text: lines.map((line) => line + newline).join("") }];
}

/** `read` is the module's first. */
export function earlierLoad(workspace: Workspace, read: Location, load: EnvLoad): Edit[] | undefined {
  const { file } = read;
  const loader = load.trace.at(-1)?.file;
  if (!load.isPlain || loader === undefined) return undefined;
  const text = workspace.read(file) ?? "";
  const body = bodyOf(workspace, file);
  const lineOf = (offset: number) => text.slice(0, offset).lastIndexOf("\n") + 1;

  if (file.endsWith(".py")) {
    const statement = body.find((it) => contains(it, read.span));
    // The search for `.env` starts in the folder of the file that calls it.
    if (!statement || !isInside(folderOf(loader), file) || lineOf(statement.start) !== statement.start)
      return undefined;
    const isImported = body.some(
      (it) =>
        it.kind === "importFrom" &&
        it.end < statement.start &&
        it.names.some(({ name, alias }) => (alias ?? name) === "load_dotenv"),
    );
    const lines = [...(isImported ? [] : ["from dotenv import load_dotenv", ""]), "load_dotenv()", ""];
    // The comments above a statement stay with it.
    const comments = /(^#(?!!|.*coding).*\r?\n)*$(?![^])/m.exec(text.slice(0, statement.start))?.[0] ?? "";
    return insertion(text, statement.start - comments.length, lines);
  }

  const layout = javascriptLayout(workspace);
  if (layout.packageOf(file).directory !== layout.packageOf(loader).directory) return undefined;
  const { imports, isModule } = javascriptFacts(workspace, file);
  const code = body.filter((it) => it.kind !== "expression" || it.value.kind !== "constant");
  const start = lineOf(Math.min(...[...imports, ...code].map((it) => it.start)));
  return insertion(text, start, [isModule ? 'import "dotenv/config";' : 'require("dotenv").config();']);
}
