import { append } from "../model/graph.js";
import { scopeOfFile } from "../project/configuration/lookup.js";
import { toWorkspacePath } from "../project/root.js";
import { recognisedFor } from "../loading/recognised.js";
import type { Recognised } from "../report/run.js";
import { openTarget, type Target } from "./lint.js";

/** The files of one language under one config, which share a workspace. */
function groupsOf(targets: readonly Target[]): Target[][] {
  const groups = new Map<string, Target[]>();
  for (const target of targets) {
    const { filePath, linter } = target;
    append(groups, [linter.cwd, filePath.endsWith(".py"), scopeOfFile(filePath).config?.source.file].join(), target);
  }
  return [...groups.values()];
}

function recognisedIn(group: Target[]): Recognised[] {
  if (!group[0]) return [];
  const { workspace, file } = openTarget(group[0]);
  const files = group.map(({ filePath }) => toWorkspacePath(workspace.root, filePath));
  const namesOf = (kind: keyof Recognised) =>
    recognisedFor(workspace, file.endsWith(".py") ? "python" : "javascript", kind, files);
  return [{ runners: namesOf("runners"), databases: namesOf("databases") }];
}

/** What the projects around some files use, in those files' languages. */
export function recognisedAround(targets: readonly Target[]): Recognised {
  const found = groupsOf(targets).flatMap(recognisedIn);
  const all = (kind: keyof Recognised): string[] => [...new Set(found.flatMap((each) => each[kind]))];
  return { runners: all("runners"), databases: all("databases") };
}
