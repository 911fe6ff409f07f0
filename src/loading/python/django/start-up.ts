/** At which step `django.setup()` first loads a module. Any app may be installed, as a library's is by its users. */
import type { ProjectModule } from "../../../model/modules.js";
import type { Situation } from "../../../model/situations.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { MODELS } from "../../../libraries/python/django/files.js";
import { START_UP } from "../../../libraries/python/situations.js";
import { follows } from "../../../libraries/tool.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { LoadOrder, modulesImportedBy } from "../load-order.js";
import { flatten } from "../replay/events.js";
import { installedApps, isAppConfig, runReady } from "./apps.js";

function findSteps(workspace: Workspace, project: PythonProject): ReadonlyMap<string, Situation> {
  const interpreter = pythonInterpreter(workspace);
  const modulesWhere = (test: (file: string) => boolean): ProjectModule[] =>
    project.usesDjango ? project.files.filter(test).map((file) => interpreter.layout.moduleOf(file)) : [];
  const apps = [
    ...installedApps(workspace, project).flatMap(({ module, configModule }) => [module, configModule ?? []].flat()),
    ...modulesWhere((file) => file.endsWith("/apps.py")),
  ];
  const configs = new Set(
    apps.flatMap((module) => [...interpreter.namespace(module).names.values()].filter(isAppConfig)),
  );
  const readied = [...configs].flatMap((config) =>
    flatten(runReady(workspace, config).events).flatMap(modulesImportedBy),
  );

  const order = new LoadOrder<Situation>(interpreter);
  order.import([...project.settingsModules, ...apps], START_UP.loadingApps);
  order.import(
    modulesWhere((file) => follows(MODELS, file)),
    START_UP.loadingModels,
  );
  order.import([...readied, ...modulesWhere((file) => /\/admin(\/__init__)?\.py$/.test(file))], START_UP.runningReady);
  return order.labels;
}

/** Undefined for a module that loads only once Django is set up. */
export function startUpStepOf(workspace: Workspace, file: string): Situation | undefined {
  return workspace.getFor(findSteps, pythonLayout(workspace).projectOf(file)).get(file);
}
