/** What a project's CI starts for its tests. */
import { stringAt } from "../../../project/config-files.js";
import { pathsBelow } from "../../../project/file-search.js";
import type { Workspace } from "../../../project/workspace.js";
import type { TestModules } from "./test-modules.js";

const LOCAL_SERVER = /\b[\w+]+:\/\/([^\s@/]*@)?(localhost|127\.0\.0\.1)\b\S*/g;
/** A service, or a step that may start one out of our sight. */
const MAY_START_A_SERVER =
  /services:|container:|docker|podman|postgres|mysql|maria|mongo|supabase|migrat|\bdb\b|uses:\s*\.\/|self-hosted|\b(make|just|task|nix) |\.sh\b/i;

export function ciFiles(workspace: Workspace): string[] {
  return [...pathsBelow(workspace, ".github/workflows"), ".gitlab-ci.yml", ".circleci/config.yml", ".travis.yml"];
}

/** A workflow points the variable at its own machine and starts no server there, only so that the code finds it set. */
export function isPlaceholder({ workspace, layout, run }: TestModules, variable: string): boolean {
  const env = run.command?.env ?? {};
  const address = env[variable] ?? "";
  const scripts = JSON.stringify(layout.packageOf(run.source).manifest.scripts ?? {});
  if (address.search(LOCAL_SERVER) !== 0 || scripts.includes(address)) return false;
  const own = stringAt(layout.packageOf(run.source).manifest, "scripts", run.scriptName ?? "") ?? "";
  const marks = [address, run.scriptName ?? "", ...Object.keys(env).filter((name) => !own.includes(name))];
  const workflows = workspace
    .get(ciFiles)
    .map((file) => workspace.read(file) ?? "")
    .filter((text) => marks.every((mark) => text.includes(mark)));
  return workflows.length > 0 && !workflows.some((text) => MAY_START_A_SERVER.test(text.replace(LOCAL_SERVER, "")));
}
