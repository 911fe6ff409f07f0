/** Decides which crashes and tangles are worth a finding, for any language. */
import type { Finding } from "../../model/finding.js";
import { describeLocation } from "../../project/positions.js";
import type { Workspace } from "../../project/workspace.js";
import { append } from "../../model/graph.js";
import { compareHazards, describeCycle, locationKey, cycleKey, type Crash, type Unit } from "../../loading/cycles.js";
import { betweenPackages, findTangles, type Dependency, type Tangle } from "../../loading/tangles.js";

export type CycleWarning = "orderDependent" | "moduleTangle" | "packageTangle";

export type FindingsByFile<MessageId extends string> = Map<string, Finding<MessageId>[]>;

export interface CycleEvidence {
  /** From real entry points, one for each read. */
  crashes: Crash[];
  /** From importing some module first. */
  orderCrashes: Crash[];
  dependencies: Dependency[];
  packageOf: (module: Unit) => Unit | undefined;
}

function crashFinding<MessageId extends string>(messageId: MessageId, crash: Crash, data = {}): Finding<MessageId> {
  const { start, exception, cycle, read } = crash;
  return {
    messageId,
    data: { start, exception, cycle: describeCycle(cycle), ...data },
    span: read.span,
    trace: cycle.trace,
  };
}

export function crashFindings(crashes: Crash[]): FindingsByFile<"crash"> {
  const findings: FindingsByFile<"crash"> = new Map();
  for (const crash of crashes) append(findings, crash.read.file, crashFinding("crash", crash));
  return findings;
}

/** One crash for each read and each cycle that has no error yet. */
function distinctCrashes({ crashes, orderCrashes }: CycleEvidence): Crash[] {
  const keysOf = ({ read, cycle }: Crash) => [locationKey(read), cycleKey(cycle)];
  const reported = new Set(crashes.flatMap(keysOf));
  return orderCrashes.toSorted(compareHazards).filter((crash) => {
    const keys = keysOf(crash);
    if (keys.some((key) => reported.has(key))) return false;
    for (const key of keys) reported.add(key);
    return true;
  });
}

function tangleFinding(messageId: CycleWarning, { members, cut, cycle }: Tangle): Finding<CycleWarning> {
  const others = new Set(cut.imports.map(({ at }) => locationKey(at))).size - 1;
  const data = {
    count: String(members.length),
    cycle: describeCycle(cycle),
    from: cut.from.name,
    to: cut.to.name,
    imports: others === 0 ? "this import" : `this import and ${others} more`,
  };
  return { messageId, data, span: cut.imports[0].at.span, trace: cycle.trace };
}

export interface Tangles {
  ofModules: Tangle[];
  ofPackages: Tangle[];
}

export function tanglesIn({ dependencies, packageOf }: Pick<CycleEvidence, "dependencies" | "packageOf">): Tangles {
  return {
    ofModules: findTangles(dependencies.filter(({ isPrescribed }) => !isPrescribed)),
    ofPackages: findTangles(betweenPackages(dependencies, packageOf)),
  };
}

export function isCutIn({ ofModules, ofPackages }: Tangles, file: string): boolean {
  return [...ofModules, ...ofPackages].some(({ cut }) => cut.imports[0].at.file === file);
}

export function cycleWarnings(
  workspace: Workspace,
  evidence: CycleEvidence,
  tangles = tanglesIn(evidence),
): FindingsByFile<CycleWarning> {
  const findings: FindingsByFile<CycleWarning> = new Map();
  const fragile = distinctCrashes(evidence);
  for (const crash of fragile) {
    const place = crash.condition && describeLocation(workspace, crash.condition);
    const condition = place ? `${crash.isToday ? ", if" : " and"} ${place} runs` : "";
    const when = (crash.isToday ? crash.start : `If ${crash.start} is imported first`) + condition;
    const outcome = crash.outcome ?? `crashes with "${crash.exception}"`;
    append(findings, crash.read.file, crashFinding("orderDependent", crash, { condition, when, outcome }));
  }

  // A tangle with a crash in it has been reported where it matters more.
  const cycles = [...evidence.crashes, ...fragile].map(({ cycle }) => cycle);
  const crashing = new Set(cycles.flatMap(({ members }) => members));
  for (const tangle of tangles.ofModules) {
    if (tangle.members.filter((member) => crashing.has(member)).length > 1) continue;
    append(findings, tangle.cut.imports[0].at.file, tangleFinding("moduleTangle", tangle));
  }

  const crashingSteps = new Set(cycles.flatMap(({ trace }) => trace.map(locationKey)));
  for (const tangle of tangles.ofPackages) {
    if (tangle.cut.imports.every(({ at }) => crashingSteps.has(locationKey(at)))) continue;
    append(findings, tangle.cut.imports[0].at.file, tangleFinding("packageTangle", tangle));
  }
  return findings;
}
