/** The cheap signs that a file of the tests may destroy data, by itself or through a function that it imports. */
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";

const CALLS_A_HELPER =
  /\b(reset|clear|clean|drop|truncate|wipe|purge|flush|recreate|init|setup|set_up|empty|delete_?all|remove_?all|seed)(?!AllMocks|Mocks?\b|Timeout|Interval|Modules)\w*(?=\()/gi;

const DESTROYS_BY_SQL = /\b(TRUNCATE|DROP (TABLE|SCHEMA)|DELETE FROM)\b|["'`](truncate|drop table|delete from) /;

export function mayDestroy(
  workspace: Workspace,
  file: string,
  signs: RegExp,
  importedByIt: () => Iterable<string>,
): boolean {
  const text = workspace.read(file) ?? "";
  if (signs.test(text) || DESTROYS_BY_SQL.test(text)) return true;
  const helpers = [...new Set(text.match(CALLS_A_HELPER))].map(
    (name) => new RegExp(`(def|function|const|async) ${name}\\b|exports\\b.*\\b${name}\\b`),
  );
  const destroys = (other: string) =>
    (textMatches(workspace, other, signs) || textMatches(workspace, other, DESTROYS_BY_SQL)) &&
    helpers.some((definition) => definition.test(workspace.read(other) ?? ""));
  return helpers.length > 0 && [...importedByIt()].some(destroys);
}
