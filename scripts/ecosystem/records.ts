// The committed records: BATCH/OWNER+NAME.json for each project.
import fs from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { pairUp, type Finding, type Report } from "./findings.js";
import { writeJson } from "./json-files.js";

export const LANGUAGES = ["python", "javascript"] as const;
export const VERDICTS = ["useful", "pointless", "false"] as const;

export interface Judged extends Finding {
  verdict: (typeof VERDICTS)[number] | null;
  reason: string;
}

export interface ProjectRecord {
  repository: string;
  language: (typeof LANGUAGES)[number];
  commit: string;
  /** Written once, with the commit of the analyzer that took it. A project that was tuned on has none. */
  firstLook?: Report<Judged> & { analyzer: string };
  /** Absent until the findings differ from the first look's. */
  expected?: Report<Judged>;
}

export interface Project extends ProjectRecord {
  batch: string;
}

export const REPOSITORY_NAME = /^[\w-]+\/[\w.-]+$/;

/** Real bugs have records of another shape. */
export const BUGS_FOLDER = "bugs";

export const TEXT = { type: "string" };
export const REPOSITORY = { ...TEXT, pattern: REPOSITORY_NAME.source };
export const COMMIT = { ...TEXT, pattern: "^[0-9a-f]{40}$" };
export const object = (required: object, optional = {}) => ({
  type: "object",
  properties: { ...required, ...optional },
  required: Object.keys(required),
  additionalProperties: false,
});
const findings = {
  type: "array",
  items: object({
    file: TEXT,
    line: { type: "integer" },
    rule: TEXT,
    messageId: { ...TEXT, nullable: true },
    level: { enum: ["error", "warning"] },
    message: TEXT,
    verdict: { enum: [...VERDICTS, null] },
    reason: TEXT,
  }),
};
const isRecord = new Ajv().compile<ProjectRecord>(
  object(
    {
      repository: REPOSITORY,
      language: { enum: LANGUAGES },
      commit: COMMIT,
    },
    {
      firstLook: object({ analyzer: TEXT, findings }, { crash: TEXT }),
      expected: object({ findings }, { crash: TEXT }),
    },
  ),
);

export function folderNameOf(repository: string): string {
  return repository.replace("/", "+");
}

function parseRecord(source: string): ProjectRecord {
  const record: unknown = JSON.parse(source);
  if (!isRecord(record)) {
    const [error] = isRecord.errors ?? [];
    const detail: unknown = error?.params.allowedValues ?? error?.params.additionalProperty;
    const problem = `${error?.instancePath ?? ""} ${error?.message ?? ""}`.trim();
    throw new Error(detail ? `${problem}: ${JSON.stringify(detail)}` : problem);
  }
  const all = [record.firstLook, record.expected].flatMap((report) => report?.findings ?? []);
  const bare = all.find(({ verdict, reason }) => verdict && reason.trim() === "");
  if (bare) throw new Error(`the verdict on ${bare.file}:${bare.line} has no reason`);
  return record;
}

export class Records {
  constructor(readonly folder: string) {}

  all(): Project[] {
    const names = fs.existsSync(this.folder) ? fs.readdirSync(this.folder, { recursive: true, encoding: "utf8" }) : [];
    return names
      .filter((name) => name.endsWith(".json") && !name.startsWith(BUGS_FOLDER + path.sep))
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
      .map((name) => this.read(path.join(this.folder, name)));
  }

  fileOf({ batch, repository }: Project): string {
    return path.join(this.folder, batch, `${folderNameOf(repository)}.json`);
  }

  read(file: string): Project {
    try {
      const project = { ...parseRecord(fs.readFileSync(file, "utf8")), batch: path.basename(path.dirname(file)) };
      if (this.fileOf(project) !== file) throw new Error(`it belongs in ${this.fileOf(project)}`);
      return project;
    } catch (cause) {
      throw new Error(`Cannot read ${file}: ${(cause as Error).message}`, { cause });
    }
  }

  write(project: Project): void {
    writeJson(this.fileOf(project), { ...project, batch: undefined });
  }
}

/** Wording is no part of it, so that a verdict outlives a reworded message. */
export function identityOf({ file, line, rule, messageId }: Finding): string {
  return JSON.stringify([file, line, rule, messageId]);
}

/** A report with the verdicts that the project's records hold, the later record's first. */
export function withVerdicts({ firstLook, expected }: ProjectRecord, report: Report): Report<Judged> {
  const [earlier, later] = [firstLook, expected].map((recorded) =>
    pairUp(report.findings, recorded?.findings ?? [], identityOf).map(([, known]) => known),
  );
  const findings = report.findings.map((finding, index) => {
    const known = later?.[index]?.verdict ? later[index] : (earlier?.[index] ?? later?.[index]);
    return { ...finding, verdict: known?.verdict ?? null, reason: known?.reason ?? "" };
  });
  return { crash: report.crash, findings };
}

/** What the analyzer should report now. Undefined if it has never met the project. */
export function expectedOf(project: ProjectRecord): Report<Judged> | undefined {
  const report = project.expected ?? project.firstLook;
  return report && withVerdicts(project, report);
}
