/** Follows a process's imports until Django is set up, or until something needs it to have been. */
import type { Step } from "../../../model/finding.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { earlySteps, type EarlyStep, type Need } from "./early-steps.js";

export interface EarlyCrash {
  need: Need;
  trace: Step[];
}

type Outcome = EarlyCrash | "setUp" | undefined;

/** A longer chain of imports is not followed. */
const MAX_DEPTH = 150;

export class EarlyProcess {
  readonly #outcomes = new Map<string, Outcome>();
  #depth = 0;

  /** `isSettingUp`: Django itself does the importing, so no call of unknown meaning can have set it up. */
  constructor(
    private readonly workspace: Workspace,
    private readonly isSettingUp = false,
  ) {}

  /** Imports a file, after its packages. */
  import(file: string): Outcome {
    return this.importPackagesOf(file) ?? this.#load(file);
  }

  importPackagesOf(file: string): Outcome {
    const layout = pythonLayout(this.workspace);
    return this.#loadAll(layout.parentsOf(layout.moduleOf(file)).flatMap((parent) => parent.file ?? []));
  }

  runAsMain(file: string): Outcome {
    return this.#take(earlySteps(this.workspace, file, true));
  }

  #loadAll(files: readonly string[]): Outcome {
    for (const file of files) {
      const outcome = this.#load(file);
      if (outcome) return outcome;
    }
    return undefined;
  }

  #load(file: string): Outcome {
    if (this.#outcomes.has(file)) return this.#outcomes.get(file);
    if (this.#depth >= MAX_DEPTH) return "setUp";
    this.#outcomes.set(file, undefined);
    this.#depth++;
    const outcome = this.#take(earlySteps(this.workspace, file));
    this.#depth--;
    this.#outcomes.set(file, outcome);
    return outcome;
  }

  #take(steps: readonly EarlyStep[]): Outcome {
    for (const step of steps) {
      if (step.kind === "need") return { need: step.need, trace: step.trace };
      if (step.kind === "setUp" || (step.kind === "maySetUp" && !this.isSettingUp)) return "setUp";
      if (step.kind !== "import") continue;
      const outcome = this.#loadAll(step.files);
      if (outcome === "setUp") return outcome;
      if (outcome && step.isSure) return { need: outcome.need, trace: [...step.trace, ...outcome.trace] };
    }
    return undefined;
  }
}

export function crashIn(outcome: Outcome): EarlyCrash | undefined {
  return outcome === "setUp" ? undefined : outcome;
}
