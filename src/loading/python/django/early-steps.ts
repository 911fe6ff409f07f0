/** What one module's load does that matters while Django's app registry is not filled. */
import type { Handler, Statement } from "../../../model/facts.js";
import type { Step } from "../../../model/finding.js";
import { contains } from "../../../model/location.js";
import { argument, isA, type Arguments } from "../../../model/machine.js";
import { FALSE, isSame, UNKNOWN } from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import { statementsAround } from "../../../project/python/statements.js";
import type { Workspace } from "../../../project/workspace.js";
import { MODEL } from "../../../libraries/python/django/names.js";
import {
  bringsModels,
  mayBeSetUpModule,
  maySetUp,
  NEEDS_APPS,
  NEEDS_MODELS,
  NOT_READY_ERRORS,
  SETS_UP,
  TRANSLATES,
} from "../../../libraries/python/django/registry.js";
import { exceptionNames } from "../../../evaluator/exceptions.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import type { Run, RunOptions } from "../../../evaluator/run.js";
import { listSetting } from "./settings.js";

export type Need = "models" | "registry" | "translation";

export type EarlyStep =
  /** `isSure`: no undecided condition stands before it, and nothing would catch the registry's refusal. */
  | { kind: "import"; files: string[]; trace: Step[]; isSure: boolean }
  | { kind: "need"; need: Need; trace: Step[] }
  | { kind: "setUp" }
  | { kind: "maySetUp" };

const ENOUGH = new Error("The rest of the load does not matter");

function carriesOn({ type, body }: Handler): boolean {
  const last = body.at(-1);
  const call = last?.kind === "expression" && last.value.kind === "call" ? last.value : undefined;
  const ends = last?.kind === "raise" || (call && /^(sys\.)?exit$/.test(dottedName(call.callee) ?? ""));
  return !ends && exceptionNames(type).some((name) => NOT_READY_ERRORS.has(name));
}

function isSure(workspace: Workspace, run: Run): boolean {
  const catches = (statement: Statement, { span }: Step) =>
    statement.kind === "try"
      ? statement.body.some((inner) => contains(inner, span)) && statement.handlers.some(carriesOn)
      : statement.kind === "with";
  const isCaught = (step: Step) => statementsAround(workspace, step.file, step.span).some((it) => catches(it, step));
  return run.effects.branches === 0 && (run.effects.catcher === "none" || !run.trace().some(isCaught));
}

function observe(workspace: Workspace, file: string, options: RunOptions, name?: string): void {
  try {
    pythonInterpreter(workspace).observeLoad(pythonLayout(workspace).moduleOf(file), options, name);
  } catch (signal) {
    if (signal !== ENOUGH) throw signal;
  }
}

function findSteps(workspace: Workspace, file: string, moduleName?: string): EarlyStep[] {
  if (pythonFacts(workspace, file).syntaxError) return [{ kind: "setUp" }];
  const layout = pythonLayout(workspace);
  const steps: EarlyStep[] = [];
  const end = (step: EarlyStep): never => {
    steps.push(step);
    throw ENOUGH;
  };
  const needs = (need: Need, run: Run): void => {
    if (isSure(workspace, run)) end({ kind: "need", need, trace: run.trace() });
  };
  const calls = (name: string, run: Run): void => {
    if (SETS_UP.has(name)) end({ kind: "setUp" });
    else if (NEEDS_APPS.has(name)) needs("registry", run);
    else if (TRANSLATES.test(name) && !isSame(run.environment.setting("USE_I18N"), FALSE)) needs("translation", run);
    else if (maySetUp(name)) steps.push({ kind: "maySetUp" });
  };
  const options: RunOptions = {
    observer: {
      imports(target, run) {
        if (typeof target !== "string") {
          const files = [...layout.parentsOf(target), target].flatMap((module) => module.file ?? []);
          steps.push({ kind: "import", files, trace: run.trace(), isSure: isSure(workspace, run) });
        } else if (bringsModels(target, () => listSetting(workspace, layout.projectOf(file), "INSTALLED_APPS"))) {
          needs("models", run);
        } else if (mayBeSetUpModule(target)) {
          steps.push({ kind: "maySetUp" });
        }
      },
      calls(name, _, run) {
        calls(name, run);
      },
      defines(type, run) {
        if (isA(run, type, MODEL)) needs("models", run);
      },
    },
    onGap({ reason, name }, run) {
      const { at } = run.frame;
      if (reason === "budget") steps.push({ kind: "maySetUp" });
      else calls(name ?? (at?.kind === "call" && "name" in at.callee ? at.callee.name : ""), run);
    },
  };
  observe(workspace, file, options, moduleName);
  return steps;
}

const stepsAsModule = (workspace: Workspace, file: string) => findSteps(workspace, file);
const stepsAsMain = (workspace: Workspace, file: string) => findSteps(workspace, file, "__main__");

/** In order, up to the first that sets Django up or is sure to raise. */
export function earlySteps(workspace: Workspace, file: string, isMain = false): EarlyStep[] {
  return workspace.summary(isMain ? stepsAsMain : stepsAsModule, file);
}

/** The way to a look-up by which a module's own load demands that all models have loaded. */
export function modelLookUpAtLoad(workspace: Workspace, file: string): Step[] | undefined {
  let trace: Step[] | undefined;
  const calls = (name: string, args: Arguments, run: Run): void => {
    if (!NEEDS_MODELS.has(name) || args.open || !isSure(workspace, run)) return;
    const demand = argument(args, 3, "require_ready");
    if (demand && run.truth(demand.kind === "constant" ? demand : UNKNOWN) !== true) return;
    trace ??= run.trace();
    throw ENOUGH;
  };
  observe(workspace, file, { observer: { calls } });
  return trace;
}
