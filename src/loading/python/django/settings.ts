import type { Value } from "../../../model/values.js";
import type { PythonProject } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";

/** Unknown both when the settings leave it to Django's default and when it cannot be worked out. */
export function djangoSetting(workspace: Workspace, project: PythonProject, name: string): Value {
  return pythonInterpreter(workspace).settingOf(project, name);
}
