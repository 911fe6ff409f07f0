/** Nest's own modules that stand between a test and a database: configuration and TypeORM. */
import { itemsOf, listOf } from "../../../model/collections.js";
import { each, type Library } from "../../../model/library.js";
import { attributeAt, callMethod, fieldOf, type Call, type Machine } from "../../../model/machine.js";
import { constant, external, isNone, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { copyProperties, plainObject } from "../standard-library/objects.js";
import { injects } from "./index.js";

const CONFIG = "@nestjs/config";
const CONFIG_SERVICE = `${CONFIG}.ConfigService`;
const TYPEORM = "@nestjs/typeorm";
const DATA_SOURCE = external("typeorm.DataSource");
const SETTINGS = "%settings";

function provider(machine: Machine, provide: Value, make: (call: Call) => Value, inject?: Value): Value {
  return plainObject(machine, { provide, useFactory: native("factory", make), ...(inject && { inject }) });
}

function exporting(machine: Machine, providers: Value[], fields: Record<string, Value> = {}): Value {
  return plainObject(machine, {
    providers: listOf(machine, providers),
    exports: listOf(machine, providers),
    ...fields,
  });
}

function configForRoot({ machine, first: options }: Call): Value {
  const load = ({ machine: loader }: Call): Value => {
    const settings = plainObject(loader, {});
    for (const factory of itemsOf(loader, loader.attribute(options, "load")))
      copyProperties(loader, loader.settle(loader.call(factory)), settings);
    return loader.newInstance(external(CONFIG_SERVICE), { [SETTINGS]: settings });
  };
  // A bare `ConfigModule`, imported anywhere, gives the same settings.
  return exporting(machine, [provider(machine, external(CONFIG_SERVICE), load)], { global: TRUE });
}

/** Only a dotted path is read, since a variable of the environment wins over a plain name. */
function setting({ machine, first, positional }: Call): Value {
  const path = stringOf(positional[1])?.split(".") ?? [];
  const value = attributeAt(machine, fieldOf(machine, first, SETTINGS) ?? UNKNOWN, ...path);
  return path.length < 2 || isNone(value) ? UNKNOWN : value;
}

function openDataSource(machine: Machine, options: Value): Value {
  if (options.kind !== "instance") return UNKNOWN;
  const source = machine.construct(DATA_SOURCE, { positional: [options] });
  if (machine.truth(machine.attribute(options, "manualInitialization")) === false)
    machine.settle(callMethod(machine, source, "initialize"));
  return source;
}

function typeOrmForRoot({ machine, first: options }: Call): Value {
  const source = provider(machine, DATA_SOURCE, (call) => openDataSource(call.machine, options));
  return exporting(machine, [source], { global: TRUE });
}

function typeOrmForRootAsync({ machine, first }: Call): Value {
  if (machine.ownAttribute(first, "dataSourceFactory")) return UNKNOWN;
  const factory = machine.attribute(first, "useFactory");
  const open = (call: Call): Value =>
    openDataSource(call.machine, call.machine.settle(call.machine.call(factory, call)));
  const source = provider(machine, DATA_SOURCE, open, machine.attribute(first, "inject"));
  return exporting(machine, [source], { global: TRUE, imports: machine.attribute(first, "imports") });
}

function repositoryToken(entity: Value): Value {
  return constant(`${entity.kind === "class" ? entity.name : "Unknown"}Repository`);
}

function typeOrmForFeature({ machine, first }: Call): Value {
  const repositories = itemsOf(machine, first).map((entity) =>
    provider(
      machine,
      repositoryToken(entity),
      (call) => callMethod(call.machine, call.first, "getRepository", entity),
      listOf(machine, [DATA_SOURCE]),
    ),
  );
  return exporting(machine, repositories);
}

export const nestModules: Library = {
  name: "nest modules",
  functions: {
    [`${CONFIG}.ConfigModule.forRoot`]: { run: configForRoot },
    [`${TYPEORM}.TypeOrmModule.forRoot`]: { run: typeOrmForRoot },
    [`${TYPEORM}.TypeOrmModule.forRootAsync`]: { run: typeOrmForRootAsync },
    [`${TYPEORM}.TypeOrmModule.forFeature`]: { run: typeOrmForFeature },
    [`${TYPEORM}.getRepositoryToken`]: { run: ({ first }) => repositoryToken(first) },
    [`${TYPEORM}.InjectRepository`]: { run: ({ first }) => injects(repositoryToken(first)) },
    [`${TYPEORM}.getDataSourceToken`]: { run: () => DATA_SOURCE },
  },
  classes: { [CONFIG_SERVICE]: { methods: each("get getOrThrow", { run: setting }) } },
};
