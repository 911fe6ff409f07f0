/** For each described class, the real objects that it stands for. Making them opens no connection. */
import * as neon from "@neondatabase/serverless";
import * as planetscale from "@planetscale/database";
import { createClient as createSupabase } from "@supabase/supabase-js";
import * as upstash from "@upstash/redis";
import * as bullmq from "bullmq";
import { drizzle } from "drizzle-orm/node-postgres";
import { pgTable, text } from "drizzle-orm/pg-core";
import { Redis } from "ioredis";
import knex from "knex";
import * as kysely from "kysely";
import mongoose from "mongoose";
import pg from "pg";
import postgres from "postgres";
import { createClient as createRedis } from "redis";
import sequelize from "sequelize";
import * as typeorm from "typeorm";

const NOWHERE = "127.0.0.1:1";
const prototypes = (...types: { prototype: object }[]) => types.map(({ prototype }) => prototype);

const { mongo } = mongoose;
const builder = knex({ client: "pg" });
const sql = postgres(`postgres://${NOWHERE}`);
const orm = drizzle.mock();
const books = pgTable("books", { title: text() });
const typed = new kysely.Kysely({ dialect: new kysely.PostgresDialect({ pool: () => Promise.reject(new Error()) }) });
const supabase = createSupabase(`http://${NOWHERE}`, "key", { realtime: { transport: Object } });

export const SURFACES: Record<string, object[]> = {
  "pg.Client": prototypes(pg.Client),
  "pg.Pool": prototypes(pg.Pool),
  "postgres.Sql": [sql],
  "postgres.Query": [Object.getPrototypeOf(sql`select 1`)],
  "knex.Instance": [builder],
  "knex.Builder": [builder("books"), builder.schema, builder.raw("")],
  "knex.Migrator": [builder.migrate, builder.seed],
  "kysely.Kysely": [typed],
  "kysely.Builder": [typed.selectFrom("a"), typed.insertInto("a"), typed.updateTable("a"), typed.deleteFrom("a")],
  "kysely.RawBuilder": [kysely.sql``],
  "kysely.Migrator": prototypes(kysely.Migrator),
  "drizzle-orm.Database": [orm],
  "drizzle-orm.Builder": [orm.select().from(books), orm.insert(books).values({}), orm.delete(books)],
  sequelize: prototypes(sequelize.Sequelize),
  "sequelize.Model": [sequelize.Model, sequelize.Model.prototype],
  "sequelize.QueryInterface": prototypes(sequelize.QueryInterface),
  "typeorm.DataSource": prototypes(typeorm.DataSource),
  "typeorm.EntityManager": prototypes(typeorm.EntityManager),
  "typeorm.Repository": prototypes(typeorm.TreeRepository),
  "typeorm.BaseEntity": [typeorm.BaseEntity, typeorm.BaseEntity.prototype],
  "typeorm.QueryBuilder": prototypes(
    typeorm.SelectQueryBuilder,
    typeorm.InsertQueryBuilder,
    typeorm.UpdateQueryBuilder,
  ),
  mongoose: [mongoose],
  "mongoose.Connection": [mongoose.connection],
  "mongoose.Model": [mongoose.Model, mongoose.Model.prototype],
  "mongoose.Query": prototypes(mongoose.Query, mongoose.Aggregate),
  "mongodb.MongoClient": prototypes(mongo.MongoClient),
  "mongodb.Db": prototypes(mongo.Db),
  "mongodb.Admin": prototypes(mongo.Admin),
  "mongodb.Collection": prototypes(mongo.Collection),
  "mongodb.Cursor": prototypes(mongo.FindCursor, mongo.AggregationCursor),
  ioredis: prototypes(Redis),
  "redis.RedisClient": [createRedis({ url: `redis://${NOWHERE}` })],
  "bullmq.Queue": prototypes(bullmq.Queue),
  "bullmq.FlowProducer": prototypes(bullmq.FlowProducer),
  "@upstash/redis.Redis": [new upstash.Redis({ url: `http://${NOWHERE}`, token: "t", enableAutoPipelining: false })],
  "@supabase/supabase-js.SupabaseClient": [Object.getPrototypeOf(supabase)],
  "@supabase/postgrest-js.PostgrestQueryBuilder": [supabase.from("books")],
  "@supabase/postgrest-js.PostgrestFilterBuilder": [supabase.from("books").select()],
  "@neondatabase/serverless.QueryFunction": [neon.neon(`postgres://reader:secret@${NOWHERE}/shelf`)],
  "@neondatabase/serverless.NeonQueryPromise": prototypes(neon.NeonQueryPromise),
  "@planetscale/database.Client": prototypes(planetscale.Client),
  "@planetscale/database.Connection": prototypes(planetscale.Connection),
};
