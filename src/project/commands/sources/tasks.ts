/** Named tasks: the scripts of package.json and Pipfile, and the task tables of pyproject.toml. */
import { posix } from "node:path";
import { isTable, listAt, readJson, readToml, stringAt, stringsAt, tableAt, valueAt } from "../../config-files.js";
import { fileAbove } from "../../file-search.js";
import { npmPackages } from "../../javascript/packages.js";
import type { Workspace } from "../../workspace.js";
import { absolute, locate, programName, shellText, UNKNOWN, type Snippet } from "../command.js";
import { environment, named, type CommandSource } from "./source.js";

export const packageScripts: CommandSource = {
  matches: named(/^package\.json$/),
  snippets: (workspace, file) =>
    stringsAt(Object.values(tableAt(readJson(workspace, file), "scripts"))).map((text) => ({
      text,
      cwd: posix.dirname(file),
    })),
};

/** The options with which a package manager is sent to another folder, or to a member of the workspace. */
const TO_FOLDER = ["--prefix", "-C", "--dir", "--cwd"];
const TO_MEMBER = ["-w", "--workspace", "--filter", "-F", "workspace"];

/** Takes the manager's own options off, and gives the folder that they name. Undefined if that is not one folder. */
function destination(workspace: Workspace, cwd: string, manager: string, args: readonly string[]) {
  let folder: string | undefined = cwd;
  const rest: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? "";
    const [option = "", inline] = word.split(/=(.*)/s);
    // npm keeps for itself all the options before `--`, and the others only those before the script's name.
    if (word === "--" || (manager !== "npm" && rest.some((each) => each !== "run"))) {
      rest.push(...args.slice(index).filter((each, at, all) => each !== "--" || at > all.indexOf("--")));
      break;
    }
    if (TO_FOLDER.includes(option)) folder = locate(cwd, inline ?? args[++index]);
    else if (TO_MEMBER.includes(option) && (option !== "-w" || manager === "npm")) {
      const name = inline ?? args[++index];
      const named = npmPackages(workspace).all.find(
        (each) => each.name === name || each.directory === locate(cwd, name),
      );
      folder = folder === cwd ? named?.directory : undefined;
    } else if (!word.startsWith("-")) rest.push(word);
    else if (
      manager === "npm" ? /^(--workspaces|--?ws)$/.test(option) : !/^(-s|--silent|--bun|--if-present)$/.test(option)
    )
      return undefined;
  }
  return folder === undefined ? undefined : { folder, rest };
}

/** The script that a command such as `npm test -- -x` runs, and the arguments that it is handed. */
export function packageScript(
  workspace: Workspace,
  cwd: string,
  [program = "", ...args]: string[],
): { source: string; text: string; args: string[] } | undefined {
  const manager = programName(program);
  const found = ["npm", "pnpm", "yarn", "bun"].includes(manager)
    ? destination(workspace, cwd, manager, args)
    : undefined;
  if (!found) return undefined;
  const explicit = found.rest[0] === "run" || found.rest[0] === "run-script";
  const [name = "", ...rest] = found.rest.slice(explicit ? 1 : 0);
  if (!explicit && (manager === "bun" || (manager === "npm" && name !== "test" && name !== "start"))) return undefined;
  const source = fileAbove(workspace, found.folder, ["package.json"]);
  const text = source && stringAt(readJson(workspace, source), "scripts", name);
  return source && text ? { source, text, args: rest } : undefined;
}

/** The `{args}` and `{root}` fields of hatch and PDM. */
function expandFields(text: string, cwd: string): string {
  return text.replace(/(?<!\$)\{([\w-]+)(?::([^{}]*))?\}/g, (_, name: string, rest: string | undefined) => {
    if (name === "args") return rest ?? "";
    if (name === "root") return absolute(cwd);
    return name === "env" && rest?.includes(":") ? rest.slice(rest.indexOf(":") + 1) : UNKNOWN;
  });
}

/** A task is a string, a list of tasks, or a table that holds one of those. */
function taskSnippets(task: unknown, base: Omit<Snippet, "text">): Snippet[] {
  if (typeof task === "string") return [{ ...base, text: expandFields(task, base.cwd) }];
  if (Array.isArray(task)) return task.flatMap((step) => taskSnippets(step, base));
  if (!isTable(task)) return [];
  const chdir = stringAt(task, "cwd") ?? stringAt(task, "working_dir");
  const own = { ...base, chdir, env: { ...base.env, ...environment(task.env) } };
  const command = Array.isArray(task.cmd)
    ? shellText(stringsAt(task.cmd).map((word) => expandFields(word, base.cwd)))
    : task.cmd;
  return taskSnippets([command, task.shell, ...listAt(task, "sequence"), ...listAt(task, "composite")], own);
}

function taskTables(file: string, config: unknown): { tasks: unknown; env?: unknown }[] {
  if (posix.basename(file) === "Pipfile") return [{ tasks: valueAt(config, "scripts") }];
  const tool = valueAt(config, "tool");
  const hatch = posix.basename(file) === "hatch.toml" ? config : valueAt(tool, "hatch");
  return [
    ...Object.values(tableAt(hatch, "envs")).map((env) => ({
      tasks: valueAt(env, "scripts"),
      env: valueAt(env, "env-vars"),
    })),
    { tasks: valueAt(tool, "pdm", "scripts"), env: valueAt(tool, "pdm", "scripts", "_", "env") },
    { tasks: valueAt(tool, "poe", "tasks"), env: valueAt(tool, "poe", "env") },
    { tasks: valueAt(tool, "taskipy", "tasks") },
    { tasks: valueAt(tool, "rye", "scripts") },
    { tasks: valueAt(tool, "pixi", "tasks") },
  ];
}

export const pythonTasks: CommandSource = {
  matches: named(/^(pyproject\.toml|hatch\.toml|Pipfile)$/),
  snippets(workspace, file) {
    const cwd = posix.dirname(file);
    return taskTables(file, readToml(workspace, file)).flatMap(({ tasks, env }) =>
      taskSnippets(Object.values(tableAt(tasks)), { cwd, env: environment(env, (text) => expandFields(text, cwd)) }),
    );
  },
};
