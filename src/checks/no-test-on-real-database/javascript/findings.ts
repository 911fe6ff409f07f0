import type { Finding } from "../../../model/finding.js";
import { fileLoadedBy, likelySpecifiers } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { pathFrom } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { isDatabaseLibrary } from "../../../libraries/javascript/database-packages.js";
import { stringAt } from "../../../project/config-files.js";
import { filesLoading } from "../../../loading/bystanders.js";
import { isNamedAsTestCode } from "../../../loading/javascript/names.js";
import { javascriptWipes } from "../../../loading/javascript/test-process/wipes.js";
import { javascriptRunsCollecting, javascriptTestRuns } from "../../../loading/javascript/test-runs/runs.js";
import { mayDestroy } from "../evidence.js";
import { findingsIn, type WipeMessage } from "../findings.js";

const SIGNS =
  /\b(drop(Database|Collection|Table\w*|AllTables|Schema)|(refresh|clear)Database|flush(all|db|All|Db)|migrate\.rollback|deleteFrom|deleteAll|force-reset|migrate reset)\b|\.(deleteMany|remove|delete)\(\s*\{\s*(where:\s*\{\s*\},?\s*)?\}|\.(deleteMany|truncate|drop|del)\(\)|\.truncate\(\{|\bsync\(\s*\{\s*force|\.destroy\(\s*\{\s*(where:\s*\{\s*\}|truncate|cascade|force)|synchronize\(true|([rR]epo\w*|Repository\(\w+\)|manager)\.clear\(|\b(db|tx)\.delete\([\w.]+\)(?!\s*\.where)|\)\s*\.delete\(\)|drizzle-seed|(unlink|rm)(Sync)?\(.*(\.db|\.sqlite|DB_|db[A-Z])/;
const SET_UP = /setup|teardown|jest|vitest|mocha/i;
/** An option of the application's or the test's data source does it as the source starts. */
const STARTS_TYPEORM = /\.initialize\(\)/;

function testsUsing(workspace: Workspace, file: string): string[] {
  const isTest = (other: string) => javascriptRunsCollecting(workspace, other).length > 0;
  const hasTests = /\b(describe|it|test|suite)[.(]/.test(workspace.read(file) ?? "");
  if (hasTests && isTest(file)) return [file];
  const loading = filesLoading(workspace, file);
  const served = javascriptTestRuns(workspace).filter(
    ({ setupFiles, globalSetup, runner, files }) =>
      [...setupFiles, ...globalSetup].some((setup) => loading.has(setup)) || (runner === "mocha" && files.has(file)),
  );
  const tests = [...[...loading].filter(isTest), ...served.flatMap(({ files }) => [...files].sort())];
  return [...new Set(tests)].filter((test) => test !== file);
}

export function findJavaScriptWipes(workspace: Workspace, file: string): Finding<WipeMessage>[] {
  if (!isNamedAsTestCode(file) && !SET_UP.test(file)) return [];
  const imported = () =>
    likelySpecifiers(workspace, file).flatMap(
      (specifier) => fileLoadedBy(workspace, { file, specifier, how: "import" }) ?? [],
    );
  if (!STARTS_TYPEORM.test(workspace.read(file) ?? "") && !mayDestroy(workspace, file, SIGNS, imported)) return [];
  const { directory, manifest } = javascriptLayout(workspace).packageOf(file);
  // A driver or an ORM has no application, and no database but that of its tests.
  if (isDatabaseLibrary(stringAt(manifest, "name") ?? "")) return [];
  const isTestCode = (other: string) => isNamedAsTestCode(pathFrom(directory, other));
  return findingsIn(workspace, file, testsUsing(workspace, file), javascriptWipes, isTestCode);
}
