/** Django's asynchronous twins: `aget` for `get`, and so on. */
import type { Behaviour, Behaviours } from "../../../model/library.js";
import { dropArguments } from "../../../model/machine.js";
import { external } from "../../../model/values.js";
import { whenAwaited } from "../../../model/wrappers.js";

export function awaitableForms(names: readonly string[]): Behaviours {
  const awaitable = (name: string): Behaviour => ({
    run: (call) => whenAwaited((machine) => machine.call(machine.attribute(call.first, name), dropArguments(call))),
  });
  return Object.fromEntries(names.map((name) => [`a${name}`, awaitable(name)]));
}

/** A module's functions under their dotted names, each with its twin. */
export function awaitableFunctions(module: string, functions: Behaviours): Behaviours {
  return Object.fromEntries(
    Object.entries(functions).flatMap(([name, behaviour]): [string, Behaviour][] => [
      [`${module}.${name}`, behaviour],
      [
        `${module}.a${name}`,
        { run: (call) => whenAwaited((machine) => machine.call(external(`${module}.${name}`), call)) },
      ],
    ]),
  );
}
