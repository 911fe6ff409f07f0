import { append } from "../../model/graph.js";
import type { Crash } from "../../loading/cycles.js";
import { crashFinding, type FindingsByFile } from "../shared/crashes.js";

export function crashFindings(crashes: Crash[]): FindingsByFile<"crash"> {
  const findings: FindingsByFile<"crash"> = new Map();
  for (const crash of crashes) append(findings, crash.read.file, crashFinding("crash", crash));
  return findings;
}
