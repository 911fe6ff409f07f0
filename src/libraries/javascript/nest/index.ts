/** Nest's modules and its testing module. */
import { each, HARMLESS, RETURNS_FIRST, type Behaviour, type Library } from "../../../model/library.js";
import { setField, type Call, type Machine } from "../../../model/machine.js";
import { external, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { marking, native } from "../../../model/wrappers.js";
import { plainObject } from "../standard-library/objects.js";
import { promiseOf } from "../standard-library/promises.js";
import { FORWARD, INJECTED, Injector, IS_GLOBAL, METADATA, type Overrides } from "./injector.js";

const COMMON = "@nestjs/common";
const BUILDER = "@nestjs/testing.TestingModuleBuilder";
const TESTING_MODULE = "@nestjs/testing.TestingModule";

const builders = new WeakMap<Value, Overrides & { metadata: Value }>();
const injectors = new WeakMap<Value, Injector>();

function marksClass(field: string): Behaviour {
  return { run: ({ first }) => marking(field, field, first) };
}

/** A parameter decorator. A property that it decorates stays unknown. */
export function injects(token: Value): Value {
  return native("inject", ({ machine, first, positional: [, key, position] }) => {
    if (stringOf(key) === "constructor" && position?.kind === "constant")
      setField(machine, first, `${INJECTED}${String(position.value)}`, token);
    return NONE;
  });
}

function createTestingModule({ machine, first: metadata }: Call): Value {
  const builder = machine.newInstance(external(BUILDER));
  builders.set(builder, { metadata, providers: [], modules: [] });
  return builder;
}

function overrideProvider({ machine, first: builder, second: token }: Call): Value {
  const using = (recipe: (machine: Machine, given: Value) => Record<string, Value>): Value =>
    native("override", (call) => {
      builders.get(builder)?.providers.push([token, plainObject(call.machine, recipe(call.machine, call.first))]);
      return builder;
    });
  // Whatever it stands for is replaced, and may be any provider.
  if (token.kind === "unknown" || token.kind === "union") machine.doubtTheRest();
  return plainObject(machine, {
    useValue: using((_, useValue) => ({ useValue })),
    useClass: using((_, useClass) => ({ useClass })),
    useFactory: using((reader, options) => ({
      useFactory: reader.attribute(options, "factory"),
      inject: reader.attribute(options, "inject"),
    })),
  });
}

function overrideModule({ machine, first: builder, second: original }: Call): Value {
  if (original.kind === "unknown" || original.kind === "union") machine.doubtTheRest();
  const useModule = native(
    "useModule",
    ({ first }) => (builders.get(builder)?.modules.push([original, first]), builder),
  );
  return plainObject(machine, { useModule });
}

function compile({ machine, first }: Call): Value {
  const builder = builders.get(first);
  if (!builder) return UNKNOWN;
  const injector = new Injector(machine, builder.metadata, builder);
  injector.makeAll(machine);
  const module = machine.newInstance(external(TESTING_MODULE));
  injectors.set(module, injector);
  return promiseOf(machine, module);
}

function notifies(...hooks: string[]): Behaviour {
  return {
    run({ machine, first }) {
      for (const hook of hooks) injectors.get(first)?.notify(machine, hook);
      return promiseOf(machine, first);
    },
  };
}

export const nest: Library = {
  name: "nest",
  functions: {
    [`${COMMON}.Module`]: marksClass(METADATA),
    [`${COMMON}.Global`]: marksClass(IS_GLOBAL),
    [`${COMMON}.Inject`]: { run: ({ positional: [token] }) => token && injects(token) },
    [`${COMMON}.forwardRef`]: { run: ({ machine, first }) => plainObject(machine, { [FORWARD]: first }) },
    "@nestjs/testing.Test.createTestingModule": { run: createTestingModule },
  },
  classes: {
    [BUILDER]: {
      methods: {
        ...each("overrideProvider overrideGuard overrideInterceptor overrideFilter overridePipe", {
          run: overrideProvider,
        }),
        overrideModule: { run: overrideModule },
        ...each("useMocker setLogger", RETURNS_FIRST),
        compile: { run: compile },
      },
    },
    // It stands for the application made from it too.
    [TESTING_MODULE]: {
      methods: {
        ...each("get resolve", {
          run: ({ machine, first, second }: Call) => injectors.get(first)?.get(machine, second),
        }),
        createNestApplication: RETURNS_FIRST,
        ...each("init listen", notifies("onModuleInit", "onApplicationBootstrap")),
        close: notifies("onModuleDestroy", "beforeApplicationShutdown", "onApplicationShutdown"),
        ...each("use useGlobalPipes useGlobalFilters useLogger enableVersioning getHttpServer", HARMLESS),
      },
    },
  },
};
