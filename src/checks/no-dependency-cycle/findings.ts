/** Decides which crashes and tangles are worth a finding, for any language. */
import type { Finding } from "../../model/finding.js";
import { append } from "../../model/graph.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";
import { isOnlyData } from "../../loading/bystanders.js";
import type { CycleEvidence, Tangles } from "../../loading/cycle-evidence.js";
import { compareHazards, cycleKey, describeCycle, locationKey, type Crash } from "../../loading/cycles.js";
import { isApartFromCycles } from "../../loading/javascript/replay/apart.js";
import { javascriptCycleEvidence, javascriptTangles } from "../../loading/javascript/replay/index.js";
import { filesAtRisk, pythonCycleEvidence, pythonTangles } from "../../loading/python/replay/index.js";
import type { Link, Tangle } from "../../loading/tangles.js";
import { briefly, crashFinding } from "../shared/crashes.js";
import type { CycleSuggestion } from "../shared/cycle-fixes.js";
import { withJavaScriptFixes } from "../shared/javascript/cycles/fixes.js";
import { withPythonFixes } from "../shared/python/cycles/fixes.js";
import { findingsByFile } from "../shared/by-file.js";

type CycleWarning = "orderDependent" | "moduleTangle" | "packageTangle";
type MessageId = CycleWarning | CycleSuggestion;

const MAX_IMPORTS_TO_CUT = 2;
/** To free one member of a larger tangle changes little. */
const MAX_MEMBERS = { modules: 8, packages: 4 };

/** The module that one crash finds unfinished is the reader in the other. */
const areNeighbours = (a: Crash, b: Crash): boolean =>
  a.cycle.members[0]?.path === b.read.file || b.cycle.members[0]?.path === a.read.file;

/** One crash for each read and each cycle that has no error yet. A long cycle may hold reads that are separate faults. */
function distinctCrashes({ crashes, orderCrashes, readsStandApart }: CycleEvidence): Crash[] {
  const reported = new Set(crashes.flatMap(({ read, cycle }) => [locationKey(read), cycleKey(cycle)]));
  const byCycle = new Map<string, Crash[]>();
  return orderCrashes.toSorted(compareHazards).filter((crash) => {
    const [read, cycle] = [locationKey(crash.read), cycleKey(crash.cycle)];
    const isSameFault = (other: Crash) => !readsStandApart || areNeighbours(crash, other);
    if (reported.has(read) || reported.has(cycle) || byCycle.get(cycle)?.some(isSameFault)) return false;
    reported.add(read);
    append(byCycle, cycle, crash);
    return true;
  });
}

const statementsIn = ({ imports }: Link): number => new Set(imports.map(({ at }) => locationKey(at))).size;

/** That things depend on each other is no news, unless little stands in the way of parting them. */
function isWorthTelling(workspace: Workspace, { members, cut, isLoosenedByCut }: Tangle, maxMembers: number): boolean {
  const isSmall = members.length <= maxMembers && statementsIn(cut) <= MAX_IMPORTS_TO_CUT;
  return workspace.settings.strict === true || (isLoosenedByCut && isSmall);
}

function tangleFinding(messageId: CycleWarning, { members, cut, cycle }: Tangle): Finding<CycleWarning> {
  const others = statementsIn(cut) - 1;
  const data = {
    count: String(members.length),
    cycle: describeCycle(cycle),
    from: cut.from.name,
    to: cut.to.name,
    imports: others === 0 ? "this import" : `this import and ${others} more`,
  };
  return { messageId, data, span: cut.imports[0].at.span, trace: cycle.trace };
}

function isCutIn({ ofModules, ofPackages }: Tangles, file: string): boolean {
  return [...ofModules, ...ofPackages].some(({ cut }) => cut.imports[0].at.file === file);
}

function cycleWarnings(workspace: Workspace, evidence: CycleEvidence, tangles: Tangles) {
  const findings = new Map<string, Finding<CycleWarning>[]>();
  const fragile = distinctCrashes(evidence);
  for (const crash of fragile) {
    const place = crash.condition && describeLocation(workspace, crash.condition);
    const condition = place ? `${crash.isToday ? ", if" : " and"} ${place} runs` : "";
    const when = (crash.isToday ? crash.start : `If ${crash.start} is imported first`) + condition;
    const outcome = crash.outcome ?? `crashes with "${briefly(crash.exception)}"`;
    append(findings, crash.read.file, crashFinding("orderDependent", crash, { condition, when, outcome }));
  }

  // A tangle with a crash in it has been reported where it matters more.
  const cycles = [...evidence.crashes, ...fragile].map(({ cycle }) => cycle);
  const crashing = new Set(cycles.flatMap(({ members }) => members.map(({ path }) => path)));
  for (const tangle of tangles.ofModules.filter((each) => isWorthTelling(workspace, each, MAX_MEMBERS.modules))) {
    if (tangle.members.filter(({ path }) => crashing.has(path)).length > 1) continue;
    append(findings, tangle.cut.imports[0].at.file, tangleFinding("moduleTangle", tangle));
  }

  const crashingSteps = new Set(cycles.flatMap(({ trace }) => trace.map(locationKey)));
  for (const tangle of tangles.ofPackages.filter((each) => isWorthTelling(workspace, each, MAX_MEMBERS.packages))) {
    if (tangle.cut.imports.every(({ at }) => crashingSteps.has(locationKey(at)))) continue;
    append(findings, tangle.cut.imports[0].at.file, tangleFinding("packageTangle", tangle));
  }
  return new Map([...findings].filter(([file]) => !isOnlyData(workspace, file)));
}

const pythonWarnings = findingsByFile("Python cycle warnings", (workspace) => {
  const tangles = workspace.get(pythonTangles);
  const warnings = cycleWarnings(workspace, workspace.get(pythonCycleEvidence), tangles);
  return new Map([...warnings].filter(([file]) => filesAtRisk(workspace).has(file) || isCutIn(tangles, file)));
});
const javascriptWarnings = findingsByFile("JavaScript cycle warnings", (workspace) =>
  cycleWarnings(workspace, workspace.get(javascriptCycleEvidence), workspace.get(javascriptTangles)),
);

export function dependencyCycles(workspace: Workspace, file: string): Finding<MessageId>[] {
  return pythonWarnings(workspace, file).map((it) => withPythonFixes(workspace, file, it));
}

export function javascriptDependencyCycles(workspace: Workspace, file: string): Finding<MessageId>[] {
  if (isApartFromCycles(workspace, file)) return [];
  return javascriptWarnings(workspace, file).map((it) => withJavaScriptFixes(workspace, file, it));
}
