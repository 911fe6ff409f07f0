/** More cases in the form of `cases.ts`, for libraries that do not speak PostgreSQL's protocol. */
const [REDIS, MONGO, SERVICE] = ["REDIS_URL", "DATABASE_URL", "SERVICE_URL"].map((name) => `process.env.${name}`);

/** The real library loads these in the tests, against stub servers. */
export const ON_STUBS = {
  MongoDB: {
    prelude: `import { mongo } from "mongoose"; const { MongoClient } = mongo; const client = new MongoClient(${MONGO}); const books = client.db().collection("books");`,
    query: [
      "books.findOne()",
      "books.watch().on('error', () => {}).on('change', () => {})",
      "books.find().sort({ title: 1 }).toArray()",
      "for await (const book of books.aggregate([])) {}",
      `MongoClient.connect(${MONGO}).then((other) => other.db().collection("books").createIndex("title"))`,
    ],
    connection: ["client.connect()", `MongoClient.connect(${MONGO})`],
    nothing: ["await books.find().limit(1).map((book) => book.title)", "client.startSession()", "books.watch()"],
  },
  Mongoose: {
    prelude: `import mongoose from "mongoose";
      const schema = new mongoose.Schema({ title: String }, { autoIndex: false, autoCreate: false });
      schema.statics.titled = function (title) { return this.find({ title }); };
      schema.method("store", function () { return this.save(); });
      const Book = mongoose.models.Book || mongoose.model("Book", schema); const open = () => mongoose.connect(${MONGO});`,
    query: [
      "Book.find().lean().exec(); open()",
      "Book.titled('Emma').then(() => {}); open()",
      "Book.create({ title: 'Emma' }); open()",
      "new Book().store(); open()",
      "Book.insertMany([{}]); open()",
      "await open(); await mongoose.models.Book.countDocuments()",
      "await open(); await mongoose.model('Book').titled('Emma')",
      "await open(); await Book.db.collection('books').findOne()",
      "await open(); await Book.hydrate({ _id: new mongoose.Types.ObjectId() }).deleteOne()",
      "await open(); Book.watch().on('change', () => {}).on('error', () => {})",
      "await open(); mongoose.syncIndexes()",
      "await open(); await mongoose.model('Novel', new mongoose.Schema({}), 'books').init()",
      "schema.loadClass(class { static all() { return this.find(); } }); await open(); await mongoose.model('Novel', schema, 'books').all()",
      "schema.plugin((given) => given.static('all', function () { return this.find(); })); await open(); await mongoose.model('Novel', schema, 'books').all()",
      "await open(); await mongoose.connection.db.collection('books').findOne()",
      `await mongoose.createConnection(${MONGO}).model("Book", schema).countDocuments()`,
    ],
    connection: ["open(); Book.titled('Emma').sort('title'); Book.deleteMany()", `mongoose.createConnection(${MONGO})`],
    nothing: [
      "await new Book({ title: 'Emma' }).validate()",
      "mongoose.createConnection()",
      "Book.init(); Book.hydrate({}).init({ title: 'Emma' })",
      "await Book.insertMany([]); await Book.create([]); await Book.bulkWrite([]); await Book.bulkSave([])",
      "mongoose.connection.once('open', () => Book.create({}))",
    ],
  },
  ioredis: {
    prelude: `import Redis from "ioredis"; const lazy = new Redis(${REDIS}, { lazyConnect: true });`,
    query: [
      "lazy.get('books')",
      "lazy.hgetallBuffer('books', () => {})",
      "lazy.pipeline().incr('books').expire('books', 1).exec()",
      "lazy.multi().del('books').exec()",
      "lazy.call('json.get', 'books')",
      "lazy.defineCommand('lend', { numberOfKeys: 1, lua: '' }); lazy.lend('books')",
      `class Cache extends Redis { warm() { return this.get("books"); } } new Cache(${REDIS}).warm()`,
      "import { promisify } from 'node:util'; promisify(lazy.get).bind(lazy)('books')",
    ],
    connection: [
      `new Redis(${REDIS}).on("ready", () => {})`,
      `import { Redis as Named } from "ioredis"; new Named(${REDIS}, { lazyConnect: false })`,
      "await lazy.connect(); await lazy.ping(); await lazy.config('SET', 'notify-keyspace-events', 'Ex')",
      "lazy.duplicate({ lazyConnect: false })",
      "lazy.duplicate().subscribe('news')",
    ],
    nothing: [
      "lazy.duplicate().setMaxListeners(20).on('connect', () => lazy.get('books'))",
      "lazy.pipeline().get('books'); lazy.scanStream({ match: 'books' })",
      "lazy.defineCommand('lend', { lua: '' }); await lazy; lazy.disconnect()",
    ],
  },
  "node-redis": {
    prelude: `import { createClient } from "redis"; const client = createClient({ url: ${REDIS} }).on("error", () => {});`,
    query: [
      "client.connect(); client.hGetAll('books')",
      "client.connect().then((open) => open.SET('books', '1'))",
      "await client.connect(); client.json.get('books')",
      "await client.connect(); client.multi().incr('books').exec()",
      "await client.connect(); for await (const keys of client.scanIterator({ MATCH: 'books' })) {}",
    ],
    connection: [
      "client.connect()",
      "if (!client.isOpen) await client.connect(); await client.ping()",
      "await client.connect(); client.multi().get('books'); client.scanIterator({ MATCH: 'books' })",
      "await client.connect(); client.duplicate().get('books')",
    ],
    nothing: ["client.duplicate()", "client.get('books')", "if (client.isReady) await client.connect()"],
  },
  BullMQ: {
    prelude: `import { FlowProducer, Queue, QueueEvents, Worker } from "bullmq"; import Redis from "ioredis";
      const connection = new Redis(${REDIS}, { lazyConnect: true, maxRetriesPerRequest: null });`,
    query: [
      "new Queue('mail', { connection }).add('books', {})",
      "class Mail extends Queue { constructor() { super('mail', { connection }); } } new Mail().getJob('books')",
      "new FlowProducer({ connection }).add({ name: 'books', queueName: 'mail' })",
    ],
    connection: [
      "new Queue('mail', { connection })",
      "new Worker('mail', () => connection.get('books'), { connection, autorun: false })",
      "new QueueEvents('mail', { connection }).on('completed', () => connection.get('books'))",
      "new Queue('mail', { connection }).upsertJobScheduler('daily', { every: 1000 })",
    ],
    nothing: ["const mail = () => new Queue('mail', { connection })"],
  },
  Upstash: {
    prelude: `import { Redis } from "@upstash/redis"; const redis = new Redis({ url: ${SERVICE}, token: "t", retry: false });`,
    query: [
      "redis.get('books')",
      "redis.json.get('books')",
      "redis.pipeline().incr('books').exec()",
      "redis.createScript('return 1').eval(['books'], [])",
    ],
    nothing: ["redis.multi().get('books'); redis.createScript('return 1'); await redis"],
  },
  Supabase: {
    prelude: `import { createClient } from "@supabase/supabase-js";
      const supabase = createClient(${SERVICE}, "key", { realtime: { transport: class {} } });`,
    query: [
      "await supabase.from('books').select('*').eq('id', 1).maybeSingle()",
      "supabase.schema('shop').from('books').insert({}).then(() => {})",
      "await supabase.rpc('count_books')",
    ],
    nothing: [
      "supabase.from('books').delete().eq('id', 1); supabase.rpc('count_books')",
      "await supabase.from('books')",
      "await supabase.auth.getSession(); supabase.channel('books')",
    ],
  },
  Neon: {
    prelude: `import { neon, neonConfig } from "@neondatabase/serverless"; neonConfig.fetchEndpoint = ${SERVICE};
      const sql = neon("postgres://reader:secret@127.0.0.1/shelf");`,
    query: [
      "sql`select * from books`.catch(() => {})",
      "sql.query('select * from books').then(() => {})",
      "sql.transaction([sql`select * from books`])",
    ],
    nothing: ["sql`select * from books`; sql.query('select * from books'); sql.unsafe('books')"],
  },
  PlanetScale: {
    prelude: `import { Client, connect } from "@planetscale/database"; const options = { url: ${SERVICE} };`,
    query: [
      "connect(options).execute('select * from books')",
      "new Client(options).execute('select * from books')",
      "new Client(options).connection().execute('select * from books')",
    ],
    connection: ["connect(options).refresh()"],
    nothing: ["connect(options); new Client(options).connection()"],
  },
};

