// The committed real bugs, bugs/BATCH/OWNER+NAME@FIX.json, and whether the analyzer catches each.
import console from "node:console";
import fs from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { analyzerCommit, exportOf } from "./clones.js";
import { analyze, type Finding } from "./findings.js";
import { writeJson } from "./json-files.js";
import type { Places } from "./projects.js";
import { BUGS_FOLDER, COMMIT, LANGUAGES, object, REPOSITORY, TEXT } from "./records.js";

interface BugRecord {
  repository: string;
  language: (typeof LANGUAGES)[number];
  rule: string;
  description: string;
  /** The parent of the fix. */
  before: string;
  fix: string;
  /** Where a finding could rightly stand, and those files' paths after the fix. */
  files: string[];
  filesAfter: string[];
  /** The same fault stays in those files. */
  isPartialFix: boolean;
  /** Written once. */
  firstLook?: { analyzer: string; isCaught: boolean };
  /** Absent until it differs from the first look. */
  isCaught?: boolean;
}

export interface Bug {
  file: string;
  batch: string;
  record: BugRecord;
}

const [paths, flag] = [{ type: "array", items: TEXT }, { type: "boolean" }];
const ajv = new Ajv();
const isRecord = ajv.compile<BugRecord>(
  object(
    {
      repository: REPOSITORY,
      language: { enum: LANGUAGES },
      rule: TEXT,
      description: TEXT,
      before: COMMIT,
      fix: COMMIT,
      files: paths,
      filesAfter: paths,
      isPartialFix: flag,
    },
    { firstLook: object({ analyzer: TEXT, isCaught: flag }), isCaught: flag },
  ),
);

function readBug(file: string): Bug {
  try {
    const record: unknown = JSON.parse(fs.readFileSync(file, "utf8"));
    if (!isRecord(record)) throw new Error(ajv.errorsText(isRecord.errors, { dataVar: "the record" }));
    return { file, batch: path.basename(path.dirname(file)), record };
  } catch (cause) {
    throw new Error(`Cannot read ${file}: ${(cause as Error).message}`, { cause });
  }
}

export function bugsIn(records: string, batch: string | undefined, repositories: string[]): Bug[] {
  const folder = path.join(records, BUGS_FOLDER, batch ?? "");
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const bugs = names
    .filter((name) => name.endsWith(".json"))
    .sort()
    .map((name) => readBug(path.join(folder, name)))
    .filter(({ record }) => repositories.length === 0 || repositories.includes(record.repository));
  if (bugs.length === 0) throw new Error(`There are no such bugs in ${folder}.`);
  return bugs;
}

function findingsAt({ clones, exports }: Places, { repository, rule }: BugRecord, commit: string): Finding[] {
  const { crash, findings } = analyze(exportOf({ repository, commit }, clones, exports));
  if (crash !== undefined) throw new Error(crash);
  const isCrashInSomeOrder = ({ messageId }: Finding) =>
    rule === "no-circular-import" && messageId === "orderDependent";
  return findings.filter((finding) => finding.rule === `hermetic/${rule}` || isCrashInSomeOrder(finding));
}

function isCaughtNow(places: Places, bug: BugRecord): boolean {
  const among = (findings: Finding[], files: string[]) => findings.filter(({ file }) => files.includes(file)).length;
  const before = findingsAt(places, bug, bug.before);
  const reported = among(before, bug.files);
  // A cycle can surface in any of its modules.
  const mayBeElsewhere = bug.rule === "no-circular-import" && before.length > 0;
  if (bug.isPartialFix || (reported === 0 && !mayBeElsewhere)) return reported > 0;
  const after = findingsAt(places, bug, bug.fix);
  return reported > among(after, bug.filesAfter) || (mayBeElsewhere && before.length > after.length);
}

const expectedOf = ({ isCaught, firstLook }: BugRecord) => isCaught ?? firstLook?.isCaught;

/** Updates the bug, and tells whether that differs from its record. */
export function checkBug(places: Places, { file, record: bug }: Bug, record: boolean): boolean {
  if (!record && !bug.firstLook) throw new Error("it has had no first look, and only --record takes one");
  const [was, isCaught] = [expectedOf(bug), isCaughtNow(places, bug)];
  const differs = was !== undefined && was !== isCaught;
  console.log(`${path.basename(file, ".json")} ${bug.rule}: ${differs ? "now " : ""}${isCaught ? "caught" : "missed"}`);
  bug.firstLook ??= { analyzer: analyzerCommit(), isCaught };
  bug.isCaught = isCaught === bug.firstLook.isCaught ? undefined : isCaught;
  if (record) writeJson(file, bug);
  return differs;
}

export function bugSummaryOf(bugs: Bug[]): string {
  const line = (title: string, group: Bug[]) => {
    const looked = group.map(({ record }) => record).filter(({ firstLook }) => firstLook);
    const first = looked.filter(({ firstLook }) => firstLook?.isCaught).length;
    return `${title}: ${first} of ${looked.length} at first look, ${looked.filter(expectedOf).length} now`;
  };
  const groupsOf = (group: Bug[], keyOf: (bug: Bug) => string) =>
    [...new Set(group.map(keyOf))].sort().map((key) => [key, group.filter((bug) => keyOf(bug) === key)] as const);
  return groupsOf(bugs, ({ batch }) => batch)
    .flatMap(([batch, group]) => [
      line(`Batch ${batch}`, group),
      ...groupsOf(group, ({ record }) => `  ${record.rule}, ${record.language}`).map(([key, part]) => line(key, part)),
    ])
    .join("\n");
}
