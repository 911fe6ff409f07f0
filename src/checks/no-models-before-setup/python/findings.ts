import type { Finding, Step } from "../../../model/finding.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { serverLoaders } from "../../../loading/python/applications.js";
import { modelLookUpAtLoad, type Need } from "../../../loading/python/django/early-steps.js";
import { describeChain } from "../../shared/chain.js";
import { PythonFile } from "../../shared/python/file.js";
import { deferImport, setUpFirst, type FixMessage } from "./fixes.js";
import { failedStart, isCeleryApp, isSupported, startSpoiltBy } from "./programs.js";
import { startUpCrashes } from "./start-up.js";

export type SetupMessage = "beforeSetup" | "duringSetup" | "earlyLookUp" | "translates" | FixMessage;

const MODELS_FILE = /(^|\/)models(\/\w+)?\.py$/;
const MAY_LOOK_UP_AT_LOAD = /^ {0,4}\w[^\n#]*apps\.get_models?\(/m;

function findingAt(
  workspace: Workspace,
  messageId: SetupMessage,
  loader: string,
  trace: Step[],
  need?: Need,
): Finding<SetupMessage> {
  const action = need === "models" ? "imports models" : "uses the app registry";
  return {
    messageId: need === "translation" ? "translates" : messageId,
    data: { loader, action, chain: describeChain(workspace, trace) },
    span: trace[0]?.span ?? { start: 0, end: 0 },
    trace,
  };
}

/** A module further down the chain has a finding of its own, whose cure is this one's too. */
function isBlamedFurther(workspace: Workspace, file: string, trace: readonly Step[]): boolean {
  const blamed = startUpCrashes(workspace).map((crash) => crash.trace[0]?.file);
  return trace.some(
    ({ file: other }) =>
      other !== file &&
      (blamed.includes(other) ||
        ((isCeleryApp(workspace, other) || serverLoaders(workspace, other).length > 0) &&
          failedStart(workspace, other) !== undefined)),
  );
}

export function findModelsBeforeSetup(workspace: Workspace, path: string): Finding<SetupMessage>[] {
  const inStartUp = startUpCrashes(workspace).find(({ trace }) => trace[0]?.file === path);
  if (inStartUp) {
    const finding = findingAt(workspace, "duringSetup", inStartUp.loader, inStartUp.trace, inStartUp.need);
    return [{ ...finding, ...deferImport(new PythonFile(workspace, path), finding.span) }];
  }

  const start = startSpoiltBy(workspace, path);
  if (start && !isBlamedFurther(workspace, path, start.crash.trace)) {
    const file = new PythonFile(workspace, path);
    // Its package imports a Celery app while Django loads the settings, so it cannot set Django up itself.
    const isWorker = isCeleryApp(workspace, path) && !file.text.includes("django.setup(");
    const { trace, need } = start.crash;
    const finding = findingAt(workspace, isWorker ? "duringSetup" : "beforeSetup", start.loader, trace, need);
    return [{ ...finding, ...(isWorker ? deferImport : setUpFirst)(file, finding.span) }];
  }

  const mayLookUp =
    MODELS_FILE.test(path) &&
    textMatches(workspace, path, MAY_LOOK_UP_AT_LOAD) &&
    isSupported(pythonLayout(workspace).projectOf(path));
  const lookUp = mayLookUp ? modelLookUpAtLoad(workspace, path) : undefined;
  return lookUp ? [findingAt(workspace, "earlyLookUp", "", lookUp)] : [];
}
