import { isEmpty } from "../../model/collections.js";
import {
  each,
  HARMLESS,
  keeps,
  RETURNS_FIRST,
  type Behaviour,
  type Behaviours,
  type Library,
} from "../../model/library.js";
import { asCall, callMethod, fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import { external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import {
  anyInMemory,
  derive,
  derives,
  getsEmptyArray,
  isInMemory,
  keepsBuilding,
  ORIGIN,
  part,
  partOf,
  setInMemory,
  unless,
  usesOf,
} from "./handles.js";
import { copyProperties, plainObject } from "./standard-library/objects.js";
import { promiseOf } from "./standard-library/promises.js";

const DATA_SOURCE = "typeorm.DataSource";
const MANAGER = "typeorm.EntityManager";
const REPOSITORY = "typeorm.Repository";
const BUILDER = "typeorm.QueryBuilder";
const RELATION_BUILDER = "typeorm.RelationQueryBuilder";
const QUERY_RUNNER = "typeorm.QueryRunner";
const BASE_ENTITY = "typeorm.BaseEntity";
const VALUES = "%values";
/** Options that make `initialize()` change the schema. */
const SCHEMA_OPTIONS = ["synchronize", "migrationsRun", "dropSchema"];
const { connects, query, transaction, use } = usesOf("TypeORM", { bindsModelsLate: true });

function construct({ machine, first, second: options }: Call): void {
  const isSqlJs = stringOf(fieldOf(machine, options, "type")) === "sqljs" && !fieldOf(machine, options, "location");
  setInMemory(machine, first, isSqlJs || anyInMemory(machine, [options]));
  setField(machine, first, "options", options);
}

function setOptions({ machine, first: source, second: changes }: Call): Value {
  const options = plainObject(machine, {});
  for (const each of [fieldOf(machine, source, "options") ?? UNKNOWN, changes]) copyProperties(machine, each, options);
  construct(asCall(machine, { positional: [source, options] }));
  return source;
}

function initialize({ machine, first: source }: Call): Value {
  const options = fieldOf(machine, source, "options");
  const changesSchema = SCHEMA_OPTIONS.flatMap((name) => fieldOf(machine, options, name) ?? []).some((flag) =>
    machine.truth(flag),
  );
  use(machine, source, changesSchema ? "query" : "connection");
  // Active records use the data source that was initialised last.
  setInMemory(machine, external(BASE_ENTITY), isInMemory(machine, source));
  return promiseOf(machine, source);
}

function managerOf(source: Value): Value {
  return partOf(source, MANAGER, MANAGER);
}

function repositoryOf(manager: Value, entity: Value = UNKNOWN): Value {
  return partOf(manager, stringOf(entity) ?? entity, REPOSITORY, { manager, target: entity });
}

function extend({ machine, first: repository, second: methods }: Call): Value {
  if (repository.kind !== "instance") return UNKNOWN;
  const extended = machine.newInstance(repository.type, { [ORIGIN]: repository });
  for (const source of [repository, methods]) copyProperties(machine, source, extended);
  return extended;
}

function newEntity(machine: Machine, type: Value | undefined): Value {
  return type?.kind === "class" ? machine.newInstance(type) : UNKNOWN;
}

/** A manager's methods may take the entity's class first. */
function getsNoEntities(call: Call): boolean | undefined {
  return getsEmptyArray(call, isA(call.machine, call.first, MANAGER) ? 2 : 1);
}

const GETS_REPOSITORY = "getRepository getTreeRepository getMongoRepository";
/** What a manager, a repository and an active record all have. */
const DATA_METHODS: Behaviours = {
  ...each(
    `find findBy findOne findOneBy findOneById findOneOrFail findOneByOrFail findAndCount findAndCountBy count countBy
     exist exists existsBy sum average minimum maximum preload update updateAll delete deleteAll softDelete restore
     increment decrement clear query sql`,
    query,
  ),
  ...each("save insert upsert remove softRemove recover findByIds", unless(getsNoEntities, query)),
  createQueryBuilder: derives(BUILDER),
  ...each("merge hasId getId", HARMLESS),
};

function ofDefaultConnection(type: string): Behaviour {
  return { run: ({ machine }) => derive(machine, external(BASE_ENTITY), type) };
}

/** The functions of TypeORM 0.2, which use a default connection. */
const DEFAULT_CONNECTION: Record<string, Behaviour> = {
  "typeorm.createConnection": {
    run: (call) => callMethod(call.machine, call.machine.construct(external(DATA_SOURCE), call), "initialize"),
  },
  "typeorm.getConnection": ofDefaultConnection(DATA_SOURCE),
  "typeorm.getManager": ofDefaultConnection(MANAGER),
  "typeorm.getRepository": ofDefaultConnection(REPOSITORY),
};

export const typeorm: Library = {
  name: "TypeORM",
  packages: ["typeorm", "@nestjs/typeorm"],
  aliases: { "typeorm.Connection": DATA_SOURCE, ...each("TreeRepository MongoRepository", REPOSITORY, "typeorm") },
  functions: DEFAULT_CONNECTION,
  classes: {
    [DATA_SOURCE]: {
      methods: {
        constructor: { run: construct },
        ...each("initialize connect", { run: initialize }),
        ...each("query sql synchronize dropDatabase runMigrations undoLastMigration showMigrations", query),
        ...each(GETS_REPOSITORY, {
          run: ({ first, positional }: Call) => repositoryOf(managerOf(first), positional[1]),
        }),
        transaction: transaction(({ machine, first }) => derive(machine, first, MANAGER)),
        createQueryBuilder: derives(BUILDER),
        createQueryRunner: derives(QUERY_RUNNER),
        createEntityManager: derives(MANAGER),
        setOptions: { run: setOptions },
      },
      properties: each("manager mongoManager", part(MANAGER)),
    },
    [MANAGER]: {
      methods: {
        ...DATA_METHODS,
        ...each(GETS_REPOSITORY, { run: ({ first, positional }: Call) => repositoryOf(first, positional[1]) }),
        create: { run: ({ machine, positional }) => newEntity(machine, positional[1]) },
        withRepository: { run: ({ positional }) => positional[1] },
        transaction: transaction(),
      },
    },
    [REPOSITORY]: {
      methods: {
        ...DATA_METHODS,
        constructor: {
          run({ machine, first, positional: [, target, manager] }: Call) {
            for (const [name, value] of Object.entries({ target, manager, [ORIGIN]: manager }))
              setField(machine, first, name, value);
          },
        },
        ...each("findTrees findRoots findDescendants findDescendantsTree findAncestors findAncestorsTree", query),
        ...each("countAncestors countDescendants", query),
        ...each("createAncestorsQueryBuilder createDescendantsQueryBuilder", derives(BUILDER)),
        create: { run: ({ machine, first }) => newEntity(machine, fieldOf(machine, first, "target")) },
        extend: { run: extend },
      },
    },
    [BASE_ENTITY]: {
      methods: {
        ...DATA_METHODS,
        reload: query,
        useDataSource: keeps(ORIGIN),
        create: { run: ({ machine, first }) => newEntity(machine, first) },
        getRepository: part(REPOSITORY),
      },
    },
    [BUILDER]: {
      methods: {
        ...each(
          "getOne getOneOrFail getMany getManyAndCount getCount getExists getRawOne getRawMany getRawAndEntities stream",
          query,
        ),
        ...each("getSql getQuery getQueryAndParameters getParameters", HARMLESS),
        values: { run: (call) => (setField(call.machine, call.first, VALUES, call.second), call.first) },
        execute: unless(({ machine, first }) => isEmpty(machine, fieldOf(machine, first, VALUES)), query),
        relation: derives(RELATION_BUILDER),
      },
      missing: keepsBuilding,
    },
    [RELATION_BUILDER]: {
      methods: {
        of: RETURNS_FIRST,
        ...each("set addAndRemove loadOne loadMany", query),
        ...each("add remove", unless(getsEmptyArray, query)),
      },
    },
    [QUERY_RUNNER]: {
      methods: {
        connect: connects(),
        ...each("query sql startTransaction hasTable hasColumn getTable createTable dropTable clearDatabase", query),
      },
      properties: { manager: part(MANAGER) },
    },
  },
};
