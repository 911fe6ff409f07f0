import { itemsOf } from "../../model/collections.js";
import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { fieldOf, isA, newSubclass, setField, type Call, type Machine } from "../../model/machine.js";
import { external, isNone, stringOf, UNKNOWN, UNKNOWN_NAMES, type Value } from "../../model/values.js";
import { anyInMemory, getsEmptyArray, ORIGIN, part, setInMemory, unless, usesOf } from "./handles.js";
import { OBJECT, plainObject } from "./standard-library/objects.js";

/** The package exports the class itself. */
const CLIENT = "sequelize";
const MODEL = "sequelize.Model";
const QUERY_INTERFACE = "sequelize.QueryInterface";
const { connects, query, transaction, validatedWrite } = usesOf("Sequelize", { bindsModelsLate: true });

function register(machine: Machine, client: Value, model: Value, name: string | undefined): void {
  setField(machine, model, ORIGIN, client);
  if (name !== undefined) setField(machine, fieldOf(machine, client, "models"), name, model);
}

function addModels(machine: Machine, client: Value, models: Value | undefined): void {
  for (const model of itemsOf(machine, models))
    if (model.kind === "class") register(machine, client, model, model.name);
}

/** SQLite is in memory unless `storage`, or else `host`, names a file. */
function hasNoStorage(machine: Machine, [first, ...others]: readonly Value[]): boolean {
  const options = others.at(-1) ?? first;
  if (!isA(machine, options, OBJECT) || (others.length === 1 && first?.kind !== "instance")) return false;
  const isSqlite = stringOf(fieldOf(machine, options, "dialect")) === "sqlite";
  return isSqlite && !["storage", "host", UNKNOWN_NAMES].some((name) => fieldOf(machine, options, name));
}

function construct({ machine, first: client, positional: [, ...args] }: Call): void {
  setInMemory(machine, client, hasNoStorage(machine, args) || anyInMemory(machine, args));
  setField(machine, client, "models", plainObject(machine, { [UNKNOWN_NAMES]: UNKNOWN }));
  addModels(machine, client, fieldOf(machine, args.at(-1), "models"));
}

function define({ machine, first: client, positional: [, name] }: Call): Value {
  const model = newSubclass(machine, external(MODEL), stringOf(name));
  register(machine, client, model, stringOf(name));
  return model;
}

function init({ machine, first: model, positional: [, , options] }: Call): Value {
  const name = stringOf(fieldOf(machine, options, "modelName")) ?? (model.kind === "class" ? model.name : undefined);
  register(machine, fieldOf(machine, options, "sequelize") ?? UNKNOWN, model, name);
  return model;
}

function rowOf({ machine, first: model }: Call): Value {
  return model.kind === "class" ? machine.newInstance(model) : UNKNOWN;
}

function clientOf({ machine, first }: Call): Value {
  const owner = machine
    .ancestorsOf(first)
    .map((type) => fieldOf(machine, type, ORIGIN))
    .find(Boolean);
  return owner ?? machine.newInstance(external(CLIENT));
}

export const sequelize: Library = {
  name: "Sequelize",
  packages: ["sequelize", "sequelize-typescript", "@sequelize"],
  aliases: each("sequelize.Sequelize sequelize-typescript @sequelize/core", CLIENT),
  classes: {
    [CLIENT]: {
      methods: {
        constructor: { run: construct },
        define: { run: define },
        addModels: {
          run({ machine, first, positional }) {
            addModels(machine, first, positional[1]);
          },
        },
        model: {
          run: ({ machine, first, positional }) =>
            fieldOf(machine, fieldOf(machine, first, "models"), stringOf(positional[1]) ?? UNKNOWN_NAMES),
        },
        getRepository: { run: ({ positional }) => positional[1] },
        getQueryInterface: part(QUERY_INTERFACE),
        // Its `SELECT 1+1` reads no data.
        ...each("authenticate validate", connects()),
        ...each(
          "query set sync drop truncate databaseVersion createSchema dropSchema showAllSchemas dropAllSchemas",
          query,
        ),
        transaction: transaction(() => UNKNOWN),
        ...each("fn col cast literal and or json where escape getDialect addHook close", HARMLESS),
      },
      properties: { queryInterface: part(QUERY_INTERFACE) },
    },
    // The methods of a model and of its rows.
    [MODEL]: {
      methods: {
        init: { run: init },
        build: { run: rowOf },
        create: validatedWrite(rowOf),
        ...each("save update upsert", validatedWrite()),
        bulkCreate: unless(getsEmptyArray, query),
        findByPk: unless(({ positional: [, key], open }) => (key ? isNone(key) : !open), query),
        ...each("scope unscoped schema set", RETURNS_FIRST),
        ...each(
          `findAll findOne findAndCountAll findOrCreate findOrBuild findCreateFind count aggregate max min sum
           destroy restore truncate increment decrement reload sync drop dropSchema describe
           $get $set $add $remove $create $count $has`,
          query,
        ),
        ...each("hasOne hasMany belongsTo belongsToMany addScope addHook get toJSON changed", HARMLESS),
      },
      properties: { sequelize: { run: clientOf } },
    },
    [QUERY_INTERFACE]: {
      methods: each(
        `createTable dropTable dropAllTables renameTable tableExists showAllTables describeTable addColumn removeColumn
         changeColumn renameColumn addIndex removeIndex showIndex addConstraint removeConstraint createSchema dropSchema
         createDatabase dropDatabase bulkInsert bulkUpdate bulkDelete insert upsert select rawSelect update delete
         increment decrement createFunction renameFunction dropFunction createTrigger renameTrigger dropTrigger databaseVersion
         showAllSchemas dropAllSchemas showConstraint getForeignKeyReferencesForTable getForeignKeysForTables`,
        query,
      ),
    },
  },
};
