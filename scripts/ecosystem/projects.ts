// Adds a pinned project, checks it against its records, and records what was found.
import console from "node:console";
import { analyzerCommit, exportOf, headOf, sourcesMissingFrom } from "./clones.js";
import { analyze, without, type Report } from "./findings.js";
import {
  expectedOf,
  identityOf,
  LANGUAGES,
  REPOSITORY_NAME,
  withVerdicts,
  type Judged,
  type Project,
  type Records,
} from "./records.js";

export interface Places {
  records: Records;
  clones: string;
  exports: string;
}

export function addProject({ records, clones }: Places, repository: string, batch = "", languageName = ""): Project {
  const language = LANGUAGES.find((name) => name === languageName);
  if (!REPOSITORY_NAME.test(repository)) throw new Error("its name must be OWNER/NAME");
  if (!/^[\w-]+$/.test(batch)) throw new Error("it needs --batch, with a number or a word");
  if (!language) throw new Error(`it needs --language, with ${LANGUAGES.join(" or ")}`);
  const known = records.all().find((project) => project.repository.toLowerCase() === repository.toLowerCase());
  if (known) throw new Error(`it is in batch ${known.batch} already`);
  const project = { repository, language, commit: headOf(clones, repository), batch };
  records.write(project);
  console.log(`Added ${repository} at ${project.commit.slice(0, 10)} to batch ${batch}.`);
  return project;
}

function show(sign: string, findings: Judged[]): void {
  for (const { file, line, level, rule, verdict, message } of findings)
    console.log(`  ${sign} ${file}:${line} ${level} ${rule}${verdict ? ` (${verdict})` : ""}: ${message}`);
}

/** Prints what is gone, new or unjudged, and tells whether the reports differ. */
function compare(title: string, before: Report<Judged> | undefined, now: Report<Judged>): boolean {
  if (now.crash !== undefined) {
    console.log(`${title}: ${before?.crash === undefined ? "crashes" : "still crashes"}: ${now.crash}`);
    return before?.crash === undefined;
  }
  const keyOf = (finding: Judged) => identityOf(finding) + finding.level;
  const added = before ? without(now.findings, before.findings, keyOf) : [];
  const gone = without(before?.findings ?? [], now.findings, keyOf);
  const unjudged = now.findings.filter(({ verdict }) => !verdict);
  const isCured = before?.crash !== undefined;
  const change = before ? `${added.length} new, ${gone.length} gone` : "first look";
  console.log(`${title}: ${isCured ? "no longer crashes, " : ""}${change}, ${unjudged.length} without a verdict`);
  show("-", gone);
  show("+", added);
  show(
    "?",
    unjudged.filter((finding) => !added.includes(finding)),
  );
  return isCured || added.length + gone.length > 0;
}

function showExport(root: string): void {
  const missing = sourcesMissingFrom(root);
  console.log(`  Its files are in ${root}${missing.length > 0 ? `, but the clone lacks ${missing.join(", ")}` : ""}`);
}

/** Gives the project as it would be recorded, and whether that differs from what was. */
export function checkProject(places: Places, listed: Project, record: boolean): { project: Project; differs: boolean } {
  const { records, clones, exports } = places;
  if (!record && !expectedOf(listed)) throw new Error("it has had no first look, and only --record takes one");
  const root = exportOf(listed, clones, exports);
  const report = analyze(root);

  // Verdicts may have been written while the analyzer ran.
  const project = records.read(records.fileOf(listed));
  const [before, now] = [expectedOf(project), withVerdicts(project, report)];
  const differs = compare(project.repository, before, now);
  if (!before) project.firstLook = { analyzer: analyzerCommit(), ...now };
  // A crash keeps the findings, for the sake of their verdicts.
  else if (differs) project.expected = now.crash === undefined ? now : { ...now, findings: before.findings };

  if (record && (!before || differs)) {
    records.write(project);
    console.log(`  Recorded in ${records.fileOf(project)}`);
  }
  if (now.findings.some(({ verdict }) => !verdict)) showExport(root);
  return { project, differs };
}
