/** Tables that an application makes as `flask db` loads it, ahead of the migrations that are there to make them. */
import { posix } from "node:path";
import type { DatabaseUse } from "../../../model/effects.js";
import { isInside } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { filesMatching, textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { FLASK_MIGRATE } from "../../../libraries/python/alembic.js";
import { lastCallOf } from "../uses.js";

/** Flask finds the file by itself, or nothing else gives an application the `db` command. */
function isLoadedBy(workspace: Workspace, folder: string, file: string, { trace }: DatabaseUse): boolean {
  const attaches = (each: string) => textMatches(workspace, each, FLASK_MIGRATE.attached);
  const found = FLASK_MIGRATE.applications
    .map((name) => posix.join(folder, "..", name))
    .find((path) => workspace.isFile(path));
  if (file === found) return trace.some((step) => attaches(step.file));
  return (
    textMatches(workspace, file, FLASK_MIGRATE.attachedAtTop) &&
    !filesMatching(workspace, /\.py$/).some((each) => each !== file && attaches(each))
  );
}

/** With no revision yet, the first comes out empty. A revision that looks before it makes a table copes. */
function needsEmptyDatabase(workspace: Workspace, folder: string): boolean {
  const revisions = filesMatching(workspace, /\/versions\/.*\.py$/).filter((each) => isInside(folder, each));
  const anyHolds = (pattern: RegExp) => revisions.some((each) => textMatches(workspace, each, pattern));
  return revisions.length === 0 || (anyHolds(FLASK_MIGRATE.makesTable) && !anyHolds(FLASK_MIGRATE.looksFirst));
}

export function forestallsMigrations(workspace: Workspace, file: string, use: DatabaseUse): boolean {
  if (use.conditional || !/\.create_all\(\s*(app\s*=\s*\w+\s*)?\)$/.test(lastCallOf(workspace, use))) return false;
  const projectOf = (path: string) => pythonLayout(workspace).projectOf(path).directory;
  return filesMatching(workspace, /\/env\.py$/)
    .filter((each) => textMatches(workspace, each, FLASK_MIGRATE.environment) && projectOf(each) === projectOf(file))
    .map((each) => posix.dirname(each))
    .some((folder) => isLoadedBy(workspace, folder, file, use) && needsEmptyDatabase(workspace, folder));
}
