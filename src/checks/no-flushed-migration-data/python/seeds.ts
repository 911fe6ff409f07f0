/** The rows that a project's migrations put in an empty database. */
import type { Expression } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import { external, functionBehind, UNKNOWN, type Value } from "../../../model/values.js";
import { expressionsIn, statementsInScope } from "../../../model/walk.js";
import { pathsLoadedBy } from "../../../project/python/importers.js";
import type { PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import { perKey, stored, type Workspace } from "../../../project/workspace.js";
import { APP_REGISTRY } from "../../../libraries/python/django/apps.js";
import { MIGRATIONS } from "../../../libraries/python/django/files.js";
import { follows } from "../../../libraries/tool.js";
import { resultOf } from "../../../evaluator/flow.js";
import { python } from "../../../evaluator/python/language.js";
import { PythonFile } from "../../shared/python/file.js";
import { holdsRowsOf, RowRun, type Need } from "./row-run.js";

/** Rows of one model, or the SQL or the fixture that makes some. */
interface Seed {
  model?: string;
  script?: string;
  strings: string[];
  isCertain: boolean;
  step: Step;
}

const RUNS_CODE = /\bRun(Python|SQL)\b/;
const ADDS_ROWS = /(create|\.save)\(|\bINSERT\s+INTO\b/i;
/** Django makes these again after each flush. */
const RESTORED_BY_DJANGO = /^django\.contrib\.\w+\.models\.(Permission|ContentType|Site)$/;

/** Its rows come from a fixture or from the project's own code, so it need not name their model. */
const leavesItToOthers = stored("a migration delegates", (workspace, file) => {
  const text = workspace.read(file) ?? "";
  return text.includes("loaddata") || (!text.includes("get_model") && /^from (?!django|__future__)/m.test(text));
});

/** Those whose text suggests that they add rows. Running a migration loads its models, so the others are not run. */
export const dataMigrations = perKey((workspace, { files }: PythonProject): string[] =>
  files
    .filter(
      (file) => file.includes("migrations/") && follows(MIGRATIONS, file) && textMatches(workspace, file, RUNS_CODE),
    )
    .filter((file) => textMatches(workspace, file, ADDS_ROWS) || leavesItToOthers(workspace, file)),
);

function seedsOfFunction(file: PythonFile, code: Expression): Seed[] {
  const run = new RowRun(python, file.interpreter, file.module, { trustedFile: file.path });
  const inClass = (): Value =>
    code.kind === "name" ? run.attribute(file.global("Migration") ?? UNKNOWN, code.name) : UNKNOWN;
  const forwards = [file.lookUp(code), inClass()].find(functionBehind);
  const positional = [run.newInstance(external(APP_REGISTRY)), UNKNOWN];
  if (forwards) resultOf(() => run.call(forwards, { positional }));
  const stepOf = (trace: Step[]): Step =>
    trace.findLast((it) => it.file === file.path) ?? { file: file.path, span: spanOf(code), label: file.textOf(code) };
  return [
    ...run.creations.flatMap(({ models: [model], strings, isCertain, trace }) =>
      model === undefined ? [] : { model, strings, isCertain, step: stepOf(trace) },
    ),
    ...run.fixtures.map(({ text, trace }) => ({ script: text, strings: [], isCertain: true, step: stepOf(trace) })),
  ];
}

const seedsIn = stored("rows that a migration makes", (workspace, path): Seed[] => {
  const file = new PythonFile(workspace, path);
  const bodies = file.body.flatMap((it) => (it.kind === "class" ? it.definition.body : it));
  return expressionsIn(statementsInScope(bodies)).flatMap((call): Seed[] => {
    if (call.kind !== "call" || !("name" in call.callee)) return [];
    const forwards = call.args.find(({ name }) => name === undefined || name === "code" || name === "sql")?.value;
    if (forwards && call.callee.name === "RunPython") return seedsOfFunction(file, forwards);
    if (!forwards || call.callee.name !== "RunSQL") return [];
    const named = file.lookUp(forwards);
    const script = named?.kind === "constant" ? String(named.value) : file.textOf(forwards);
    const step = { file: path, span: spanOf(call.callee), label: "RunSQL(…)" };
    return /\bVALUES\b/i.test(script) ? [{ script, strings: [], isCertain: true, step }] : [];
  });
});

/** A receiver of `post_migrate` runs after each flush too. */
function mayBeRestored(workspace: Workspace, { files }: PythonProject, name: string): boolean {
  const mention = new RegExp(String.raw`\b${name}\b`, "i");
  return files
    .filter(
      (file) =>
        !follows(MIGRATIONS, file) && textMatches(workspace, file, /post_migrate\.connect|receiver\(.*post_migrate/),
    )
    .flatMap((file) => [file, ...pathsLoadedBy(workspace, file)])
    .some((file) => file.endsWith(".py") && textMatches(workspace, file, mention));
}

/** Where a migration makes the row that is needed, if nothing else brings it back. */
export function seedFor(workspace: Workspace, project: PythonProject, { model, keys }: Need): Step | undefined {
  if (RESTORED_BY_DJANGO.test(model)) return undefined;
  const name = model.split(".").at(-1) ?? "";
  const inserts = new RegExp(String.raw`INSERT\s+INTO\W+\w+_${name}\b`, "i");
  const provides = ({ model: made, script = "", strings, isCertain, step }: Seed): boolean => {
    if (made !== model && !inserts.test(script) && !holdsRowsOf(script, model)) return false;
    // A long loop is not followed to its end, so a string in the file counts too.
    const text = script || (workspace.read(step.file) ?? "");
    const isGiven = (key: string) =>
      strings.includes(key) || [`"${key}"`, `'${key}'`, `: ${key}\n`].some((it) => text.includes(it));
    return keys.length > 0 ? keys.every(isGiven) : isCertain;
  };
  const mention = new RegExp(String.raw`(\b|_)${name}\b`, "i");
  const seed = dataMigrations(workspace, project)
    .filter((file) => textMatches(workspace, file, mention) || leavesItToOthers(workspace, file))
    .flatMap((file) => seedsIn(workspace, file))
    .find(provides);
  return seed && !mayBeRestored(workspace, project, name) ? seed.step : undefined;
}
