/** What a project's CI starts for its tests. */
import { posix } from "node:path";
import { ciFiles } from "../../../project/ci-files.js";
import { listAt, readYaml, stringAt, tableAt, valueAt } from "../../../project/config-files.js";
import { pathsBelow } from "../../../project/file-search.js";
import type { Workspace } from "../../../project/workspace.js";
import type { TestModules } from "./test-modules.js";

export const LOCAL_SERVER = /\b[\w+]+:\/\/([^\s@/]*@)?(localhost|127\.0\.0\.1)\b\S*/g;
/** A service, or a step that may start one out of our sight. */
const MAY_START_A_SERVER =
  /services:|container:|docker|podman|postgres|mysql|maria|mongo|supabase|migrat|\bdb\b|uses:\s*\.\/|self-hosted|\b(make|just|task|nix) |\.sh\b/i;

const MAY_HAVE_A_DATABASE = new RegExp(
  String.raw`${MAY_START_A_SERVER.source}|(secrets|vars)\.\w*(DATABASE|DB|PG|ENV|UR[LI])|continue-on-error`,
  "i",
);
const NAMES_A_PACKAGE = /working-directory|--(filter|prefix|workspace\b|cwd|dir)|\s-[CFw]\s|\b(cd|workspace) /;
const RUNS_ALL_PACKAGES = /\b(turbo|lerna|run-many)\b|\s(-r|--recursive|--workspaces)\b/;
const MAX_DEPTH = 6;

/** A workflow points the variable at its own machine and starts no server there, only so that the code finds it set. */
export function isPlaceholder({ workspace, layout, run }: TestModules, variable: string): boolean {
  const env = run.command?.env ?? {};
  const address = env[variable] ?? "";
  const scripts = JSON.stringify(layout.packageOf(run.source).manifest.scripts ?? {});
  if (address.search(LOCAL_SERVER) !== 0 || scripts.includes(address)) return false;
  const own = stringAt(layout.packageOf(run.source).manifest, "scripts", run.scriptName ?? "") ?? "";
  const marks = [address, run.scriptName ?? "", ...Object.keys(env).filter((name) => !own.includes(name))];
  const workflows = ciFiles(workspace)
    .map((file) => workspace.read(file) ?? "")
    .filter((text) => marks.every((mark) => text.includes(mark)));
  return workflows.length > 0 && !workflows.some((text) => MAY_START_A_SERVER.test(text.replace(LOCAL_SERVER, "")));
}

interface Job {
  /** Its steps' shell text. */
  commands: string;
  /** All that it says, with the workflow's variables and the project's own actions that it uses. */
  text: string;
}

function jobsIn(workspace: Workspace): Job[] {
  return pathsBelow(workspace, ".github/workflows")
    .filter((file) => /\.ya?ml$/.test(file))
    .flatMap((file) => {
      const workflow = readYaml(workspace, file);
      return Object.values(tableAt(workflow, "jobs")).map((job) => {
        const steps = listAt(job, "steps");
        const own = [valueAt(workflow, "env"), valueAt(workflow, "defaults"), job]
          .map((part) => wordsOf(part))
          .join("\n");
        const text = own.replace(
          /uses: \.\/(\S+)/g,
          (whole, folder: string) => workspace.read(posix.join(folder, "action.yml")) ?? whole,
        );
        return { commands: steps.map((step) => stringAt(step, "run") ?? "").join("\n"), text };
      });
    });
}

/** YAML aliases can make a node hold itself. */
function wordsOf(node: unknown, depth = 0): string {
  if (typeof node !== "object" || node === null) return typeof node === "string" ? node : "";
  if (depth > MAX_DEPTH) return "";
  return Object.entries(node)
    .map(([key, child]) => `${key}: ${wordsOf(child, depth + 1)}`)
    .join("\n");
}

function jobsRunning({ workspace, layout, run }: TestModules): Job[] {
  const { directory, name = directory } = layout.packageOf(posix.join(run.rootDirectory, "package.json"));
  const { scriptName: script, runner } = run;
  const isThisRun = (word: string) => word === script || /^(.*):(ci|run|cov\w*)$/.exec(word)?.[1] === (script ?? "");
  const startsIt = (line: string) =>
    /\b(npm|npx|pnpm|yarn|bunx?|turbo)\b/.test(line) &&
    (line.split(/\s+/).some(isThisRun) || (script === undefined && line.includes(runner)));
  const isForAll = RUNS_ALL_PACKAGES.test(
    stringAt(layout.packageOf("package.json").manifest, "scripts", script ?? "") ?? "",
  );
  const isInPackage = ({ text, commands }: Job) =>
    NAMES_A_PACKAGE.test(text)
      ? directory !== "." && (text.includes(directory) || text.includes(name))
      : directory === "." || isForAll || RUNS_ALL_PACKAGES.test(commands);
  return workspace.get(jobsIn).filter((job) => job.commands.split("\n").some(startsIt) && isInPackage(job));
}

/** CI makes this run, and only in jobs that neither start a server nor are told of one elsewhere. */
export function runsWithoutServer(project: TestModules, mayHaveServer = MAY_HAVE_A_DATABASE): boolean {
  const jobs = jobsRunning(project);
  const isBare = ({ text }: Job) => !mayHaveServer.test(text.replace(LOCAL_SERVER, "").replace(/\bdb:generate\b/g, ""));
  return jobs.length > 0 && jobs.every(isBare);
}
