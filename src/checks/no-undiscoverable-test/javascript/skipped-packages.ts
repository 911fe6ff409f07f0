/** Members of a workspace that its test command passes over, because they have no script for it to run. */
import { remember } from "../../../model/cache.js";
import { programName } from "../../../project/commands/index.js";
import { tableAt } from "../../../project/config-files.js";
import { fileAbove } from "../../../project/file-search.js";
import { npmPackages, type NpmPackage } from "../../../project/javascript/packages.js";
import { pathIn } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { packageCommands } from "../../../runners/javascript/commands.js";
import { JUDGED_RUNNERS } from "../../../runners/javascript/index.js";
import { isNamedAsTest } from "../../../loading/javascript/names.js";
import { allPlans, type Plan } from "../../../loading/javascript/test-runs/plans.js";
import { packageAround } from "./runs.js";

export interface SkippingRun {
  /** What the command starts in another member. */
  plan: Plan;
  /** The command, for messages. */
  setting: string;
}

/** How each tool is told to run a script in every member. */
const IN_EVERY_MEMBER = [
  /^pnpm .*(?<= )(-r|--recursive|recursive|(--filter|-F)[= ]\S*\*\S*)( |$)/,
  /^npm .*(?<= )(--workspaces|-ws|--ws)( |$)/,
  /^yarn workspaces (run|foreach) /,
  /^bun .*(?<= )(--workspaces|(--filter|-F)[= ]\S*\*\S*)( |$)/,
  /^((yarn|pnpm) )?(turbo|lerna run|wsrun) /,
];
/** They give a package tasks that its manifest does not show. */
const OTHER_TASKS = ["nx.json", "project.json", "moon.yml", "BUILD.bazel", "deno.json"];

const scriptsOf = ({ manifest }: NpmPackage) => Object.keys(tableAt(manifest, "scripts"));

/** By the folder in which the command is given. */
function findFanOuts(workspace: Workspace): Map<string, SkippingRun[]> {
  const packages = npmPackages(workspace);
  const plans = allPlans(workspace);
  const byRoot = new Map<string, SkippingRun[]>();
  // A runner that starts in a folder that is not known may start in any member.
  if (plans.some(({ command }) => command?.hasUnknownFolder)) return byRoot;
  const scripted = plans.filter(
    (plan) => plan.scriptName !== undefined && !plan.isGuess && JUDGED_RUNNERS.includes(plan.runner),
  );
  for (const { command } of packageCommands(workspace)) {
    const [program = "", ...args] = command.argv;
    const text = [programName(program), ...args].join(" ");
    const script = args.find((word) => /^test([:_-][\w:-]+)?$/.test(word));
    if (script === undefined || command.opaque || !IN_EVERY_MEMBER.some((form) => form.test(text))) continue;
    const started = scripted.filter(
      ({ home }) => home !== command.cwd && scriptsOf(packages.of(pathIn(home, "package.json"))).includes(script),
    );
    const setting = `\`${text}\` in ${command.source}`;
    remember(byRoot, command.cwd, () => []).push(...started.map((plan) => ({ plan, setting })));
  }
  return byRoot;
}

/** Empty unless the file is named as a test, and its package is a member with no way to run one. */
export function runsSkipping(workspace: Workspace, file: string): SkippingRun[] {
  const member = packageAround(workspace, file);
  const { directory, name } = member;
  if (
    name === undefined ||
    !isNamedAsTest(file) ||
    scriptsOf(member).some((script) => /test|spec|e2e|cover/i.test(script))
  )
    return [];
  const packages = npmPackages(workspace);
  return packages.around(file).flatMap((root) => {
    const isMember = root !== member && packages.linked(pathIn(root.directory, "package.json"), name) === member;
    if (!isMember || fileAbove(workspace, directory, OTHER_TASKS) !== undefined) return [];
    const runs = workspace.get(findFanOuts).get(root.directory) ?? [];
    // A command that names the package may leave it out on purpose.
    return runs.some(({ setting }) => setting.split(/[\s!=`]+/).includes(name)) ? [] : runs;
  });
}
