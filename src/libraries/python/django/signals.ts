/** A signal of the project's own calls its receivers as it is sent. Only a test that is judged follows it. */
import { itemsOf } from "../../../model/collections.js";
import { HARMLESS, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, isA, setField, type Call, type Machine } from "../../../model/machine.js";
import { external, functionBehind, isNone, isSame, NONE, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { knowsProject } from "../fresh-state.js";
import { register, registered } from "../registrations.js";

const SIGNAL = "django.dispatch.Signal";
const CONNECTS = /^@(\w+\.)?receiver\(|^[\w.]+\.connect\(/m;
const MAY_BE_MUTED = "%mayBeMuted";

function connect(machine: Machine, signal: Value, receiver: Value, sender: Value = NONE): void {
  const definition = functionBehind(receiver);
  if (!definition || !isA(machine, signal, SIGNAL)) return;
  const entry = machine.newInstance(external("builtins.object"), { receiver, sender });
  register(machine, signal, "receiver", `${definition.file}:${definition.facts.start}`, entry);
}

function send(call: Call): Value {
  const { machine, first: signal } = call;
  const sender = argument(call, 1, "sender") ?? UNKNOWN;
  if (knowsProject(machine) && !fieldOf(machine, signal, MAY_BE_MUTED) && !fieldOf(machine, signal, "receivers")) {
    machine.environment.gatherRegistrations?.(CONNECTS);
    const keywords = new Map([...(call.keywords ?? []), ["signal", signal], ["sender", sender]]);
    for (const entry of registered(machine, signal, "receiver")) {
      const wanted = fieldOf(machine, entry, "sender") ?? UNKNOWN;
      if (isNone(wanted) || (wanted.kind !== "unknown" && isSame(wanted, sender)))
        machine.call(fieldOf(machine, entry, "receiver") ?? UNKNOWN, { positional: [], keywords, open: call.open });
    }
  }
  return machine.unknownCall(call);
}

export const signalFunctions: Behaviours = {
  "django.dispatch.receiver": {
    run: ({ first: signals, keywords }) =>
      native("decorator", ({ machine, first: receiver }) => {
        for (const signal of [signals, ...itemsOf(machine, signals)])
          connect(machine, signal, receiver, keywords?.get("sender"));
        return receiver;
      }),
  },
  "factory.django.mute_signals": {
    run({ machine, positional }) {
      for (const signal of positional) setField(machine, signal, MAY_BE_MUTED, TRUE);
    },
  },
};

export const signalClasses: Record<string, ClassModel> = {
  [SIGNAL]: {
    methods: {
      __init__: HARMLESS,
      connect: {
        run(call) {
          connect(call.machine, call.first, argument(call, 1, "receiver") ?? UNKNOWN, argument(call, 2, "sender"));
        },
      },
      disconnect: {
        run({ machine, first }) {
          setField(machine, first, MAY_BE_MUTED, TRUE);
        },
      },
      send: { run: send },
    },
  },
};
