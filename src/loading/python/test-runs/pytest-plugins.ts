import { itemsOf } from "../../../model/collections.js";
import type { ProjectModule } from "../../../model/modules.js";
import { optionsOf, stringOf } from "../../../model/values.js";
import type { PythonInterpreter } from "../../../evaluator/python/interpreter.js";

/** The project's modules among these names. */
export function pluginsNamed(
  interpreter: PythonInterpreter,
  importer: string,
  names: readonly string[],
): ProjectModule[] {
  return names.flatMap((name) => {
    const { chain, found } = interpreter.layout.resolve(importer, 0, name.trim());
    return found ? chain.slice(-1) : [];
  });
}

/** The modules, then the plugins that they register through `pytest_plugins`, then the plugins of those. */
export function withPytestPlugins(interpreter: PythonInterpreter, modules: readonly ProjectModule[]): ProjectModule[] {
  const sources = new Set(modules);
  for (const source of sources) {
    const declared = interpreter.global(source, "pytest_plugins");
    const items =
      declared &&
      interpreter.experiment(source, (machine) =>
        optionsOf(declared).flatMap((option) => [option, ...itemsOf(machine, option)]),
      );
    const names = items?.flatMap((item) => stringOf(item)?.split(",") ?? []) ?? [];
    for (const plugin of pluginsNamed(interpreter, source.path, names)) sources.add(plugin);
  }
  return [...sources];
}
