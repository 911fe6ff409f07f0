// Counts verdicts by batch and language, as Markdown tables.
import type { Report } from "./findings.js";
import { expectedOf, LANGUAGES, VERDICTS, type Judged, type Project } from "./records.js";

const HEADINGS = ["Batch", "Language", "Projects", "With an unwanted error", "Errors", "Warnings", "Crashes"];
const LEGEND = "Errors and warnings are useful / pointless / false / without a verdict. Verdicts are model-labelled.";

function cellsOf(reports: Report<Judged>[]): string[] {
  const finished = reports.filter(({ crash }) => crash === undefined);
  const isUnwanted = ({ level, verdict }: Judged) => level === "error" && verdict !== null && verdict !== "useful";
  const tally = (level: Judged["level"]) => {
    const findings = finished.flatMap((report) => report.findings).filter((finding) => finding.level === level);
    return [...VERDICTS, null].map((name) => findings.filter(({ verdict }) => verdict === name).length).join(" / ");
  };
  const unwanted = finished.filter(({ findings }) => findings.some(isUnwanted));
  return [reports.length, unwanted.length, tally("error"), tally("warning"), reports.length - finished.length].map(
    String,
  );
}

function rowsOf(projects: Project[], reportOf: (project: Project) => Report<Judged> | undefined): string[][] {
  return [...new Set(projects.map(({ batch }) => batch))].flatMap((batch) => {
    const reportsIn = (language: string) =>
      projects.flatMap(
        (project) => (project.batch === batch && project.language === language && reportOf(project)) || [],
      );
    const present = LANGUAGES.filter((language) => reportsIn(language).length > 0);
    const rows = present.map((language) => [batch, language, ...cellsOf(reportsIn(language))]);
    return present.length > 1 ? [...rows, [batch, "both", ...cellsOf(present.flatMap(reportsIn))]] : rows;
  });
}

function table(title: string, rows: string[][]): string[] {
  if (rows.length === 0) return [];
  const widths = HEADINGS.map((heading, at) => Math.max(heading.length, ...rows.map((row) => row[at]?.length ?? 0)));
  const line = (cells: string[]) => `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(" | ")} |`;
  return [title, [HEADINGS, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")];
}

export function summaryOf(projects: Project[]): string {
  const firstLooks = rowsOf(projects, ({ firstLook }) => firstLook);
  const tables = [...table("First looks", firstLooks), ...table("Now", rowsOf(projects, expectedOf))];
  return tables.length > 0 ? [...tables, LEGEND].join("\n\n") : "No project has been looked at.";
}
