/** Whether a module is a part of a server, a bot or a desktop application. */
import { reachable } from "../../model/graph.js";
import { likelySpecifiers } from "../../project/javascript/importers.js";
import { textMatches } from "../../project/text-search.js";
import type { Workspace } from "../../project/workspace.js";
import { MAKES_APPLICATION, SERVICE_FRAMEWORK } from "../../libraries/javascript/servers.js";
import { importersIn, loadersOf } from "../loaders.js";
import { autoloadersOf } from "./autoloaders.js";

export function isPartOfService(workspace: Workspace, module: string): boolean {
  const isService = (file: string) =>
    textMatches(workspace, file, MAKES_APPLICATION) ||
    likelySpecifiers(workspace, file).some((specifier) => SERVICE_FRAMEWORK.test(specifier));
  const loading = (file: string) => [...importersIn(loadersOf(workspace, file)), ...autoloadersOf(workspace, file)];
  return [...reachable([module], (file) => (isService(file) ? [] : loading(file)))].some(isService);
}
