/** The runs of Mocha that gulp or Grunt starts. Their files are known only from the strings of the task file. */
import { posix } from "node:path";
import { stringAt } from "../../../project/config-files.js";
import { fileIn, pathsBelow } from "../../../project/file-search.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { pathFrom } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { mocha } from "../../../runners/javascript/mocha.js";
import { isNamedAsTestCode } from "../names.js";
import { programAt, scopeOfTasks } from "./launchers.js";
import { plansOfConfigs } from "./plans.js";
import { runOf, type JavaScriptTestRun } from "./runs.js";

const TASK_FILES = ["gulpfile.js", "Gulpfile.js", "gulpfile.babel.js", "gulpfile.ts", "Gruntfile.js", "gruntfile.js"];
const RUNS_MOCHA = /["']gulp-(spawn-)?mocha["']|\.mocha\(|\b(mochaTest|simplemocha|mochacli)\b/;
/** The tasks may prepare a database, choose one, or have Mocha load something that does. */
const MAY_SET_UP =
  /\b(require|r|env)["']?\s*:|\benv\b|NODE_ENV|\bdb\b|database|mongo|sql|knex|redis|migrat|seed|docker/i;
const SETS_THE_SCENE = /setup|init|bootstrap|helper|common|env|global/i;

function findTaskRuns(workspace: Workspace, home: string): JavaScriptTestRun[] {
  const source = posix.join(home, "package.json");
  const script = stringAt(javascriptLayout(workspace).packageOf(source).manifest, "scripts", "test") ?? "";
  const tasks = /^(npx )?(gulp|grunt)\b/.test(script) ? fileIn(workspace, home, TASK_FILES) : undefined;
  const program = tasks === undefined ? undefined : programAt(workspace, tasks);
  if (!program || !RUNS_MOCHA.test(program.text) || MAY_SET_UP.test(program.text)) return [];
  const isNamed = scopeOfTasks(workspace, program);
  const [plan] = plansOfConfigs(workspace, mocha, [home]);
  if (!isNamed || !plan) return [];
  const files = pathsBelow(workspace, home).filter(
    (file) => isJavaScript(file) && isNamedAsTestCode(pathFrom(home, file)) && isNamed(file),
  );
  const run = runOf(workspace, plan);
  const helpers = files.filter((file) => SETS_THE_SCENE.test(posix.basename(file)));
  return [{ ...run, source, scriptName: "test", files: new Set(files), setupFiles: [...run.setupFiles, ...helpers] }];
}

export function taskRunsCollecting(workspace: Workspace, file: string): JavaScriptTestRun[] {
  const { directory } = javascriptLayout(workspace).packageOf(file);
  return workspace.getFor(findTaskRuns, directory).filter(({ files }) => files.has(file));
}
