/** The entries of a CI job's matrix, as each service spells one. */
import { isTable, listAt, tableAt, valueAt, type Table } from "../../config-files.js";
import { UNKNOWN } from "../command.js";
import { assignment } from "../wrappers.js";
import { environment } from "./source.js";

export interface MatrixEntry {
  /** What `${{ matrix.name }}` reads. Undefined if the matrix is computed. */
  values?: Table;
  /** The variables that the entry sets. */
  env?: Record<string, string>;
}

/** GitHub's own limit. */
const MAX_ENTRIES = 256;

/** Undefined if there are too many. An axis that is no list is computed, or has one value. */
function combinations(axes: Table): Table[] | undefined {
  let rows: Table[] = [{}];
  for (const [name, given] of Object.entries(axes)) {
    const values: unknown[] = Array.isArray(given) ? given : [given];
    if (rows.length * values.length > MAX_ENTRIES) return undefined;
    rows = rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value })));
  }
  return rows;
}

const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/** An `include` extends each combination that it does not contradict, and is an entry of its own if there is none. */
function githubEntries({ include = [], exclude, ...axes }: Table): MatrixEntry[] {
  const all = Object.keys(axes).length > 0 ? combinations(axes) : [];
  if (!all || !Array.isArray(include)) return [{}];
  const excluded = Array.isArray(exclude) ? exclude.filter(isTable) : [];
  const rows = all.filter(
    (row) => !excluded.some((each) => Object.entries(each).every(([name, value]) => isSame(row[name], value))),
  );
  const added = include.filter(isTable).filter((extra) => {
    const fitting = rows.filter((row) =>
      Object.entries(extra).every(([name, value]) => !(name in axes) || isSame(row[name], value)),
    );
    for (const row of fitting) Object.assign(row, extra);
    return fitting.length === 0;
  });
  return [...rows, ...added].map((values) => ({ values }));
}

/** Each line is one entry, such as `SUITE=unit DB="my sql"`. */
function travisEntries(node: Table): MatrixEntry[] {
  const lines = [
    ...(Array.isArray(node.env) ? listAt(node, "env") : []),
    ...["jobs", "matrix"].flatMap((key) => [
      ...listAt(node, "env", key),
      ...listAt(node, key, "include").map((job) => listAt(job, "env").filter(isText).join(" ")),
    ]),
  ];
  return lines.filter(isText).map((line) => {
    const words = line.match(/\w+=("[^"]*"|'[^']*'|\S*)/g) ?? [];
    const pairs = words.flatMap((word) => Object.entries(assignment(word.replace(/["']/g, "")) ?? {}));
    return { env: Object.fromEntries(pairs.map(([name, value]) => [name, value.includes("$") ? UNKNOWN : value])) };
  });
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}

/** Empty if the node has no matrix. */
export function matrixEntries(file: string, node: Table): MatrixEntry[] {
  if (file.includes(".travis.")) return travisEntries(node);
  const matrix = valueAt(node, "strategy", "matrix");
  if (file.startsWith(".github/")) return isTable(matrix) ? githubEntries(matrix) : [];
  const azure = Object.values(tableAt(matrix));
  const gitlab = listAt(node, "parallel", "matrix").flatMap((axes) => combinations(tableAt(axes)) ?? [{}]);
  return [...azure, ...gitlab].map((variables) => ({ env: environment(variables) }));
}

/** CircleCI's workflows give each job its parameters, one set or a matrix of them. */
export function circleEntries(config: unknown, job: string): MatrixEntry[] {
  const defaults = Object.entries(tableAt(config, "jobs", job, "parameters")).map(
    ([name, parameter]): [string, unknown] => [name, valueAt(parameter, "default") ?? UNKNOWN],
  );
  if (defaults.length === 0) return [];
  return Object.values(tableAt(config, "workflows"))
    .flatMap((workflow) => listAt(workflow, "jobs"))
    .filter((use) => use === job || valueAt(use, job) !== undefined)
    .flatMap((use): MatrixEntry[] => {
      const rows = combinations(tableAt(use, job, "matrix", "parameters"));
      return (
        rows?.map((row) => ({ values: { ...Object.fromEntries(defaults), ...tableAt(use, job), ...row } })) ?? [{}]
      );
    });
}
