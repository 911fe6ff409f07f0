import { itemsOf } from "../../../model/collections.js";
import { optionsOf, stringOf, type Value } from "../../../model/values.js";
import type { PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";

/** Unknown both when the settings leave it to Django's default and when it cannot be worked out. */
export function djangoSetting(workspace: Workspace, project: PythonProject, name: string): Value {
  return pythonInterpreter(workspace).settingOf(project, name);
}

/** The strings that a list setting may hold. */
export function listSetting(workspace: Workspace, project: PythonProject, name: string): string[] {
  const [settings] = project.settingsModules;
  const lists = optionsOf(djangoSetting(workspace, project, name));
  const read =
    settings &&
    pythonInterpreter(workspace).experiment(settings, (machine) => lists.flatMap((list) => itemsOf(machine, list)));
  return (read ?? []).flatMap((item) => stringOf(item) ?? []);
}
