import type { Library } from "../../model/library.js";
import { asyncSqlite } from "./async-sqlite.js";
import { betterSqlite3 } from "./better-sqlite3.js";
import { drizzle } from "./drizzle.js";
import { inMemory, pglite } from "./in-memory.js";
import { knex } from "./knex.js";
import { kysely } from "./kysely.js";
import { mikroOrm } from "./mikro-orm.js";
import { mongodb } from "./mongodb.js";
import { mongoose } from "./mongoose.js";
import { mysql2 } from "./mysql2.js";
import { pg } from "./pg.js";
import { postgres } from "./postgres.js";
import { prisma } from "./prisma.js";
import { sequelize } from "./sequelize.js";
import { typeorm } from "./typeorm.js";

export { generatedPrismaExport as generatedExport } from "./prisma.js";

export const javascriptDatabases: readonly Library[] = [
  prisma,
  drizzle,
  knex,
  typeorm,
  sequelize,
  mongoose,
  mongodb,
  kysely,
  mikroOrm,
  pg,
  postgres,
  mysql2,
  betterSqlite3,
  asyncSqlite,
  pglite,
  inMemory,
];
