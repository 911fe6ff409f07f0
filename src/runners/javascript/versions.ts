/** Which version of a tool a package runs. */
import { posix } from "node:path";
import { fileAbove } from "../../project/file-search.js";
import type { Workspace } from "../../project/workspace.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { stringAt } from "../../project/config-files.js";

/** The major version that a range such as `^29.7.0` or `20.x` fixes. */
function majorOf(range: string | undefined): number | undefined {
  const major = /^[v^~=]?(\d+)(\.[\w*.+-]*)?$/.exec(range?.trim() ?? "")?.[1];
  return major === undefined ? undefined : Number(major);
}

export function declaredMajor(workspace: Workspace, directory: string, dependency: string): number | undefined {
  const ranges = npmPackages(workspace)
    .around(posix.join(directory, "package.json"))
    .map(
      ({ manifest }) =>
        stringAt(manifest, "devDependencies", dependency) ?? stringAt(manifest, "dependencies", dependency),
    );
  return majorOf(ranges.find(Boolean));
}

export function nodeMajor(workspace: Workspace, cwd: string): number | undefined {
  const pinned = fileAbove(workspace, cwd, [".nvmrc", ".node-version"]);
  if (pinned !== undefined) return majorOf(workspace.read(pinned));
  const ranges = npmPackages(workspace)
    .around(posix.join(cwd, "package.json"))
    .map(({ manifest }) => stringAt(manifest, "volta", "node") ?? stringAt(manifest, "engines", "node"));
  return majorOf(ranges.find(Boolean));
}
