/** For each library: a prelude, and modules that follow it, by what loading them does to the database. */
const URL = "process.env.DATABASE_URL";

/** The real library loads these in the tests. */
export const INSTALLED = {
  pg: {
    prelude: `import pg from "pg"; const pool = new pg.Pool({ connectionString: ${URL} }); const SQL = "select * from books";`,
    query: [
      "pool.query(SQL)",
      "pool.connect((error, client) => client.query(SQL))",
      "pool.connect().then((client) => client.query(SQL))",
      "class Books extends pg.Pool { all() { return this.query(SQL); } } new Books(pool.options).all()",
    ],
    connection: ["await pool.connect()", `new pg.Client(${URL}).connect()`],
    nothing: [`new pg.Client(${URL})`, "pool.on('connect', (client) => client.query(SQL))"],
  },
  postgres: {
    prelude: `import postgres from "postgres"; const sql = postgres(${URL});`,
    query: [
      "await sql`select * from books`.values()",
      "sql`select * from books`.execute()",
      "sql.unsafe('select * from books').catch(() => {})",
      "await sql.begin((tx) => tx`select * from books`)",
      "for await (const rows of sql`select * from books`.cursor()) {}",
    ],
    connection: ["await sql.reserve()"],
    nothing: ["sql`select * from books`.simple()", "sql.unsafe('select * from books')", "sql('books')"],
  },
  Knex: {
    prelude: `import knex from "knex"; const db = knex({ client: "pg", connection: ${URL} });`,
    query: [
      "await db.select('id').from('books').whereNull('title')",
      "db('books').first().catch(() => {})",
      "db('books').asCallback(() => {})",
      "db('books').modify((books) => books.limit(1)).then()",
      "await db.schema.withSchema('public').hasTable('books')",
      "await db.transaction((trx) => trx('books').count())",
      "await db.migrate.currentVersion({ tableName: 'books_versions' })",
      "await db.batchInsert('books', [{ title: 'Emma' }])",
      "const all = async () => db('books'); all()",
    ],
    nothing: [
      "db('books').where({ id: 1 }).clone()",
      "db.raw('select * from books')",
      "db.schema.hasTable('books')",
      "await db('books').toString()",
      "await db; await db.fn.now; await db.destroy()",
      "db.transactionProvider()",
    ],
  },
  Drizzle: {
    prelude: `import { sql } from "drizzle-orm"; import { drizzle } from "drizzle-orm/node-postgres";
      import { pgTable, serial, text, union, withReplicas } from "drizzle-orm/pg-core";
      const books = pgTable("books", { id: serial(), title: text() }); const db = drizzle(${URL}, { schema: { books } });`,
    query: [
      "await db.select().from(books).limit(1)",
      "db.insert(books).values({ title: 'Emma' }).execute()",
      "await db.query.books.findMany()",
      "await db.execute(sql`select * from books`)",
      "db.$count(books).then(() => {})",
      "db.select().from(books).prepare('all').execute()",
      "await db.transaction((tx) => tx.select().from(books))",
      "await union(db.select().from(books), db.select().from(books))",
      "await withReplicas(db, [db]).select().from(books)",
      `import pg from "pg"; drizzle({ client: new pg.Pool({ connectionString: ${URL} }) }).$client.query("table books")`,
    ],
    nothing: [
      "db.insert(books).values({ title: 'Emma' })",
      "db.query.books.findFirst()",
      "db.execute(sql`select * from books`)",
      "await db.select().from(books).prepare('lazy')",
      "await db.select().from(books).toSQL()",
      "await db.select().from(books).as('shelf')",
      "import { drizzle as local } from 'drizzle-orm/pglite'; import { PGlite } from '@electric-sql/pglite'; await local(new PGlite()).execute(sql`select 1`)",
    ],
  },
  Kysely: {
    prelude: `import pg from "pg"; import * as k from "kysely";
      const db = new k.Kysely({ dialect: new k.PostgresDialect({ pool: new pg.Pool({ connectionString: ${URL} }) }) });`,
    query: [
      "db.selectFrom('books').$call((books) => books.selectAll()).executeTakeFirst()",
      "k.sql`select * from books`.execute(db)",
      "await db.schema.createTable('books').ifNotExists().addColumn('id', 'serial').execute()",
      "await db.transaction().execute((trx) => trx.selectFrom('books').selectAll().execute())",
      "await db.connection().execute((one) => one.selectFrom('books').selectAll().execute())",
    ],
    connection: ["await db.connection().execute(async () => {})"],
    nothing: [
      "db.selectFrom('books').selectAll().compile()",
      "k.sql`select * from books`; db.transaction()",
      "db.selectFrom('books').selectAll().stream()",
      `const dialect = { createAdapter: () => new k.PostgresAdapter(), createDriver: () => new k.DummyDriver(),
        createQueryCompiler: () => new k.PostgresQueryCompiler() };
      await new k.Kysely({ dialect }).selectFrom('books').selectAll().execute()`,
    ],
  },
  Sequelize: {
    prelude: `import Sequelize, { DataTypes, Model } from "sequelize";
      const db = new Sequelize(${URL}, { logging: false, define: { timestamps: false } });
      const Book = db.define("book", { title: DataTypes.TEXT });`,
    query: [
      "Book.findAll()",
      "Book.bulkCreate([{ title: 'Emma' }])",
      "db.models.book.unscoped().count()",
      "db.model('book').findByPk(1)",
      "new Book({ title: 'Emma' }).save()",
      "Book.prototype.store = function () { return this.save(); }; Book.build().store()",
      "await db.sync()",
      "Book.sequelize.getQueryInterface().describeTable('books')",
      "await db.transaction((transaction) => Book.count({ transaction }))",
      "class Novel extends Model { static total() { return this.count(); } } Novel.init({}, { sequelize: db, tableName: 'books' }).total()",
    ],
    connection: ["await db.authenticate()"],
    nothing: [
      "await Book.build({ title: 'Emma' }).validate()",
      "await Book.bulkCreate([]); await Book.findByPk(null)",
      "Book.hasMany(db.define('page', {})); Book.addHook('afterFind', () => Book.count())",
      "Sequelize.fn('count', Sequelize.col('id')); db.literal('books')",
    ],
  },
  TypeORM: {
    prelude: `import { BaseEntity, DataSource, EntitySchema, Repository } from "typeorm";
      class Book extends BaseEntity {}
      const columns = { id: { type: "int", primary: true, generated: true }, title: { type: "text", nullable: true } };
      const entities = [new EntitySchema({ name: "Book", target: Book, tableName: "books", columns })];
      const options = { type: "postgres", url: ${URL}, entities }; const source = new DataSource(options);`,
    query: [
      "await new DataSource({ ...options, synchronize: true }).initialize()",
      ...[
        "Book.findOneBy({ id: 1 })",
        "Book.create({ title: 'Emma' }).save()",
        "source.manager.count(Book)",
        "await source.manager.insert(Book, [{ title: 'Emma' }])",
        "source.getRepository(Book).extend({ all() { return this.createQueryBuilder().getMany(); } }).all()",
        "class Books extends Repository { constructor() { super(Book, source.manager); } } new Books().find()",
        "await source.transaction((manager) => manager.find(Book))",
        "source.createQueryRunner().query('table books')",
      ].map((code) => `await source.initialize(); ${code}`),
    ],
    connection: [
      "source.initialize()",
      `await source.initialize(); const books = source.getRepository(Book);
      await books.save([]); await books.insert([]); await books.upsert([], ["id"]); await books.remove([]);
      await Book.save([]); await source.manager.save(Book, []); await books.createQueryBuilder().insert().values([]).execute()`,
      "await source.initialize(); Book.create({ title: 'Emma' }); await Book.createQueryBuilder().where('id = 1')",
    ],
    nothing: ["source.getRepository(Book).extend({ all() { return this.find(); } })", "source.createQueryRunner()"],
  },
};

