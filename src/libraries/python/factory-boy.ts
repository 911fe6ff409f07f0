import { listOf } from "../../model/collections.js";
import { reexported, type Behaviour, type Library } from "../../model/library.js";
import { argument, callMethod, type Call } from "../../model/machine.js";
import { stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { asModel } from "./django/apps.js";
import { DJANGO } from "./django/names.js";
import { newRow } from "./django/querysets.js";

const FACTORY = "factory.django.DjangoModelFactory";

/** `Meta` is not inherited as a class, but its options are. */
function option({ machine, first: factory }: Call, name: string): Value | undefined {
  const metas = machine.ancestorsOf(factory).flatMap((ancestor) => machine.ownAttribute(ancestor, "Meta") ?? []);
  return metas.map((meta) => machine.attribute(meta, name)).find(({ kind }) => kind !== "unknown");
}

function modelOf(call: Call): Value {
  return asModel(call.machine, option(call, "model"));
}

function batchOf(strategy: string): Behaviour {
  return {
    binding: "class",
    run(call) {
      const { machine, first } = call;
      const isEmpty = machine.truth(argument(call, 1, "size") ?? UNKNOWN) === false;
      return isEmpty
        ? listOf(machine, [])
        : machine.newCollection("list", { items: [callMethod(machine, first, strategy)], exact: false });
    },
  };
}

export const factoryBoy: Library = {
  name: "factory_boy",
  aliases: { ...reexported("factory", "enums"), "factory.DjangoModelFactory": FACTORY },
  landmarks: { factory: "factory.fuzzy" },
  constants: {
    "factory.BUILD_STRATEGY": "build",
    "factory.STUB_STRATEGY": "stub",
    "factory.CREATE_STRATEGY": "create",
  },
  classes: {
    [FACTORY]: {
      construct: {
        run: (call) => callMethod(call.machine, call.first, stringOf(option(call, "strategy")) ?? "create"),
      },
      methods: {
        build: { binding: "class", run: (call) => newRow(call.machine, modelOf(call)) },
        create: {
          binding: "class",
          run: (call) =>
            call.machine.call(call.machine.attribute(call.first, "_create"), {
              positional: [modelOf(call)],
              open: true,
            }),
        },
        _create: {
          binding: "class",
          run({ machine, positional }) {
            machine.useDatabase("query", DJANGO);
            return newRow(machine, positional[1]);
          },
        },
        _get_manager: {
          binding: "class",
          run: ({ machine, second }) => machine.attribute(second, "_default_manager"),
        },
        build_batch: batchOf("build"),
        create_batch: batchOf("create"),
      },
    },
  },
};
