/** Reads a runner's config into plain data. A config that is a program is evaluated abstractly, never run. */
import path from "node:path";
import { CONTENTS } from "../../../model/collections.js";
import { fieldOf, type Machine } from "../../../model/machine.js";
import { constant, FALSE, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { ROOT } from "../../../project/commands/command.js";
import { readJson, readJsonWithComments, readYaml } from "../../../project/config-files.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { READY_LIST } from "../../../libraries/javascript/runner-configs.js";
import {
  copyProperties,
  OBJECT,
  plainObject,
  propertiesOf,
  REGEXP,
} from "../../../libraries/javascript/standard-library/objects.js";
import { Either, MORE_KEYS, regExpOf, UNSURE } from "../../../runners/javascript/data.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";

/** No setting that matters lies deeper, and an object may hold itself. */
const MAX_DEPTH = 8;
const MAX_VALUES = 20_000;

/** A config, or one of its projects, may be a promise or a function that gives it. */
function resolved(machine: Machine, value: Value): Value {
  const settled = machine.settle(value);
  if (!["function", "native", "bound"].includes(settled.kind)) return settled;
  const environment = plainObject(machine, { command: constant("serve"), mode: constant("test"), isSsrBuild: FALSE });
  return machine.settle(machine.call(settled, { positional: [environment] }));
}

/** A pattern that was built from the root's path has that path with or without escapes. */
function fromRoot(source: string, root: string): string {
  const spellings = [root, root.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")].flatMap((it) => [
    it,
    it.replaceAll("/", "\\/"),
  ]);
  return spellings.reduce((text, spelling) => text.replaceAll(spelling, ROOT), source);
}

function toData(machine: Machine, root: string, config: Value): unknown {
  let values = 0;
  const convert = (value: Value, depth: number, holdsConfigs: boolean): unknown => {
    if (depth > MAX_DEPTH || values++ > MAX_VALUES) return UNSURE;
    if (value.kind === "union") return new Either(value.options.map((option) => convert(option, depth, holdsConfigs)));
    if (value.kind === "constant") {
      const text = stringOf(value);
      if (text === undefined || !`${text}${path.sep}`.includes(root + path.sep)) return value.value ?? undefined;
      return text.replace(root, ROOT).replaceAll(path.sep, "/");
    }
    const type = value.kind === "instance" ? value.type.name : undefined;
    if (value.kind === "collection" || type?.startsWith(READY_LIST)) {
      // The evaluator expects other modules to fill an empty list, but none loads after a config.
      const stored = value.kind === "collection" ? machine.read(value.slots, CONTENTS) : undefined;
      const { items, exact } = stored?.kind === "contents" ? stored : machine.iterate(value);
      const converted = items.map((item) => convert(holdsConfigs ? resolved(machine, item) : item, depth + 1, false));
      return exact ? converted : [...converted, UNSURE];
    }
    if (type === REGEXP) {
      const [source, flags] = ["source", "flags"].map((name) => stringOf(fieldOf(machine, value, name)));
      return (
        (source === undefined || flags === undefined ? undefined : regExpOf(fromRoot(source, root), flags)) ?? UNSURE
      );
    }
    if (type !== OBJECT && value.kind !== "module") return UNSURE;
    const { entries, complete } = propertiesOf(machine, value);
    const fields = [...entries].map(([name, item]) => [
      name,
      convert(item, depth + 1, name === "projects" || name === "workspace"),
    ]);
    return Object.fromEntries(complete ? fields : [...fields, [MORE_KEYS, UNSURE]]);
  };
  return convert(resolved(machine, config), 0, true);
}

/** Karma's config is a function that calls `set` on its argument. */
function filledIn(machine: Machine, fill: Value, unknownSettings: string[]): Value {
  const config: Value = plainObject(machine, {
    ...Object.fromEntries(unknownSettings.map((name) => [name, UNKNOWN])),
    set: native("set", (call) => {
      copyProperties(call.machine, call.first, config);
      return NONE;
    }),
  });
  machine.settle(machine.call(fill, { positional: [config] }));
  return config;
}

function evaluate(workspace: Workspace, file: string, unknownSettings?: string[]): unknown {
  const facts = javascriptFacts(workspace, file);
  if (facts.syntaxError) return UNSURE;
  const interpreter = javascriptInterpreter(workspace);
  const module = interpreter.layout.moduleOf(file);
  // Mocha takes a module's named exports as its settings.
  const isNamed = facts.exports.length > 0 && !facts.exports.some(({ name }) => name === "default");
  return interpreter.experiment(module, (run) => {
    const value: Value = isNamed ? { kind: "module", module } : interpreter.exported(run, module, "default");
    // It threw, or was not followed, before it exported anything.
    const isUntouched =
      value === run.read(interpreter.load(module).scope.slots, "exports") && run.ownNames(value).names.length === 0;
    return isUntouched
      ? UNSURE
      : toData(run, workspace.root, unknownSettings ? filledIn(run, value, unknownSettings) : value);
  });
}

function read(workspace: Workspace, file: string): unknown {
  if (!workspace.isFile(file)) return undefined;
  if (isJavaScript(file)) return evaluate(workspace, file);
  if (/\.ya?ml$/.test(file)) return readYaml(workspace, file);
  return path.posix.basename(file) === "package.json"
    ? readJson(workspace, file)
    : readJsonWithComments(workspace, file);
}

/** Absolute paths in the result start with `ROOT`. */
export function readRunnerConfig(workspace: Workspace, file: string): unknown {
  return workspace.summary(read, file) ?? UNSURE;
}

function fill(workspace: Workspace, key: string): unknown {
  const [file = "", ...unknownSettings] = key.split("\n");
  return workspace.isFile(file) ? evaluate(workspace, file, unknownSettings) : undefined;
}

export function fillRunnerConfig(workspace: Workspace, file: string, unknownSettings: readonly string[]): unknown {
  return workspace.summary(fill, [file, ...unknownSettings].join("\n")) ?? UNSURE;
}
