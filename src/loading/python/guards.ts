/** The uses of the database that a Python module's guards leave. */
import type { DatabaseUse } from "../../model/effects.js";
import type { Step } from "../../model/finding.js";
import { contains } from "../../model/location.js";
import type { Situation } from "../../model/situations.js";
import type { ClassValue } from "../../model/values.js";
import { allStatements } from "../../model/walk.js";
import { pythonFacts } from "../../project/python/facts.js";
import { pythonLayout } from "../../project/python/layout.js";
import type { Workspace } from "../../project/workspace.js";
import { pythonSituations, START_UP } from "../../libraries/python/situations.js";
import { exceptionNames } from "../../evaluator/exceptions.js";
import { pythonInterpreter } from "../../evaluator/python/interpreter.js";
import { unguarded } from "../guards.js";
import { runReady } from "./django/apps.js";
import { startUpStepOf } from "./django/start-up.js";

function catchesUnreadyRegistry(workspace: Workspace, { file, span }: Step): boolean {
  return allStatements(pythonFacts(workspace, file).body).some(
    (statement) =>
      statement.kind === "try" &&
      statement.handlers.some(({ type }) => exceptionNames(type).includes("AppRegistryNotReady")) &&
      [...statement.body, ...statement.otherwise].some((inner) => contains(inner, span)),
  );
}

export function pythonUsesAtLoad(workspace: Workspace, file: string): DatabaseUse[] {
  const module = pythonLayout(workspace).moduleOf(file);
  const step = () => startUpStepOf(workspace, file);
  const uses = unguarded(
    (situation) => pythonInterpreter(workspace, situation).load(module).databaseUses,
    () => [step() ?? [], pythonSituations].flat(),
  );
  const isRefused = ({ trace }: DatabaseUse): boolean =>
    trace.some((each) => catchesUnreadyRegistry(workspace, each)) &&
    (step() === START_UP.loadingApps || step() === START_UP.loadingModels);
  return uses.filter((use) => !isRefused(use));
}

/** What a config's `ready()` does. Traces start inside it. */
export function usesOfReady(workspace: Workspace, config: ClassValue): DatabaseUse[] {
  const usesIn = (situation?: Situation): DatabaseUse[] => {
    const interpreter = pythonInterpreter(workspace, situation);
    const own = config.source && interpreter.global(interpreter.layout.moduleOf(config.source.file), config.name);
    return runReady(workspace, own?.kind === "class" ? own : config, situation).databaseUses;
  };
  return unguarded(usesIn, () => [START_UP.runningReady, ...pythonSituations]);
}
