/** The variables that Node gives every module. */
import path from "node:path";
import { pathToFileURL } from "node:url";
import { INTRINSIC } from "../../model/javascript/facts.js";
import { constant, FALSE, NONE, stringOf, TRUE, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { IMPORT_META, PROCESS } from "../../libraries/javascript/node.js";
import { plainObject } from "../../libraries/javascript/standard-library/objects.js";
import { MODULE_OBJECT } from "./load-events.js";
import { callRequire, targetOf } from "./modules.js";
import { javascriptRunOf, type JavaScriptRun } from "./run.js";

function requireFor(run: JavaScriptRun, file: string, main: Value): Value {
  const resolve = native("require.resolve", ({ machine, first }) => {
    const caller = javascriptRunOf(machine);
    const target = targetOf(caller, file, stringOf(first) ?? "", "require");
    return "module" in target ? constant(path.join(caller.modules.workspace.root, target.module.path)) : UNKNOWN;
  });
  const slots = run.newSlots();
  slots.values.set("main", main).set("resolve", resolve);
  const require = native("require", (call) => {
    const caller = javascriptRunOf(call.machine);
    const specifier = stringOf(call.first);
    return specifier === undefined ? caller.unknownCall(call) : callRequire(caller, file, specifier);
  });
  return { ...require, slots };
}

/** `isMain` says that the file is the program that Node was started with. */
export function fillModuleScope(run: JavaScriptRun, isMain: boolean, scope = run.globals): void {
  const {
    module: { path: file },
    slots,
  } = scope;
  const absolute = path.join(run.modules.workspace.root, file);
  const [filename, dirname] = [constant(absolute), constant(path.dirname(absolute))];
  const exports = plainObject(run, {});
  const otherModule = plainObject(run, { [UNKNOWN_NAMES]: UNKNOWN });
  const module = plainObject(run, { exports, parent: isMain ? NONE : otherModule, [UNKNOWN_NAMES]: UNKNOWN });
  const require = requireFor(run, file, isMain ? module : otherModule);
  const meta = {
    url: constant(pathToFileURL(absolute).href),
    filename,
    dirname,
    main: isMain ? TRUE : FALSE,
    vitest: NONE,
    env: run.ownAttribute(IMPORT_META, "env") ?? UNKNOWN,
    [UNKNOWN_NAMES]: UNKNOWN,
  };
  const { imports } = run.modules.linker.tableOf(scope.module);
  const variables = {
    module,
    exports,
    require,
    __filename: filename,
    __dirname: dirname,
    [INTRINSIC.importMeta]: plainObject(run, meta),
  };
  for (const [name, value] of Object.entries(variables)) if (!imports.has(name)) slots.values.set(name, value);
  // Under a name of its own too, since a module may declare its own `module`.
  slots.values.set(MODULE_OBJECT, module);
  if (isMain) run.setAttribute(run.attribute(PROCESS, "argv"), "1", filename);
}
