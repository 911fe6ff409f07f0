import type { Finding } from "../../../model/finding.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { isIdleData } from "../../../loading/bystanders.js";
import { isHiddenByPackage } from "../../../loading/python/loaders.js";
import { isRelocated } from "../../../loading/python/mentions.js";
import { loadingsOf, type Loading } from "../../../loading/python/module-names.js";
import { unguardedImports } from "../../../loading/python/unguarded-imports.js";
import { PythonFile } from "../../shared/python/file.js";
import { findImplicit, type ImplicitMessage } from "./implicit.js";
import { findMissing, type MissingMessage } from "./missing.js";
import { findDepthProblem, type DepthMessage } from "./package-depth.js";

type Message = DepthMessage | MissingMessage | ImplicitMessage;

/** A file may choose its own package, or start itself again as a module. */
const PLACES_ITSELF = /\b__(package|path)__["']?\]? *=(?!=)|\brun_module\(|\bif\b.*\b__(package|spec)__\b/;

export function findBrokenRelativeImports(workspace: Workspace, file: string): Finding<Message>[] {
  if (pythonFacts(workspace, file).syntaxError) return [];
  if (isHiddenByPackage(workspace, file)) return [];
  const placesItself = PLACES_ITSELF.test(workspace.read(file) ?? "");
  let known: Loading[] | undefined;
  const loadings = (): Loading[] => (known ??= loadingsOf(workspace, file));

  const findings = unguardedImports(workspace, file).flatMap((unguarded): Finding<Message>[] => {
    const { statement, toleratesMissingModule, onlyAsMain } = unguarded;
    if (statement.kind === "importFrom" && statement.level > 0) {
      const problem = placesItself ? undefined : findDepthProblem(workspace, file, statement, unguarded, loadings());
      const found = problem ? [problem] : findMissing(workspace, file, statement, toleratesMissingModule);
      return found.length > 0 && isRelocated(workspace, file) ? [] : found;
    }
    // A main block runs with the file's own folder on the path, unless it is started with `-m`.
    if (toleratesMissingModule || (onlyAsMain && !loadings().some(({ as }) => as === "main"))) return [];
    return findImplicit(new PythonFile(workspace, file), statement, loadings);
  });
  return findings.length > 0 && isIdleData(workspace, file) ? [] : findings;
}
