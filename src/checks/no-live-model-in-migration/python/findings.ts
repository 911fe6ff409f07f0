import type { Finding, Step } from "../../../model/finding.js";
import { hasRole } from "../../../model/loaders.js";
import { spanOf, type Span } from "../../../model/location.js";
import { expressionsIn } from "../../../model/walk.js";
import type { ClassFacts } from "../../../model/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { isSquashedAway, nameOfMigration } from "../../../loading/python/django/migration-history.js";
import { pathLoaders } from "../../../loading/python/loaders.js";
import { describeChain } from "../../shared/chain.js";
import { escapeRegExp } from "../../shared/edits.js";
import { PythonFile } from "../../shared/python/file.js";
import { jobsIn, liveQueriesOf, type Job, type LiveQuery } from "./execution.js";
import { harmOf, type Harm } from "./harm.js";
import { historicalModel } from "./suggestions.js";

export type MigrationMessage =
  "fails" | "lacksField" | "willFail" | "fixtureFails" | "fixtureWillFail" | "defaultFails" | "useApps";

/** Without either, its operations are Django's own and run none of the project's code. */
const MAY_RUN_CODE = /RunPython|database_forwards|^\s*(from|import) (?!(django|__future__|uuid|datetime|decimal)\b)/m;

interface Candidate {
  job: Job;
  query: LiveQuery;
  harm: Harm;
}

/** Where the migration names a function of another file. */
function mentionOf(migration: ClassFacts, { definition }: Job): Span {
  const expressions = expressionsIn(migration.body);
  const named = expressions.find((it) => "name" in it && it.name === definition.facts.name);
  const list = migration.body.find(
    (it) => it.kind === "assign" && it.targets.some((target) => target.kind === "name" && target.name === "operations"),
  );
  return spanOf(named ?? (list?.kind === "assign" ? list.targets[0] : undefined) ?? migration.nameSpan);
}

function messageFor({ job, query, harm }: Candidate): MigrationMessage {
  if (harm.change?.isRemoval) return "lacksField";
  if (job.kind === "default") return "defaultFails";
  if (query.model) return harm.change ? "fails" : "willFail";
  return harm.change ? "fixtureFails" : "fixtureWillFail";
}

function findingFor(file: PythonFile, migration: ClassFacts, candidate: Candidate): Finding<MigrationMessage> {
  const { job, query, harm } = candidate;
  const entry: Step = { file: file.path, span: mentionOf(migration, job), label: `${job.definition.facts.name}()` };
  const calls = query.trace[0]?.file === file.path ? query.trace : [entry, ...query.trace];
  const { change } = harm;
  // The historical model lacks a later field too.
  const namesLaterField =
    change?.field !== undefined &&
    !change.isRemoval &&
    new RegExp(`\\b${escapeRegExp(change.field)}(\\b|__)`).test(file.textOf(job.definition.facts));
  const lacksTable = change !== undefined && change.field === undefined;
  const edits = namesLaterField || lacksTable ? undefined : historicalModel(file, job, query);
  return {
    messageId: messageFor(candidate),
    data: {
      model: harm.model,
      chain: describeChain(file.workspace, calls),
      part: change?.field === undefined ? "table" : `field ${change.field}`,
      later: change ? nameOfMigration(change.step.file) : "",
    },
    span: calls[0]?.span ?? entry.span,
    trace: change ? [...calls, change.step] : calls,
    suggestions: edits && [{ messageId: "useApps", data: { model: harm.model }, edits }],
  };
}

export function findLiveModels(workspace: Workspace, path: string): Finding<MigrationMessage>[] {
  const text = workspace.read(path) ?? "";
  if (!text.includes("class Migration") || !MAY_RUN_CODE.test(text)) return [];
  const file = new PythonFile(workspace, path);
  const migration = file.global("Migration");
  if (migration?.kind !== "class" || migration.source?.file !== path) return [];

  const candidates = jobsIn(file, migration).flatMap((job) =>
    liveQueriesOf(file, job).flatMap((query): Candidate[] => {
      const harm = harmOf(file, query);
      // A default has no historical model to use, so it is left alone while it works.
      return harm && (harm.change || job.kind !== "default") ? [{ job, query, harm }] : [];
    }),
  );
  const worst = candidates.find(({ harm }) => harm.change) ?? candidates[0];
  if (!worst || isSquashedAway(workspace, path) || hasRole(pathLoaders(workspace, path), "data")) return [];
  return [findingFor(file, migration.source.facts, worst)];
}
