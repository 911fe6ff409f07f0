/** Tests that no runner of the project collects. */
import { posix } from "node:path";
import type { Finding } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import { positionOf } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Obstacle } from "../../../runners/run.js";
import { hasFixedName } from "../../../loading/python/names.js";
import { approachesTo, pythonRuns, runsCollecting, type Approach } from "../../../loading/python/test-runs/runs.js";
import { PythonFile } from "../../shared/python/file.js";
import type { Loss, LostTest } from "./lost.js";
import { findMisnamed } from "./misnamed.js";
import { findLostInCi } from "./outside-ci.js";
import { importRoots } from "./packages.js";
import { lostTestSuggestion, type LostTestSuggestion } from "./suggestions.js";
import { findUncollected } from "./uncollected.js";
import { findUnmarked } from "./unmarked.js";
import { findUnreachable } from "./unreachable.js";
import { findUnstarted } from "./unstarted.js";

export type MessageId =
  | Exclude<Loss["cause"], "file">
  | Obstacle["cause"]
  | "fileNameAndInit"
  | "initHidesModule"
  | "initRenamesModules"
  | "notMovable"
  | "rename"
  | LostTestSuggestion;

type Wording = Pick<Finding<MessageId>, "messageId" | "data">;

/** What one command excludes is still meant for another that starts the same runner on its folder, with no exclusion. */
function isLeftOutOnPurpose(approaches: Approach[]): boolean {
  const excluding = approaches.flatMap(({ run, reach }) => (reach.kind === "excluded" ? run : []));
  const wantsIt = ({ run, reach }: Approach) =>
    reach.kind === "collected" ||
    (reach.kind === "missed" &&
      !run.isAssumed &&
      !run.command.isImplied &&
      reach.obstacles.every(({ cause }) => cause === "fileName") &&
      excluding.every(({ runner, command }) => runner === run.runner && command.cwd === run.command.cwd));
  return excluding.length > 0 && !approaches.some(wantsIt);
}

/** For a file that is never loaded, the one result holds the files to create and the name to give it. */
export function findLostTests(workspace: Workspace, file: string): LostTest[] {
  const project = pythonLayout(workspace).projectOf(file);
  const collecting = runsCollecting(workspace, file);
  const runs = pythonRuns(workspace).filter((run) => run.projects.includes(project) || collecting.includes(run));
  if (runs.length === 0 || pythonFacts(workspace, file).syntaxError) return [];

  const lost = [
    ...findUncollected(workspace, file, runs),
    ...findUnreachable(workspace, file),
    ...findMisnamed(workspace, file),
    ...findUnstarted(workspace, file),
    ...findUnmarked(workspace, file),
    ...findLostInCi(workspace, file),
  ];
  // This comes last, since it asks every run of the repository.
  return lost.length > 0 && isLeftOutOnPurpose(approachesTo(workspace, file))
    ? []
    : lost.sort((a, b) => a.definition.start - b.definition.start);
}

function wordFile(workspace: Workspace, file: string, obstacles: Obstacle[]): Wording {
  const name = obstacles.find((it) => it.cause === "fileName");
  const init = obstacles.find((it) => it.cause === "missingInit");
  const other = obstacles.find((it) => it.cause !== "fileName" && it.cause !== "missingInit");
  if (other) return { messageId: other.cause, data: { ...other } };

  const data = {
    setting: name?.setting ?? "",
    target: name?.rename === undefined ? "match" : `\`${posix.basename(name.rename)}\``,
    create: init?.create.join(" and ") ?? "",
    hidden: init?.hidden.join(" and ") ?? "",
  };
  if (name && hasFixedName(file)) return { messageId: "notMovable", data };
  const folder = init?.create.map((it) => posix.dirname(it)).find((it) => importRoots(workspace).has(it));
  if (folder !== undefined) return { messageId: "initRenamesModules", data: { ...data, folder } };
  if (data.hidden) return { messageId: "initHidesModule", data };
  return { messageId: !init ? "fileName" : name ? "fileNameAndInit" : "missingInit", data };
}

function word(workspace: Workspace, file: string, loss: Loss): Wording {
  switch (loss.cause) {
    case "file":
      return wordFile(workspace, file, loss.obstacles);
    case "notInCi":
      return {
        messageId: loss.cause,
        data: { ...wordFile(workspace, file, loss.obstacles).data, source: loss.source },
      };
    case "className":
    case "functionName":
      return { messageId: loss.cause, data: { setting: loss.rule.setting } };
    case "duplicate":
      return {
        messageId: loss.cause,
        data: { line: String(positionOf(workspace, file, loss.replacement.start).line) },
      };
    default:
      return { messageId: loss.cause, data: { ...loss } };
  }
}

export function findUndiscoverableTests(workspace: Workspace, file: string): Finding<MessageId>[] {
  return findLostTests(workspace, file).map((lost) => {
    const { definition, runner, loss, rename } = lost;
    const { messageId, data } = word(workspace, file, loss);
    const span = spanOf(definition.nameSpan);
    return {
      messageId,
      data: { ...data, name: definition.name, runner },
      span,
      suggestions:
        rename === undefined
          ? [lostTestSuggestion(new PythonFile(workspace, file), lost) ?? []].flat()
          : [{ messageId: "rename", data: { rename }, edits: [{ ...span, text: rename }] }],
    };
  });
}
