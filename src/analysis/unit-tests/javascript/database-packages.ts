/** The packages that `src/databases` describes. A scope stands for all of its packages. */
const PACKAGES =
  `@prisma .prisma drizzle-orm drizzle-seed knex typeorm @nestjs/typeorm sequelize sequelize-typescript @sequelize
  mongoose mongodb kysely @mikro-orm pg pg-pool postgres @neondatabase/serverless mysql mysql2 better-sqlite3 sqlite sqlite3
  @libsql/client libsql bun:sqlite`.split(/\s+/);

/** For a specifier, or the dotted name of something in it. Prisma's client may be generated into any folder. */
export function isDatabasePackage(name: string): boolean {
  const isIn = (owner: string): boolean => name.startsWith(owner) && /^[/.]?$/.test(name.charAt(owner.length));
  return PACKAGES.some(isIn) || /(^|\/)(generated|prisma)([/.]|$)/.test(name);
}
