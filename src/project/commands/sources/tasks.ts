/** Named tasks: the scripts of package.json and Pipfile, and the task tables of pyproject.toml. */
import { posix } from "node:path";
import { isTable, listAt, readJson, readToml, stringAt, stringsAt, tableAt, valueAt } from "../../config-files.js";
import { fileAbove } from "../../file-search.js";
import type { Workspace } from "../../workspace.js";
import { absolute, programName, shellText, UNKNOWN, type Snippet } from "../command.js";
import { environment, named, type CommandSource } from "./source.js";

export const packageScripts: CommandSource = {
  matches: named(/^package\.json$/),
  snippets: (workspace, file) =>
    stringsAt(Object.values(tableAt(readJson(workspace, file), "scripts"))).map((text) => ({
      text,
      cwd: posix.dirname(file),
    })),
};

/** The script that a command such as `npm test -- -x` runs, and the arguments that it is handed. */
export function packageScript(
  workspace: Workspace,
  cwd: string,
  [program = "", ...args]: string[],
): { source: string; text: string; args: string[] } | undefined {
  const manager = programName(program);
  if (!["npm", "pnpm", "yarn"].includes(manager)) return undefined;
  const explicit = args[0] === "run" || args[0] === "run-script";
  const [name = "", ...rest] = args.slice(explicit ? 1 : 0);
  if (manager === "npm" && !explicit && name !== "test" && name !== "start") return undefined;
  const source = fileAbove(workspace, cwd, ["package.json"]);
  const text = source && stringAt(readJson(workspace, source), "scripts", name);
  if (!source || !text) return undefined;
  // npm keeps for itself the options that come before `--`.
  const split = rest.includes("--") ? rest.indexOf("--") : rest.length;
  const before = rest.slice(0, split).filter((arg) => manager !== "npm" || !arg.startsWith("-"));
  return { source, text, args: [...before, ...rest.slice(split + 1)] };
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
