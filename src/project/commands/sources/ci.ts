/** GitHub Actions, GitLab CI, CircleCI, Travis, Azure Pipelines and Bitbucket: nested tables with shell text inside. */
import { isTable, listAt, readYaml, stringAt, stringsAt, valueAt, type Table } from "../../config-files.js";
import { ROOT, UNKNOWN, type Snippet } from "../command.js";
import { circleEntries, matrixEntries, type MatrixEntry } from "./matrix.js";
import { environment, type CommandSource } from "./source.js";

/** Those of the CI files whose commands can be read. */
const READABLE =
  /^\.github\/(workflows|actions)\/.*\.ya?ml$|^\.(circleci|gitlab|azure-pipelines)\/.*\.ya?ml$|(^|\/)(\.gitlab-ci|\.travis|azure-pipelines|bitbucket-pipelines)\.ya?ml$/;
/** Keys whose lines run in one shell, in this order. */
const SCRIPT_KEYS = ["before_script", "run", "command", "script", "bash"];
/** Keys that hold data, where a `run` or a `command` is nothing that this project's shell runs. */
const DATA_KEYS = new Set(["with", "env", "environment", "variables", "strategy", "services", "docker", "parameters"]);
/** Variables that a runner reads although no command mentions them. */
const READ_BY_RUNNERS = /^(PYTHONPATH|DJANGO_SETTINGS_MODULE|PYTEST_ADDOPTS|MOCHA_OPTIONS|JASMINE_CONFIG_PATH)$/;
/** The files to which a step most often hands its variables. */
const TASK_FILES = ["package.json", "Makefile", "tox.ini"];
const MAX_COPIES = 32;

interface Scope {
  file: string;
  config: unknown;
  /** The text of the project's tasks. */
  tasks: string;
  env: Record<string, string>;
  chdir: string | undefined;
  entries: MatrixEntry[];
}

/** A service puts nothing in place of a name that an entry lacks. */
function entryValue({ values }: MatrixEntry, path: string): string {
  let value: unknown = values ?? UNKNOWN;
  for (const key of path.split(".")) value = typeof value === "string" ? UNKNOWN : valueAt(value, key);
  const text = environment({ text: value ?? "" }).text ?? UNKNOWN;
  return /\$\{\{|<</.test(text) ? UNKNOWN : text;
}

/** Names and strings, of which `||` takes the first that is not empty. */
function expressionValue(expression: string, entry: MatrixEntry, env: Record<string, string>): string {
  const values = expression.split("||").map((written) => {
    const term = written.trim();
    const [, context, path = ""] = /^(matrix|env|variables)\.([\w.-]+)$/.exec(term) ?? [];
    if (context !== undefined) return context === "matrix" ? entryValue(entry, path) : (env[path] ?? UNKNOWN);
    return term === "github.workspace" ? ROOT : (/^'([^']*)'$/.exec(term)?.[1] ?? UNKNOWN);
  });
  return values.find(Boolean) ?? "";
}

function fill(text: string, file: string, entry: MatrixEntry, env: Record<string, string> = {}): string {
  return text
    .replace(/\$\((Build\.SourcesDirectory|System\.DefaultWorkingDirectory)\)|\$\{?CI_PROJECT_DIR\}?/g, ROOT)
    .replace(/\$\(([\w.]+)\)/g, (macro, name: string) => (file.includes("azure") ? (env[name] ?? macro) : macro))
    .replace(/<<\s*(parameters|pipeline)\.([^>]*)>>/g, (_, context: string, name: string) =>
      context === "parameters" ? entryValue(entry, name.trim()) : UNKNOWN,
    )
    .replace(/\$\{\{(.*?)\}\}/gs, (_, expression: string) => expressionValue(expression, entry, env));
}

/** One copy of a step for each entry of the matrix that makes a difference to it. */
function expand(text: string, { file, tasks, env: shared, chdir, entries }: Scope): Snippet[] {
  const readers = [text, chdir, tasks].join("\n");
  const mentioned = new Set(readers.match(/(?<=\$[{(]?|\b(env|variables)[.:])\w+/g));
  const copiesFor = (some: MatrixEntry[]) => {
    const envs = some.map((entry) => environment({ ...shared, ...entry.env }, (value) => fill(value, file, entry)));
    const idle = [...new Set(envs.flatMap(Object.keys))].filter(
      (name) => !mentioned.has(name) && !READ_BY_RUNNERS.test(name) && new Set(envs.map((env) => env[name])).size > 1,
    );
    const copies = some.map((entry, index): Snippet => {
      const env = { ...envs[index], ...Object.fromEntries(idle.map((name) => [name, UNKNOWN])) };
      return { cwd: ".", text: fill(text, file, entry, env), chdir: chdir && fill(chdir, file, entry, env), env };
    });
    return [...new Map(copies.map((copy) => [JSON.stringify(copy), copy])).values()];
  };
  const copies = copiesFor(entries);
  return copies.length > MAX_COPIES ? copiesFor([{}]) : copies;
}

function enter(node: Table, outer: Scope): Scope {
  const entries = matrixEntries(outer.file, node);
  // Azure may list its variables as `name` and `value`.
  const listed = listAt(node, "variables").map((each) => ({ [stringAt(each, "name") ?? ""]: valueAt(each, "value") }));
  // A list of Travis's is a matrix, and one of a job in it is that job's entry.
  const own = Array.isArray(node.env) && entries.length > 0 ? {} : node.env;
  const variables = [own, valueAt(node, "env", "global"), node.environment, node.variables, ...listed];
  // CircleCI's `working_directory: ~/app` on a job is where the checkout goes.
  const circleFolder = stringAt(node, "working_directory")?.replace(/^~\/[^/]*/, ROOT);
  return {
    ...outer,
    env: variables.reduce<Scope["env"]>((env, given) => ({ ...env, ...environment(given) }), outer.env),
    chdir:
      stringAt(node, "working-directory") ??
      stringAt(node, "workingDirectory") ??
      stringAt(node, "defaults", "run", "working-directory") ??
      circleFolder ??
      outer.chdir,
    entries: entries.length > 0 ? entries : outer.entries,
  };
}

function collect(node: unknown, outer: Scope, above: unknown[]): Snippet[] {
  // YAML aliases can make a node hold itself.
  if (above.includes(node)) return [];
  if (Array.isArray(node)) return node.flatMap((item) => collect(item, outer, [...above, node]));
  if (!isTable(node)) return [];
  const scope = enter(node, outer);
  const text = SCRIPT_KEYS.flatMap((key) => stringsAt(listAt(node, key).flat())).join("\n");
  return [
    ...(text ? expand(text, scope) : []),
    ...Object.entries(node).flatMap(([key, child]) => {
      if (DATA_KEYS.has(key) && above.length !== 1) return [];
      const entries = node === valueAt(scope.config, "jobs") ? circleEntries(scope.config, key) : [];
      return collect(child, entries.length > 0 ? { ...scope, entries } : scope, [...above, node]);
    }),
  ];
}

export const ci: CommandSource = {
  matches: (file) => READABLE.test(file),
  snippets(workspace, file) {
    const config = readYaml(workspace, file);
    const tasks = TASK_FILES.map((name) => (workspace.isFile(name) ? workspace.read(name) : "")).join("\n");
    return collect(config, { file, config, tasks, env: {}, chdir: undefined, entries: [{}] }, []);
  },
};