/** These libraries are no dependencies of the project. The rule's page says how each was checked. */
export const STORES_NOT_INSTALLED = {
  Bull: {
    prelude: `import Queue from "bull";`,
    query: [`new Queue("mail", ${REDIS}).add({ about: "books" })`],
    connection: [
      `new Queue("mail", ${REDIS})`,
      `Queue("mail", ${REDIS}, { skipVersionCheck: true }).process(async () => {})`,
      `new Queue("mail", ${REDIS}).add({}, { repeat: { every: 1000 } })`,
    ],
    nothing: [`new Queue("mail", ${REDIS}, { skipVersionCheck: true }).on("failed", () => {})`],
  },
  "a fake Redis": {
    prelude: `import Redis from "ioredis-mock"; import { Queue } from "bullmq";`,
    nothing: ["new Redis().get('books')", "new Queue('mail', { connection: new Redis() }).add('books', {})"],
  },
  "Vercel KV": {
    prelude: `import { createClient } from "@vercel/kv"; import { Ratelimit } from "@upstash/ratelimit";
      const redis = createClient({ url: ${SERVICE}, token: "t", retry: false });
      const limiter = new Ratelimit({ redis, limiter: Ratelimit.fixedWindow(1, "1 s") });`,
    query: [
      "redis.get('books')",
      "limiter.limit('books')",
      `import { kv } from "@vercel/kv"; Object.assign(process.env, { KV_REST_API_URL: ${SERVICE}, KV_REST_API_TOKEN: "t" }); kv.hgetall("books")`,
    ],
    nothing: ["redis.scanIterator({ match: 'books' })"],
  },
  "Vercel Postgres": {
    prelude: `import { createClient, createPool, db, sql } from "@vercel/postgres";`,
    query: [
      "sql`select * from books`",
      "sql.query('select * from books')",
      "createPool().sql`select * from books`",
      "(await db.connect()).sql`select * from books`",
    ],
    connection: ["await db.connect()", "createClient().connect()"],
    nothing: ["createPool(); createClient()"],
  },
  "Firestore for the web": {
    prelude: `import { initializeApp } from "firebase/app"; import * as f from "firebase/firestore";
      const db = f.getFirestore(initializeApp({})); const books = f.collection(db, "books");`,
    query: [
      "f.getDocs(f.query(books, f.where('id', '==', 1)))",
      "f.setDoc(f.doc(books, 'emma').withConverter(null), {})",
      "f.writeBatch(db).delete(f.doc(db, 'books/emma')).commit()",
      "f.runTransaction(db, (inside) => inside.get(f.doc(books, 'emma')))",
      "import firebase from 'firebase/compat/app'; firebase.initializeApp({}).firestore().collection('books').get()",
    ],
    connection: ["f.onSnapshot(books, () => f.addDoc(books, {}))"],
    nothing: ["f.query(books, f.limit(1)); f.getDocsFromCache(books)", "f.writeBatch(db).commit()", "f.getDoc({})"],
  },
  "Firestore for servers": {
    prelude: `import admin from "firebase-admin"; import { getFirestore } from "firebase-admin/firestore";
      import { Firestore } from "@google-cloud/firestore"; const books = admin.firestore().collection("books");`,
    query: [
      "books.where('id', '==', 1).count().get()",
      "getFirestore().doc('books/emma').set({})",
      "new Firestore().getAll(books.doc())",
      "const batch = getFirestore().batch(); batch.set(books.doc(), {}); batch.commit()",
    ],
    connection: ["books.onSnapshot(() => {})"],
    nothing: [
      "await books.doc('emma').collection('pages').orderBy('number')",
      "getFirestore().settings({}); getFirestore().batch().set(books.doc(), {}); admin.firestore.FieldValue.delete()",
    ],
  },
};
