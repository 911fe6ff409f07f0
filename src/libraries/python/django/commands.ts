/** `call_command`: Django's own commands, and those of the project. */
import type { Call, Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { functionBehind, nameOf, stringOf, type Value } from "../../../model/values.js";
import { DJANGO } from "./names.js";
import { classKeys } from "../../../model/class-keys.js";

const DATABASE_COMMANDS = new Set(
  words(
    "migrate loaddata dumpdata flush createcachetable createsuperuser showmigrations inspectdb sqlflush changepassword",
  ),
);
const BASE_COMMAND = /^django\.core\.management(\.base)?\.BaseCommand$/;

const ownName = classKeys("commands: own name", ({ name }) => (name === "Command" ? [name] : []));

/** Only a command that is sure to go straight to its `handle`. */
function plainCommand(machine: Machine, name: string): Value | undefined {
  const [only, ...others] = machine.environment
    .declaredClasses(ownName, "Command")
    .filter(({ file }) => file.endsWith(`/management/commands/${name}.py`));
  const type = others.length === 0 ? only?.resolve() : undefined;
  if (type?.kind !== "class" || functionBehind(machine.attribute(type, "execute"))) return undefined;
  return type.mro.every((it) => it.kind === "class" || BASE_COMMAND.test(nameOf(it) ?? "")) ? type : undefined;
}

export function callCommand(call: Call): void {
  const { machine } = call;
  const name = stringOf(call.first) ?? "";
  if (DATABASE_COMMANDS.has(name)) {
    machine.useDatabase("query", DJANGO);
    return;
  }
  // The parser may refuse the arguments, and what options it makes of them is not known.
  machine.unknownCall(call);
  const type = name === "" ? undefined : plainCommand(machine, name);
  if (type) machine.call(machine.attribute(machine.call(type), "handle"), { positional: [], open: true });
}
