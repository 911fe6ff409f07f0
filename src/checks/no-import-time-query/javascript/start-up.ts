/** The work that a server, a bot or a desktop application does as it starts, in modules other than its entry. */
import type { DatabaseUse } from "../../../model/effects.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { npmPackages } from "../../../project/javascript/packages.js";
import type { Workspace } from "../../../project/workspace.js";
import { SERVICE_FRAMEWORK } from "../../../libraries/javascript/servers.js";
import { holdsSchema, preparesSchema } from "../../../libraries/sql.js";
import { connectionWitness } from "../../../loading/connection-witnesses.js";
import { exportedNames } from "../../../loading/javascript/imports.js";
import { runsOwnFunction } from "../../../loading/javascript/jobs.js";
import { isLeftOver } from "../../../loading/javascript/leftovers.js";
import { isPartOfService } from "../../../loading/javascript/services.js";
import { isForEffect } from "../uses.js";

export function isForSchema(workspace: Workspace, { trace }: DatabaseUse): boolean {
  const last = trace.at(-1);
  return last !== undefined && preparesSchema(workspace.read(last.file)?.slice(last.span.start, last.span.end) ?? "");
}

function preparesTables(workspace: Workspace, file: string, uses: DatabaseUse[]): boolean {
  const { body } = javascriptFacts(workspace, file);
  const passesSchema = ({ trace }: DatabaseUse) => trace.some((step) => holdsSchema(workspace.read(step.file) ?? ""));
  return uses.some((use) => isForSchema(workspace, use) || (isForEffect(body, use) && passesSchema(use)));
}

/** It lies beside an application that never loads it. */
function isRunByHand(workspace: Workspace, file: string): boolean {
  const { dependencies } = npmPackages(workspace).of(file);
  return (
    [...dependencies].some((name) => SERVICE_FRAMEWORK.test(name)) &&
    runsOwnFunction(workspace, file) &&
    isLeftOver(workspace, file)
  );
}

/** Like connecting, such work needs someone else to harm. */
export function isOwnStartUp(workspace: Workspace, file: string, uses: DatabaseUse[]): boolean {
  if (workspace.settings.strict || uses.length === 0) return false;
  const isSetUp = preparesTables(workspace, file, uses) || exportedNames(workspace, file).length === 0;
  return (
    ((isSetUp && isPartOfService(workspace, file)) || isRunByHand(workspace, file)) &&
    connectionWitness(workspace, file) === undefined
  );
}
