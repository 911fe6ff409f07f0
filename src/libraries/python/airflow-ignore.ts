/** `.airflowignore`, which names the files beside and below it that Airflow does not look for DAGs in. */
import { posix } from "node:path";
import ignore from "ignore";
import { pathFrom } from "../../project/paths.js";
import { perKey, type Workspace } from "../../project/workspace.js";

/** A repeated group can take very long to match here, which it cannot in Airflow's own engine. */
const REPEATS_A_GROUP = /\)[*+{]/;

function asExpression(line: string): RegExp[] {
  try {
    return REPEATS_A_GROUP.test(line) ? [] : [new RegExp(line)];
  } catch {
    // It is a glob, such as `*.py`.
    return [];
  }
}

/** Airflow 2 reads regular expressions and Airflow 3 globs, unless the deployment says otherwise, so either counts. */
const matcherIn = perKey((workspace, folder: string): ((path: string) => boolean) | undefined => {
  const file = posix.join(folder, ".airflowignore");
  if (!workspace.isFile(file)) return undefined;
  const lines = (workspace.read(file) ?? "").split("\n").flatMap((line) => line.replace(/#.*/, "").trim() || []);
  const globs = ignore({ ignorecase: false, allowRelativePaths: true }).add(lines);
  const expressions = lines.flatMap(asExpression);
  return (path) => globs.ignores(path) || expressions.some((expression) => expression.test(path));
});

export function isIgnoredByAirflow(workspace: Workspace, file: string): boolean {
  const parts = file.split("/");
  const folders = parts.map((_, end) => parts.slice(0, end).join("/") || ".");
  return folders.some((folder) => matcherIn(workspace, folder)?.(pathFrom(folder, file)));
}
