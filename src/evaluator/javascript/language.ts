import { posix } from "node:path";
import type { Arguments, Environment } from "../../model/machine.js";
import { ANYTHING, UNKNOWN, type Contents, type Value } from "../../model/values.js";
import { promiseOf, settleThenable } from "../../libraries/javascript/standard-library/promises.js";
import { versionNumbers } from "../../project/javascript/versions.js";
import type { Language } from "../run.js";
import { ancestorsOf, construct, defineClass } from "./classes.js";
import { knowledge } from "./knowledge.js";
import { executeRequire, exportsOf, moduleFor } from "./modules.js";
import { readName, writeName } from "./names.js";
import { binary, format, truth } from "./operators.js";
import { attribute, index, ownAttribute, setAttribute, setIndex } from "./properties.js";
import type { JavaScriptRun } from "./run.js";

/** A library's object that can be called or iterated has a method of this name. */
const CALL = "__call__";
const ITERATE = "__iter__";

function callSpecial(run: JavaScriptRun, object: Value, name: string, args?: Arguments): Value | undefined {
  const method = object.kind === "instance" ? knowledge.findMember(run, ancestorsOf(object), name) : undefined;
  return method && run.call({ kind: "bound", callee: method, self: object }, args);
}

function call(run: JavaScriptRun, callee: Value, args: Arguments): Value {
  if (callee.kind !== "external") return callSpecial(run, callee, CALL, args) ?? run.unknownCall(args);
  const known = knowledge.functionNamed(callee.name);
  if (known) return run.call(known, args);
  return knowledge.classNamed(callee.name) ? construct(run, callee, args) : run.unknownCall(args, callee.name);
}

function iterate(run: JavaScriptRun, iterable: Value): Contents {
  const iterator = callSpecial(run, iterable, ITERATE);
  return iterator && iterator.kind !== "instance" ? run.iterate(iterator) : ANYTHING;
}

function environmentOf(run: JavaScriptRun): Environment {
  return {
    importModule: (name) => exportsOf(run, moduleFor(run, run.frame.file, name, "import")),
    modulesIn: () => [],
    setting: () => UNKNOWN,
    textsEndingIn: () => [],
    settingVariants: () => [UNKNOWN],
    declaredClasses: () => [],
    noteCall: (callee) => run.modules.noteCall?.(callee),
    sourceText: () => run.modules.workspace.read(run.frame.file) ?? "",
    versionOf: (dependency) => versionNumbers(run.modules.workspace, posix.dirname(run.frame.file), dependency),
  };
}

export const javascript: Language = {
  knowledge,
  environmentOf,
  readName,
  writeName,
  executeImport(run: JavaScriptRun, statement) {
    if (statement.kind === "require") executeRequire(run, statement);
  },
  evaluatesAnnotations: () => false,
  defineClass,
  decorate: (_run, _decorator, target) => target,
  ancestorsOf,
  ownAttribute,
  namesOf: ({ modules: { linker } }: JavaScriptRun, module) => ({
    names: linker.exportedNames(module),
    complete: linker.tableOf(module).stars.length === 0,
  }),
  attribute,
  setAttribute,
  index,
  setIndex,
  call,
  construct,
  iterate,
  truth: (_, value) => truth(value),
  format: (_, value) => format(value),
  binary,
  update: binary,
  settle: settleThenable,
  promiseOf,
  within(_run, context, body) {
    body(context);
  },
};
