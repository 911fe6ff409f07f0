import type { Finding } from "../../model/finding.js";
import { append } from "../../model/graph.js";
import { describeLocation } from "../../project/positions.js";
import { stored, type Workspace } from "../../project/workspace.js";
import type { EarlyRead, EnvLoad } from "../../loading/environment/start-up.js";
import {
  javascriptEnvPrograms,
  lateLoadInJavaScript,
  mayReadEarlyInJavaScript,
} from "../../loading/javascript/environment/programs.js";
import {
  lateLoadInPython,
  mayReadEarlyInPython,
  pythonEnvPrograms,
} from "../../loading/python/environment/programs.js";
import { dependOnPlaces, findingsByFile } from "../shared/by-file.js";
import { harmfulReads } from "./harm.js";
import { earlierLoad } from "./suggestions.js";

export type EnvMessage = EarlyRead["harm"] | "loadHere";

const WORST_FIRST: readonly EnvMessage[] = ["crashes", "missing", "ignored"];
const MAX_NAMES = 3;

function listed(names: string[]): string {
  const shown =
    names.length > MAX_NAMES ? [...names.slice(0, MAX_NAMES - 1), `${names.length - MAX_NAMES + 1} more`] : names;
  return [shown.slice(0, -1).join(", "), shown.at(-1)].filter(Boolean).join(" and ");
}

/** One finding for all that a module reads, at the read that does most harm. */
function findingFor(workspace: Workspace, program: string, load: EnvLoad, reads: EarlyRead[]): Finding<EnvMessage>[] {
  const [worst] = reads.toSorted((a, b) => WORST_FIRST.indexOf(a.harm) - WORST_FIRST.indexOf(b.harm));
  const [site, first, call] = [worst?.calls[0], reads[0]?.calls[0], load.trace.at(-1)];
  if (!worst || !site || !first || !call) return [];
  const edits = earlierLoad(workspace, first, load);
  const names = listed([...new Set([worst, ...reads].map(({ name }) => name))]);
  return [
    {
      messageId: worst.harm,
      data: { names, program, place: describeLocation(workspace, call) },
      span: site.span,
      trace: [...worst.imports, ...worst.calls, { ...call, label: `only then ${call.label}` }],
      ...(edits && { suggestions: [{ messageId: "loadHere", edits }] }),
    },
  ];
}

const findingsFrom = stored("early reads of a program", (workspace, program): [string, Finding[]][] => {
  const late = (program.endsWith(".py") ? lateLoadInPython : lateLoadInJavaScript)(workspace, program);
  if (!late) return [];
  const byModule = new Map<string, EarlyRead[]>();
  for (const read of harmfulReads(workspace, program, late)) append(byModule, read.calls[0]?.file ?? program, read);
  return [...byModule].map(([file, reads]) => {
    const findings = findingFor(workspace, program, late.load, reads);
    dependOnPlaces(workspace, file, findings);
    return [file, findings];
  });
});

/** A module that several programs load too early is reported for the first. */
function findAll(workspace: Workspace, programs: readonly string[]): Map<string, Finding<EnvMessage>[]> {
  const found = programs.flatMap((program) => findingsFrom(workspace, program));
  return new Map(found.toReversed() as [string, Finding<EnvMessage>[]][]);
}

const inPython = findingsByFile("early reads in Python", (workspace) =>
  findAll(workspace, pythonEnvPrograms(workspace)),
);
const inJavaScript = findingsByFile("early reads in JavaScript", (workspace) =>
  findAll(workspace, javascriptEnvPrograms(workspace)),
);

export function findEarlyReadsInPython(workspace: Workspace, file: string): Finding<EnvMessage>[] {
  return mayReadEarlyInPython(workspace, file) ? inPython(workspace, file) : [];
}

export function findEarlyReadsInJavaScript(workspace: Workspace, file: string): Finding<EnvMessage>[] {
  return mayReadEarlyInJavaScript(workspace, file) ? inJavaScript(workspace, file) : [];
}
