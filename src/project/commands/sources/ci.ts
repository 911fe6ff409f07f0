/** GitHub Actions, GitLab CI, CircleCI, Travis, Azure Pipelines and Bitbucket: nested tables with shell text inside. */
import { isTable, listAt, readYaml, stringAt, stringsAt, tableAt, valueAt, type Table } from "../../config-files.js";
import { ROOT, UNKNOWN, type Snippet } from "../command.js";
import { environment, type CommandSource } from "./source.js";

const CI_FILE =
  /^\.github\/(workflows|actions)\/.*\.ya?ml$|^\.(circleci|gitlab|azure-pipelines)\/.*\.ya?ml$|(^|\/)(\.gitlab-ci|\.travis|azure-pipelines|bitbucket-pipelines)\.ya?ml$/;
/** Keys whose lines run in one shell, in this order. */
const SCRIPT_KEYS = ["before_script", "run", "command", "script", "bash"];
/** Keys that hold data, where a `run` or a `command` is nothing that this project's shell runs. */
const DATA_KEYS = new Set(["with", "env", "environment", "variables", "strategy", "services", "docker", "parameters"]);
const MAX_MATRIX_ROWS = 32;

interface Scope {
  env: Record<string, string>;
  chdir: string | undefined;
  matrix: Table;
}

function matrixValues(matrix: Table, key: string): string[] {
  const included = listAt(matrix, "include").map((row) => valueAt(row, key));
  const values = [...listAt(matrix, key), ...included].flatMap((value) => Object.values(environment({ value })));
  if (values.length > 0) return [...new Set(values)];
  // GitHub puts nothing in place of a key that a fully written matrix lacks.
  const lists = Object.values(matrix);
  return lists.length > 0 && lists.every(Array.isArray) && !(key in matrix) ? [""] : [UNKNOWN];
}

/** One copy of a snippet for each combination of the matrix values that it mentions. */
function expand(snippet: Required<Omit<Snippet, "chdir">> & Snippet, matrix: Table): Snippet[] {
  const mentioned = [snippet.text, snippet.chdir, snippet.env.PYTHONPATH, snippet.env.DJANGO_SETTINGS_MODULE].join();
  let rows: Record<string, string>[] = [{}];
  for (const key of new Set(mentioned.match(/(?<=\bmatrix\.)[\w-]+/g))) {
    const values = matrixValues(matrix, key);
    const fitting = rows.length * values.length > MAX_MATRIX_ROWS ? [UNKNOWN] : values;
    rows = rows.flatMap((row) => fitting.map((value) => ({ ...row, [`matrix.${key}`]: value })));
  }
  return rows.map((row) => {
    const fill = (text: string, env: Record<string, string> = {}): string =>
      text
        .replace(/\$\((Build\.SourcesDirectory|System\.DefaultWorkingDirectory)\)|\$\{?CI_PROJECT_DIR\}?/g, ROOT)
        .replace(/<<\s*(parameters|pipeline)\.[^>]*>>/g, UNKNOWN)
        .replace(/\$\{\{(.*?)\}\}/gs, (_, body: string) => {
          const name = body.trim();
          if (name === "github.workspace") return ROOT;
          return (name.startsWith("env.") ? env[name.slice("env.".length)] : stringAt(row, name)) ?? UNKNOWN;
        });
    const env = environment(snippet.env, (value) => fill(value));
    return { cwd: ".", text: fill(snippet.text, env), chdir: snippet.chdir && fill(snippet.chdir, env), env };
  });
}

function enter(node: Table, outer: Scope): Scope {
  const variables = [node.env, valueAt(node, "env", "global"), node.environment, node.variables];
  // CircleCI's `working_directory: ~/app` on a job is where the checkout goes.
  const circleFolder = stringAt(node, "working_directory")?.replace(/^~\/[^/]*/, ROOT);
  return {
    env: variables.reduce<Scope["env"]>((env, given) => ({ ...env, ...environment(given) }), outer.env),
    chdir:
      stringAt(node, "working-directory") ??
      stringAt(node, "workingDirectory") ??
      stringAt(node, "defaults", "run", "working-directory") ??
      circleFolder ??
      outer.chdir,
    matrix: { ...outer.matrix, ...tableAt(node, "strategy", "matrix") },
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
    ...(text ? expand({ text, cwd: ".", chdir: scope.chdir, env: scope.env }, scope.matrix) : []),
    ...Object.entries(node).flatMap(([key, child]) =>
      DATA_KEYS.has(key) && above.length !== 1 ? [] : collect(child, scope, [...above, node]),
    ),
  ];
}

export const ci: CommandSource = {
  matches: (file) => CI_FILE.test(file),
  snippets: (workspace, file) => collect(readYaml(workspace, file), { env: {}, chdir: undefined, matrix: {} }, []),
};
