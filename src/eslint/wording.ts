/** How a rule words a finding. ESLint shows the parts as one message, and `hermetic check` shows them apart. */
import type { Finding } from "../model/finding.js";

export interface Wording {
  /** One short sentence that says what happens. It names the steps of a trace as `: {{chain}}` or `: {{cycle}}`. */
  problem: string;
  /** What to do. */
  help: string;
}

/** A finding's wording, filled in, for a report that lists the steps by itself. */
export interface MessageParts extends Wording {
  isAboutFile: boolean;
}

const STEPS = /(:|, as in) \{\{(chain|cycle)\}\}/;

/** A suggestion's label is a plain string. */
export function templateOf(wording: Wording | string): string {
  return typeof wording === "string" ? wording : `${wording.problem} ${wording.help}`;
}

/** As ESLint does. */
export function filledIn(template: string, data: Finding["data"]): string {
  return template.replace(/\{\{(\w+)\}\}/g, (whole, name: string) => data[name] ?? whole);
}

export function partsOf(wording: Wording | string, { data, trace, isAboutFile = false }: Finding): MessageParts {
  const { problem, help } = typeof wording === "string" ? { problem: wording, help: "" } : wording;
  const headline = trace?.length ? problem.replace(STEPS, "") : problem;
  return { problem: filledIn(headline, data), help: filledIn(help, data), isAboutFile };
}
