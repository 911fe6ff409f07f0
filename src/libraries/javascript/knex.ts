import { each, HARMLESS, RETURNS_FIRST, type Library } from "../../model/library.js";
import { native } from "../../model/wrappers.js";
import { derive, derives, keepsBuilding, makesClient, part, usesOf } from "./handles.js";

export const KNEX_CLIENT = "knex.Instance";
const BUILDER = "knex.Builder";
const MIGRATOR = "knex.Migrator";
const { query, querySync, queryWithCallback, transaction, whenAwaited } = usesOf("Knex");

/** The client repeats these methods of the query builder. */
const STARTS_A_QUERY =
  /^(select|from|into|table|column|distinct|with|where|(and|or)[A-Z]|join|\w+Join$|group|order|having|union|intersect|except|offset|limit|count|min$|max$|sum|avg|(in|de)crement$|first$|pluck$|insert$|upsert$|update$|returning$|del(ete)?$|truncate$|transacting$|json[A-Z])/;

export const knex: Library = {
  name: "Knex",
  packages: ["knex"],
  aliases: each("knex Knex", "knex", "knex"),
  functions: { knex: makesClient(KNEX_CLIENT) },
  classes: {
    [KNEX_CLIENT]: {
      methods: {
        ...each("__call__ raw queryBuilder", derives(BUILDER)),
        ...each("on once withUserParams", RETURNS_FIRST),
        ...each("destroy ref", HARMLESS),
        transaction: transaction(),
        batchInsert: query,
      },
      properties: { schema: derives(BUILDER), ...each("migrate seed", part(MIGRATOR)) },
      missing: (_, client, name) =>
        STARTS_A_QUERY.test(name) ? native(name, ({ machine }) => derive(machine, client, BUILDER)) : undefined,
    },
    [BUILDER]: {
      methods: {
        ...whenAwaited,
        ...each("stream pipe", querySync),
        asCallback: queryWithCallback,
        ...each("toSQL toQuery toString generateDdlCommands", HARMLESS),
      },
      missing: keepsBuilding,
    },
    [MIGRATOR]: {
      methods: each("latest up down to rollback status currentVersion list forceFreeMigrationsLock run", query),
    },
  },
};
