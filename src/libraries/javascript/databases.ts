import { asyncSqlite } from "./async-sqlite.js";
import { betterSqlite3 } from "./better-sqlite3.js";
import { clickhouse } from "./clickhouse.js";
import { connectMongo } from "./connect-mongo.js";
import { drizzle } from "./drizzle.js";
import { firestore } from "./firestore.js";
import { inMemory, pglite } from "./in-memory.js";
import { agenda, pgBoss } from "./job-queues.js";
import { knex } from "./knex.js";
import { kysely } from "./kysely.js";
import { mikroOrm } from "./mikro-orm.js";
import { mongodb } from "./mongodb.js";
import { mongoose } from "./mongoose.js";
import { mssql } from "./mssql.js";
import { mysql2 } from "./mysql2.js";
import { neon } from "./neon.js";
import { objection } from "./objection.js";
import { payload } from "./payload.js";
import { pgPromise } from "./pg-promise.js";
import { pg } from "./pg.js";
import { planetscale } from "./planetscale.js";
import { postgres } from "./postgres.js";
import { prisma } from "./prisma.js";
import { ioredis } from "./redis/ioredis.js";
import { nodeRedis } from "./redis/node-redis.js";
import { bull, bullmq } from "./redis/queues.js";
import { resumableStream } from "./redis/resumable-stream.js";
import { upstash } from "./redis/upstash.js";
import { sequelize } from "./sequelize.js";
import type { DatabaseLibrary } from "./stores.js";
import { supabase } from "./supabase.js";
import { typeorm } from "./typeorm.js";

export { generatedPrismaExport as generatedExport } from "./prisma.js";

export const javascriptDatabases: readonly DatabaseLibrary[] = [
  prisma,
  drizzle,
  knex,
  typeorm,
  sequelize,
  mongoose,
  mongodb,
  kysely,
  mikroOrm,
  objection,
  payload,
  pg,
  pgPromise,
  mssql,
  clickhouse,
  connectMongo,
  pgBoss,
  agenda,
  postgres,
  mysql2,
  betterSqlite3,
  asyncSqlite,
  neon,
  planetscale,
  supabase,
  firestore,
  ioredis,
  nodeRedis,
  bullmq,
  bull,
  upstash,
  resumableStream,
  pglite,
  inMemory,
];
