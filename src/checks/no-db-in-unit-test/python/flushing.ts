/** A test that commits is cleaned up by emptying every table. This tells what would be lost. */
import { pythonLayout } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { perWorkspace } from "../../../project/workspace.js";
import { MIGRATIONS } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import type { Suite } from "../../../loading/python/test-execution/suite.js";
import { runsLoading } from "../../../loading/python/test-runs/runs.js";

export type Loss = "nothing" | "sharedRows" | "realData";

const INSERTS_ROWS = /\bRun(Python|SQL)\b/;
const INSERTION = /create\(|\.save\(|loaddata|\bINSERT\b|\bimport \w*(seed|load|create|populate)/i;
const PREPARES_DATABASE = /def (setup_databases|django_db_setup)\(/;
const KEEPS_TEST_DATABASE = /\.setup_databases\(|def django_db_setup\([^)]*\bdjango_db_setup\b/;

const projectLoss = perWorkspace((workspace): Loss => {
  const { files } = pythonLayout(workspace);
  const has = (pattern: RegExp) => (file: string) => textMatches(workspace, file, pattern);
  const hooks = files.filter(has(PREPARES_DATABASE));
  if (!hooks.every(has(KEEPS_TEST_DATABASE))) return "realData";
  const migrations = files.filter((file) => follows(MIGRATIONS, file));
  return hooks.length > 0 || migrations.filter(has(INSERTS_ROWS)).some(has(INSERTION)) ? "sharedRows" : "nothing";
});

export function lossByFlushing({ interpreter: { workspace }, module, pytest }: Suite): Loss {
  const runners = runsLoading(workspace, module.path).map(({ runner }) => runner);
  // Any other runner makes no test database.
  const isSwapped = runners.every((runner) => runner === "django" || (runner === "pytest" && pytest?.blocksDatabase));
  if (!isSwapped || /\bunittest\.main\(|^\s+main\(/m.test(workspace.read(module.path) ?? "")) return "realData";
  const loss = projectLoss(workspace);
  return loss === "nothing" && runners.length === 0 ? "sharedRows" : loss;
}
