import { itemsOf, listOf } from "../../../model/collections.js";
import { each, type Library } from "../../../model/library.js";
import { argument, type Call, type Machine } from "../../../model/machine.js";
import { constant, external, stringOf, union, UNKNOWN, type Value } from "../../../model/values.js";

/** Imports the module part of `package.module.name`, and reads the name from it. */
export function importObject(machine: Machine, path: Value | undefined): Value {
  if (path?.kind === "union") {
    const found: Value[] = [];
    for (const option of path.options) machine.maybe(() => found.push(importObject(machine, option)));
    return union(found);
  }
  const [, module, name] = /^(.+)[.:](\w+)$/.exec(stringOf(machine.likely(path ?? UNKNOWN)) ?? "") ?? [];
  return module && name ? machine.attribute(machine.environment.importModule(module), name) : UNKNOWN;
}

function absoluteName(name: string, anchor: string | undefined): string | undefined {
  const level = name.search(/[^.]|$/);
  if (level === 0) return name;
  const parts = anchor?.split(".");
  return parts && [...parts.slice(0, parts.length - level + 1), name.slice(level)].filter(Boolean).join(".");
}

/** A module that one of the project's own packages lacks raises `ImportError`. */
function importOrRaise(machine: Machine, name: string): Value {
  const module = machine.environment.importModule(name);
  return module.kind === "unknown" ? machine.raise() : module;
}

function importModule(call: Call): Value {
  const written = stringOf(call.machine.likely(argument(call, 0, "name") ?? UNKNOWN));
  const name = written && absoluteName(written, stringOf(argument(call, 1, "package")));
  return name ? importOrRaise(call.machine, name) : call.machine.unknownCall(call);
}

/** The module's code is not run again. */
function reload(call: Call): Value {
  const { machine, first } = call;
  machine.unknownCall(call);
  if (first.kind === "module") machine.environment.importModule(first.module.name);
  return first;
}

function dunderImport(call: Call): Value {
  const name = stringOf(call.first);
  if (!name || argument(call, 4, "level")) return call.machine.unknownCall(call);
  const module = importOrRaise(call.machine, name);
  return argument(call, 3, "fromlist") || !name.includes(".") ? module : UNKNOWN;
}

function listModules(call: Call): Value {
  const { machine } = call;
  const path = argument(call, 0, "path");
  const directories = itemsOf(machine, path).flatMap((directory) => stringOf(directory) ?? []);
  const prefix = stringOf(argument(call, 1, "prefix") ?? constant(""));
  if (directories.length === 0 || prefix === undefined) return UNKNOWN;
  const infos = machine.environment
    .modulesIn(directories)
    .map((name) => machine.newInstance(external("pkgutil.ModuleInfo"), { name: constant(prefix + name) }));
  return listOf(machine, infos);
}

export const importlib: Library = {
  name: "importlib",
  functions: {
    "importlib.import_module": { run: importModule },
    "importlib.reload": { run: reload },
    "builtins.__import__": { run: dunderImport },
    ...each("iter_modules walk_packages", { run: listModules }, "pkgutil"),
  },
  classes: {
    "pkgutil.ModuleInfo": {
      methods: {
        __iter__: {
          run: ({ machine, first }) => listOf(machine, [UNKNOWN, machine.attribute(first, "name"), UNKNOWN]),
        },
      },
    },
  },
};
