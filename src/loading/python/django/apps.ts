import { itemsOf } from "../../../model/collections.js";
import type { DatabaseUse } from "../../../model/effects.js";
import type { ProjectModule } from "../../../model/modules.js";
import type { LoadEvent } from "../../../model/python/events.js";
import type { Situation } from "../../../model/situations.js";
import { functionBehind, inherits, optionsOf, stringOf, type ClassValue, type Value } from "../../../model/values.js";
import type { PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { APP_CONFIG } from "../../../libraries/python/django/apps.js";
import { runPostponed } from "../../../evaluator/calls.js";
import { flowOf, NEXT } from "../../../evaluator/flow.js";
import { pythonInterpreter, type PythonInterpreter } from "../../../evaluator/python/interpreter.js";

export interface InstalledApp {
  module: ProjectModule;
  config?: ClassValue;
  /** The module that Django imports to find the config. */
  configModule?: ProjectModule;
}

export function isAppConfig(value: Value | undefined): value is ClassValue {
  return value?.kind === "class" && inherits(value, APP_CONFIG);
}

/** The config that Django picks from an app's `apps` module. */
function defaultConfig(interpreter: PythonInterpreter, module: ProjectModule): ClassValue | undefined {
  const flagOf = (config: ClassValue): boolean | undefined =>
    interpreter.experiment(module, (machine) => machine.truth(machine.attribute(config, "default")));
  const candidates = [...interpreter.namespace(module).names.values()]
    .filter(isAppConfig)
    .filter((config) => flagOf(config) !== false);
  return candidates.length === 1 ? candidates[0] : candidates.find(flagOf);
}

function findApp(interpreter: PythonInterpreter, settingsFile: string, entry: string): InstalledApp | undefined {
  const resolve = (name: string | undefined): ProjectModule | undefined => {
    const { chain, found } = interpreter.layout.resolve(settingsFile, 0, name ?? "");
    return found ? chain.at(-1) : undefined;
  };
  const app = resolve(entry);
  if (app) {
    const configModule = interpreter.layout.submodule(app, "apps");
    return { module: app, configModule, config: configModule && defaultConfig(interpreter, configModule) };
  }
  const dot = entry.lastIndexOf(".");
  const configModule = dot > 0 ? resolve(entry.slice(0, dot)) : undefined;
  const config = configModule && interpreter.global(configModule, entry.slice(dot + 1));
  if (!configModule || !isAppConfig(config)) return undefined;
  const name = interpreter.experiment(configModule, (machine) => stringOf(machine.attribute(config, "name")));
  const module = name === undefined ? undefined : resolve(name);
  return module && { module, config, configModule };
}

function findInstalledApps(workspace: Workspace, project: PythonProject): InstalledApp[] {
  const interpreter = pythonInterpreter(workspace);
  const [settings] = project.settingsModules;
  if (!settings) return [];
  const lists = optionsOf(interpreter.settingOf(project, "INSTALLED_APPS"));
  const entries = interpreter.experiment(settings, (machine) =>
    lists.flatMap((list) => itemsOf(machine, list)).map(stringOf),
  );
  return [...new Set(entries)].flatMap((entry) => (entry && findApp(interpreter, settings.path, entry)) || []);
}

/** The project's own apps, in the order of `INSTALLED_APPS`. */
export function installedApps(workspace: Workspace, project: PythonProject): InstalledApp[] {
  return workspace.getFor(findInstalledApps, project);
}

/** What a config's `ready()` does. Traces start inside it. */
export function runReady(
  workspace: Workspace,
  config: ClassValue,
  situation?: Situation,
): { events: LoadEvent[]; databaseUses: DatabaseUse[] } {
  const interpreter = pythonInterpreter(workspace, situation);
  if (!config.source) return { events: [], databaseUses: [] };
  const run = interpreter.startRun(interpreter.layout.moduleOf(config.source.file), { logsImports: true });
  flowOf(() => {
    const ready = run.attribute(run.newInstance(config), "ready");
    if (functionBehind(ready)) run.call(ready);
    runPostponed(run);
    return NEXT;
  });
  return { events: run.effects.events, databaseUses: run.effects.uses };
}

function findReadyEvents(workspace: Workspace, project: PythonProject): Map<InstalledApp, LoadEvent[]> {
  const apps = installedApps(workspace, project);
  return new Map(apps.map((app) => [app, app.config ? runReady(workspace, app.config).events : []]));
}

export function readyEvents(workspace: Workspace, project: PythonProject, app: InstalledApp): LoadEvent[] {
  return workspace.getFor(findReadyEvents, project).get(app) ?? [];
}
