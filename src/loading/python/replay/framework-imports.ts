/** The imports that a framework makes for a module while it loads, because a setting names a class. */
import { itemsOf } from "../../../model/collections.js";
import { spanOf } from "../../../model/location.js";
import type { ProjectModule } from "../../../model/modules.js";
import type { LoadEvent } from "../../../model/python/events.js";
import { stringOf, type Value } from "../../../model/values.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout, type PythonProject } from "../../../project/python/layout.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { NAMED_CLASSES, type NamedClasses } from "../../../libraries/python/django/named-classes.js";
import { entryAt } from "../../../libraries/python/django/settings.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";

interface NamedClass {
  module: ProjectModule;
  name: string;
  setting: string;
  /** Only another settings module than the project's first names it. */
  conditional: boolean;
}

function classesAt(workspace: Workspace, project: PythonProject, [setting = "", ...keys]: string[]): NamedClass[] {
  const interpreter = pythonInterpreter(workspace);
  const [settings] = project.settingsModules;
  if (!settings) return [];
  const pathsIn = (value: Value | undefined) =>
    interpreter.experiment(settings, (machine) => {
      const entry = entryAt(machine, value, ...keys);
      return (entry?.kind === "collection" ? itemsOf(machine, entry) : [entry]).flatMap((it) => stringOf(it) ?? []);
    }) ?? [];
  const certain = pathsIn(interpreter.global(settings, setting));
  return [...new Set([...certain, ...interpreter.settingVariants(settings.path, setting).flatMap(pathsIn)])].flatMap(
    (path) => {
      const dot = path.lastIndexOf(".");
      const module = interpreter.layout.findModule(project, path.slice(0, dot));
      const conditional = !certain.includes(path);
      return module ? { module, name: path.slice(dot + 1), setting: keys[0] ?? setting, conditional } : [];
    },
  );
}

function findNamedClasses(workspace: Workspace, project: PythonProject): Map<NamedClasses, NamedClass[]> {
  const [major = 0] = project.versionOf("django") ?? [];
  return new Map(
    NAMED_CLASSES.filter(({ until = Infinity }) => major < until).map((kind) => [
      kind,
      kind.settings.flatMap((keys) => classesAt(workspace, project, keys)),
    ]),
  );
}

/** A module's events, with the framework's own before the names that the statement which sets them off binds. */
export function withFrameworkImports(
  workspace: Workspace,
  file: string,
  own: readonly LoadEvent[],
): readonly LoadEvent[] {
  const layout = pythonLayout(workspace);
  const project = layout.projectOf(file);
  if (!project.usesDjango) return own;
  let events = own;
  for (const kind of NAMED_CLASSES.filter(({ hint }) => textMatches(workspace, file, hint))) {
    const classes = workspace.getFor(findNamedClasses, project).get(kind) ?? [];
    if (classes.length === 0) continue;
    const statement = pythonFacts(workspace, file).body.find((it) => kind.isTrigger(it, workspace.read(file) ?? ""));
    const names = statement ? namesBoundBy(statement) : [];
    const position = events.findIndex((event) => event.kind === "bind" && names.includes(event.name));
    if (!statement || position < 0) continue;
    const span = spanOf(statement.kind === "class" ? statement.definition.nameSpan : statement);
    const added = classes.flatMap(({ module, name, setting, conditional }): LoadEvent[] => {
      const effect = { trace: [{ file, span, label: `loading ${setting}` }], conditional, isFrameworks: true };
      return [
        { ...effect, kind: "import", modules: [...layout.parentsOf(module), module] },
        { ...effect, kind: "importName", module, name },
      ];
    });
    events = events.toSpliced(position, 0, ...added);
  }
  return events;
}
