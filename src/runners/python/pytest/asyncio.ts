/** pytest-asyncio, which runs only the async tests that have its mark, unless it is in auto mode. */
import { words } from "../../../model/names.js";
import { projectCommands } from "../../../project/commands/index.js";
import { ancestorsOf, pathIn } from "../../../project/paths.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { filesMatching, textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";

/** Plugins that neither run async tests nor change the mode. */
const UNINVOLVED = new Set(
  words(`
    asyncio benchmark cov django dotenv env freezegun freezer html httpserver httpx instafail json-report metadata mock
    order random-order randomly recording repeat rerunfailures runner socket split subtests sugar testmon timeout vcr
    watch watcher xdist`).map((name) => `pytest-${name}`),
);
const SETTINGS = /\.(toml|ini|cfg)$|(^|\/)(\.env[^/]*|Jenkinsfile|(tasks|setup|run\w*tests?)\.py)$/;
const CHANGES_MODE = /asyncio[-_]mode(?!\W+strict)|anyio[-_]mode|\bpytest11\b|\bPYTEST_PLUGINS\b/;
const MAY_MARK =
  /\b(pytestmark|anyio_backend|asyncio_mode|pytest_(plugins|collection_modifyitems|itemcollected|pyfunc_call|pycollect_\w+|runtest_\w+|generate_tests))\b|\bimport \*/;

function mayBeAutomatic(workspace: Workspace): boolean {
  const files = new Set([
    ...filesMatching(workspace, SETTINGS),
    ...projectCommands(workspace).map(({ source }) => source),
  ]);
  const given = workspace.settings.testCommands ?? [];
  return given.some((it) => CHANGES_MODE.test(it)) || [...files].some((it) => textMatches(workspace, it, CHANGES_MODE));
}

/** Whether it is sure that nothing runs an async test of this file that has no mark of its own. */
export function needsAsyncioMark(workspace: Workspace, file: string): boolean {
  const { dependencies } = pythonLayout(workspace).projectOf(file);
  const plugins = [...dependencies].filter((name) => /(^|-)pytest-|-pytest$/.test(name));
  if (!plugins.includes("pytest-asyncio") || !plugins.every((name) => UNINVOLVED.has(name))) return false;
  const around = ancestorsOf(file).flatMap((folder) => ["conftest.py", "__init__.py"].map((it) => pathIn(folder, it)));
  return ![file, ...around].some((it) => textMatches(workspace, it, MAY_MARK)) && !workspace.get(mayBeAutomatic);
}
