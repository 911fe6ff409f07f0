/** factory_boy, and the factories that wagtail-factories builds on it. */
import { listOf } from "../../../model/collections.js";
import { each, reexported, type Behaviour, type ClassModel, type Library } from "../../../model/library.js";
import { argument, dropArguments, prependArguments, type Call, type Machine } from "../../../model/machine.js";
import { external, isType, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { asModel } from "../django/apps.js";
import { DJANGO } from "../django/names.js";
import { newRow } from "../django/querysets.js";
import { declarationClasses, declarationFunctions, Generation, optionOf, type Strategy } from "./declarations.js";

export const BASE_FACTORY = "factory.Factory";
const FACTORY = "factory.django.DjangoModelFactory";
/** The model of a library's own factory. */
const PACKAGED_MODEL = "%model";

export function modelOfFactory(machine: Machine, factory: Value): Value {
  return asModel(machine, optionOf(machine, factory, "model") ?? machine.attribute(factory, PACKAGED_MODEL));
}

function generates(strategy: Strategy): Behaviour {
  return {
    binding: "class",
    run(call) {
      const { machine, first: factory } = call;
      const model = modelOfFactory(machine, factory);
      return new Generation(machine, factory, strategy, dropArguments(call)).run((args) =>
        machine.call(machine.attribute(factory, `_${strategy}`), prependArguments(args, model)),
      );
    },
  };
}

function batchOf(strategy: Strategy): Behaviour {
  return {
    binding: "class",
    run(call) {
      const { machine, first, open } = call;
      if (machine.truth(argument(call, 1, "size") ?? UNKNOWN) === false) return listOf(machine, []);
      const keywords = new Map([...(call.keywords ?? [])].filter(([name]) => name !== "size"));
      const item = machine.call(machine.attribute(first, strategy), { positional: [], keywords, open });
      return machine.newCollection("list", { items: [item], exact: false });
    },
  };
}

function generateByDefault(call: Call): Value {
  const { machine, first: factory } = call;
  const strategy = stringOf(optionOf(machine, factory, "strategy")) ?? "create";
  return machine.call(machine.attribute(factory, strategy), dropArguments(call));
}

const GIVES_SOME_ROW: Behaviour = { binding: "class", run: ({ machine, second }) => newRow(machine, second) };

const djangoFactory: ClassModel = {
  extends: [BASE_FACTORY],
  methods: {
    // It saves a row whatever its declarations are, so they are not worth their cost.
    create: {
      binding: "class",
      run: ({ machine, first }) =>
        machine.call(machine.attribute(first, "_create"), { positional: [modelOfFactory(machine, first)], open: true }),
    },
    _build: {
      binding: "class",
      run: (call) =>
        isType(call.second) && !call.open
          ? call.machine.call(call.second, dropArguments(call, 2))
          : newRow(call.machine, call.second),
    },
    _create: {
      binding: "class",
      run({ machine, second }) {
        machine.useDatabase("query", DJANGO);
        return newRow(machine, second);
      },
    },
    _get_manager: { binding: "class", run: ({ machine, second }) => machine.attribute(second, "_default_manager") },
  },
};

export const factoryBoy: Library = {
  name: "factory_boy",
  aliases: {
    ...reexported("factory", "enums base declarations helpers"),
    "factory.DjangoModelFactory": FACTORY,
    ...reexported("wagtail_factories", "factories"),
  },
  landmarks: { factory: "factory.fuzzy" },
  constants: {
    "factory.BUILD_STRATEGY": "build",
    "factory.STUB_STRATEGY": "stub",
    "factory.CREATE_STRATEGY": "create",
  },
  functions: declarationFunctions,
  classes: {
    ...declarationClasses,
    [BASE_FACTORY]: {
      construct: { run: generateByDefault },
      methods: {
        build: generates("build"),
        create: generates("create"),
        ...each("_build _create", {
          binding: "class",
          run: (call: Call) => call.machine.call(call.second, dropArguments(call, 2)),
        }),
        build_batch: batchOf("build"),
        create_batch: batchOf("create"),
      },
    },
    [FACTORY]: djangoFactory,
    "wagtail_factories.PageFactory": {
      extends: [FACTORY],
      properties: { [PACKAGED_MODEL]: { run: () => external("wagtail.models.Page") } },
    },
    // Their own declarations are not described, so neither is the row that they build.
    ...each(
      "ImageFactory DocumentFactory CollectionFactory SiteFactory",
      { extends: [FACTORY], methods: { _build: GIVES_SOME_ROW } },
      "wagtail_factories",
    ),
  },
};
