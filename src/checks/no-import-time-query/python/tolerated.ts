/** Uses of a library other than Django that harm nobody, or that their author has provided for. */
import type { DatabaseUse } from "../../../model/effects.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { AIRFLOW } from "../../../libraries/python/airflow.js";
import { MONGODB } from "../../../libraries/python/pymongo.js";
import { REDIS } from "../../../libraries/python/redis/index.js";
import { ensuresSchema } from "../../../libraries/sql.js";
import { hasFallback } from "../../../loading/python/fallbacks.js";
import { isInTestFolder } from "../../../loading/python/names.js";
import { FAKE_SERVER, pathMeansDatabase, testsHaveServer } from "../../../loading/python/test-execution/intent.js";
import { lastCallOf } from "../uses.js";

export function isTolerated(workspace: Workspace, file: string, use: DatabaseUse): boolean {
  const { kind, library, conditional, trace } = use;
  if (isInTestFolder(file) && (kind === "connection" || library === AIRFLOW || pathMeansDatabase(file))) return true;
  if (library !== MONGODB && library !== REDIS) return false;
  // It chooses between the server and a fake.
  if (conditional && trace.some((step) => textMatches(workspace, step.file, FAKE_SERVER))) return true;
  // It looks for a cache that may be absent.
  if (kind === "connection" && library === REDIS && hasFallback(workspace, use)) return true;
  const project = pythonLayout(workspace).projectOf(file);
  const isStartUp = kind === "connection" || ensuresSchema(lastCallOf(workspace, use));
  return isStartUp && !project.usesDjango && testsHaveServer(workspace, project);
}