const PRISMA_OPTIONS = `{ adapter: new PrismaPg({ connectionString: ${URL} }) }`;

/** These libraries are no dependencies of the project. The rule's page says how each was checked. */
export const NOT_INSTALLED = {
  Prisma: {
    prelude: `import { PrismaPg } from "@prisma/adapter-pg"; import { Prisma, PrismaClient } from "./generated/index.js";
      const prisma = new PrismaClient(${PRISMA_OPTIONS});`,
    query: [
      "await prisma.book.findMany()",
      "prisma.book.count().finally(() => {})",
      "await prisma.$queryRaw`select * from books`",
      "prisma.$transaction([prisma.book.count()])",
      "prisma.$transaction(async (tx) => tx.book.count())",
      "await prisma.$extends({ query: {} }).book.count()",
      "prisma.$extends({ client: { async warm() { await this.book.count(); } } }).warm()",
      `const shelf = Prisma.defineExtension({ model: { $allModels: { async size() { return Prisma.getExtensionContext(this).count(); } } } });
      prisma.$extends(shelf).$extends((client) => client.$extends({})).book.size()`,
      `class Service extends PrismaClient { constructor() { super(${PRISMA_OPTIONS}); } async start() { await this.book.count(); } } new Service().start()`,
    ],
    connection: ["await prisma.$connect()"],
    nothing: [
      "prisma.book.findMany(); prisma.$executeRaw`delete from books`",
      "await prisma; await prisma.book; await prisma.$disconnect()",
      "prisma.$extends({ model: { book: { size() { return this.count(); } } } }).book.size()",
      "await prisma.$extends({ model: { book: { count: () => 0 } } }).book.count()",
    ],
  },
  MikroORM: {
    prelude: `import { EntitySchema, MikroORM } from "@mikro-orm/postgresql";
      const Book = new EntitySchema({ name: "Book", tableName: "books", properties: { id: { type: "number", primary: true } } });
      const options = { clientUrl: ${URL}, entities: [Book], ensureDatabase: false };
      const orm = MikroORM.initSync(options); const em = orm.em.fork();`,
    query: [
      "em.find(Book, {})",
      "em.getRepository(Book).count()",
      "await em.qb(Book).select('*')",
      "em.create(Book, {}); await em.flush()",
      "await em.transactional((inner) => inner.count(Book))",
    ],
    connection: ["await orm.connect()", "await MikroORM.init({ ...options, connect: true })"],
    nothing: [
      "await em.flush()",
      "await em.insertMany(Book, []); await em.upsertMany(Book, []); await em.persist([]).flush(); await em.persistAndFlush([])",
      "em.create(Book, {})",
      "em.qb(Book).select('*')",
      "await MikroORM.init({ ...options, connect: false })",
    ],
  },
  mysql2: {
    prelude: `import mysql from "mysql2"; import promised from "mysql2/promise"; const pool = mysql.createPool(${URL});`,
    query: [
      "pool.query('table books', () => {})",
      "pool.promise().query('table books')",
      "pool.getConnection((error, connection) => connection.query('table books'))",
      `promised.createConnection(${URL}).then((connection) => connection.query("table books"))`,
    ],
    connection: [`mysql.createConnection(${URL})`, `promised.createPool(${URL}).getConnection()`],
    nothing: ["pool.format('table ??', ['books'])"],
  },
  "pg-promise": {
    prelude: `import pgPromise from "pg-promise"; const pgp = pgPromise({}); const db = pgp(${URL});`,
    query: ["db.any('table books')", "db.tx('name', (t) => t.oneOrNone('table books'))"],
    connection: ["db.connect()"],
    nothing: ["pgp.as.format('table $1:name', ['books'])"],
  },
  Objection: {
    prelude: `import knex from "knex"; import { Model } from "objection"; const db = knex({ client: "pg", connection: ${URL} });
      class Book extends Model { static tableName = "books"; } Model.knex(db);`,
    query: ["await Book.query().where('id', 1).first()", "Book.query(db).resultSize()"],
    nothing: ["Book.query().findById(1)", "await Book.query().resolve([])"],
  },
  "pg-boss": {
    prelude: `import PgBoss from "pg-boss"; const boss = new PgBoss(${URL});`,
    connection: ["boss.start().catch(() => {})"],
    nothing: ["boss.on('error', () => {})"],
  },
  "clients of MongoDB": {
    prelude: `import MongoStore from "connect-mongo"; import { Agenda } from "agenda"; const address = process.env.MONGO_URL;`,
    connection: ["MongoStore.create({ mongoUrl: address })", "new Agenda({ db: { address } })"],
    nothing: ["MongoStore.create({ clientPromise: new Promise(() => {}) })", "new Agenda().define('a', () => {})"],
  },
  Typegoose: {
    prelude: `import { getModelForClass } from "@typegoose/typegoose"; const Book = getModelForClass(class { static all() { return this.find(); } });`,
    query: ["await Book.all()"],
    nothing: ["Book.all()"],
  },
  ClickHouse: {
    prelude: `import { createClient } from "@clickhouse/client"; const client = createClient({ url: process.env.HTTP_URL });`,
    query: ["client.query({ query: 'select * from books' })"],
    connection: ["client.ping()"],
    nothing: ["client.close()"],
  },
  mssql: {
    prelude: `import sql from "mssql"; const pool = new sql.ConnectionPool({});`,
    query: ["(await pool.connect()).request().input('id', 1).query('select * from books')"],
    connection: ["pool.connect()", "sql.connect({})"],
    nothing: ["pool.request()"],
  },
  sqlite: {
    prelude: `import { open } from "sqlite";`,
    query: ["(await open({ filename: 'shelf.db', driver })).all('select * from books')"],
    nothing: [
      "(await open({ filename: ':memory:', driver })).exec('')",
      "await open({ filename: 'shelf.db', driver })",
    ],
  },
  Payload: {
    prelude: `import { getPayload } from "payload";`,
    query: ["(await getPayload({ config })).find({ collection: 'books' })"],
    connection: ["getPayload({ config })"],
    nothing: ["await getPayload({ config, disableDBConnect: true })"],
  },
  "better-sqlite3": {
    prelude: `import Database from "better-sqlite3"; import { drizzle } from "drizzle-orm/better-sqlite3";
      import { migrate } from "drizzle-orm/better-sqlite3/migrator"; import { books } from "./schema.js";
      const db = new Database("shelf.db"); const all = db.prepare("select * from books");`,
    query: [
      "all.pluck().get()",
      "[...all.iterate()]",
      "db.exec('create table pages (id)')",
      "db.transaction(() => {}).immediate()",
      "drizzle(db).run('delete from books')",
      "drizzle(db).select().from(books).values()",
      "migrate(drizzle({ client: db }), { migrationsFolder: 'drizzle' })",
    ],
    connection: ["db.pragma('journal_mode = WAL')", "db.exec('PRAGMA foreign_keys = ON;')"],
    nothing: ["all.iterate()", "db.transaction(() => all.get())", "drizzle(db).select().from(books).prepare()"],
  },
  "a database in memory": {
    prelude: `import Database from "better-sqlite3"; import { newDb } from "pg-mem"; import mongoose from "mongoose";
      import knex from "knex"; import { Kysely, SqliteDialect } from "kysely"; import { DataSource, BaseEntity } from "typeorm";
      import { Sequelize, Model } from "sequelize"; import { PGlite } from "@electric-sql/pglite";`,
    query: [
      "new Database(process.env.CI ? ':memory:' : 'shelf.db').exec('')",
      "new PGlite('./data').query('')",
      "new Sequelize({ dialect: 'sqlite', ...JSON.parse(process.env.DB) }).sync()",
      "await knex({ client: 'sqlite3', connection: { filename: 'memory.db' } })('books')",
      "new Database(':memory:').transaction(() => new Database('shelf.db').exec(''))()",
    ],
    nothing: [
      "new Database(':memory:').exec('').prepare('').run(); new Database().exec('')",
      "(await PGlite.create({ extensions: {} })).exec(''); new PGlite('memory://').query('')",
      "await knex({ client: 'sqlite3', connection: { filename: ':memory:' } }).transaction((trx) => trx('books'))",
      "new Kysely({ dialect: new SqliteDialect({ database: new Database(':memory:') }) }).selectFrom('books').execute()",
      "class Book extends Model {} Book.init({}, { sequelize: new Sequelize('sqlite::memory:') }); new Book().save()",
      "new Sequelize({ dialect: 'sqlite' }).define('book', {}).sync()",
      "class Book extends BaseEntity {} const source = await new DataSource({ database: ':memory:' }).initialize(); Book.find(); source.getRepository(Book).extend({}).find()",
      "import { drizzle } from 'drizzle-orm/node-postgres'; const { Pool } = newDb().adapters.createPg(); await drizzle(new Pool()).execute('')",
      "import { drizzle } from 'drizzle-orm/pglite'; await drizzle({ schema: {} }).execute('')",
      "import { drizzle } from 'drizzle-orm/libsql'; import { createClient } from '@libsql/client'; await drizzle(createClient({ url: ':memory:' })).run('')",
      "import { PrismaClient } from '@prisma/client'; import { PrismaPGlite } from 'pglite-prisma-adapter'; await new PrismaClient({ adapter: new PrismaPGlite(new PGlite()) }).book.count()",
      "import { MongoMemoryServer } from 'mongodb-memory-server'; await mongoose.connect((await MongoMemoryServer.create()).getUri()); mongoose.model('Book').create({})",
    ],
  },
};

export function modulesOf(libraries) {
  return Object.entries(libraries).flatMap(([library, { prelude, ...byVerdict }]) =>
    Object.entries(byVerdict).flatMap(([verdict, codes]) =>
      codes.map((code, index) => ({
        library,
        code,
        verdict,
        file: `${library.replaceAll(" ", "-")}-${verdict}-${index}.mjs`,
        text: `${prelude}\n${code};\nexport const loaded = true;\n`,
      })),
    ),
  );
}
