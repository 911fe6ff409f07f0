/** django-nose, which gives nose the labels, then `NOSE_ARGS`, then the options that are not Django's. */
import type { ProjectModule } from "../../../model/modules.js";
import { stringOf } from "../../../model/values.js";
import { UNKNOWN } from "../../../project/commands/command.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { parseArguments } from "../../../runners/arguments.js";
import { DJANGO_OPTIONS } from "../../../runners/python/django.js";
import type { TestCommand } from "../../../runners/python/launches.js";
import { NOSE_OPTIONS, noseRuns } from "../../../runners/python/nose.js";
import { unknownRun, type PythonRun } from "../../../runners/python/run.js";
import { spellsOption } from "../../../runners/python/vague-labels.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";

function withoutDjangoOptions(args: readonly string[]): string[] {
  const takesValue = (word = "") => DJANGO_OPTIONS.valued.some((entry) => entry.split(" ").includes(word));
  return args.filter(
    (word, at) => !takesValue(word.split("=")[0]) && !(takesValue(args[at - 1]) && !word.startsWith("-")),
  );
}

/** Undefined unless every word is known. */
function configuredArguments(workspace: Workspace, settings: ProjectModule | undefined): string[] | undefined {
  if (!settings) return undefined;
  const interpreter = pythonInterpreter(workspace);
  const { names, complete } = interpreter.namespace(settings);
  const value = names.get("NOSE_ARGS");
  if (!value) return complete ? [] : undefined;
  const contents = interpreter.experiment(settings, (machine) => machine.contentsOf(value));
  const words = contents?.exact ? contents.items.map(stringOf) : undefined;
  return words?.every((word) => word !== undefined) ? words : undefined;
}

/** `settings` are the modules that the command may take its settings from. */
export function djangoNoseRuns(
  workspace: Workspace,
  command: TestCommand,
  settings: readonly ProjectModule[],
): PythonRun[] {
  // A plugin can choose any file.
  if (pythonFilesMatching(workspace, /\bNOSE_PLUGINS\b/).length > 0) return [unknownRun(command)];
  const own = withoutDjangoOptions(command.args);
  const holders = pythonFilesMatching(workspace, /\bNOSE_ARGS\b/);
  if (holders.length === 0) return noseRuns(workspace, { ...command, args: own });

  return (settings.length > 0 ? settings : [undefined]).flatMap((module) => {
    const configured = configuredArguments(workspace, module);
    if (configured) return noseRuns(workspace, { ...command, args: [...own, ...configured] });
    const decisive = [...NOSE_OPTIONS.choosing, "--all-modules", "--exclude", "-e", "--ignore-files", "-I"];
    const isOpen = command.opaque && !command.unknownLabels;
    if (isOpen || holders.some((file) => spellsOption(workspace, file, decisive))) return [unknownRun(command)];
    const unknownLabels = [UNKNOWN, ...(command.unknownLabels ?? []), ...parseArguments(own, NOSE_OPTIONS).positional];
    return noseRuns(workspace, { ...command, args: own, opaque: true, unknownLabels, labelSources: holders });
  });
}
