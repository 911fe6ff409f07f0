/** Modules that use a database as they load, and modules that do not. Each is a library's prelude and one entry. */
interface Cases {
  /** The suite does not install it, so only `ORACLE_LIBRARIES` has it confirm these. */
  notInstalled?: true;
  prelude: string;
  uses: string[];
  leavesAlone: string[];
}

const running = (...lines: string[]) => `async def main():\n    ${lines.join("\n    ")}\nasyncio.run(main())`;

const BOOK = `
    import asyncio
    import sqlalchemy as sa
    from sqlalchemy import orm
    class Base(orm.DeclarativeBase):
        pass
    class Book(Base):
        __tablename__ = "book"
        id = sa.Column(sa.Integer, primary_key=True)
    one = sa.text("select id from book")`;

const MONGO_URL = `
    import asyncio, os
    URL = f"mongodb://127.0.0.1:{os.environ['MONGO_PORT']}/shelf"`;

const SERVER = `
    import asyncio, os
    PORT = int(os.environ["PORT"])
    URL = f"redis://127.0.0.1:{PORT}"`;

export const LIBRARIES: Record<string, Cases> = {
  sqlalchemy: {
    prelude: `${BOOK}
    engine = sa.create_engine("sqlite:///shelf.db")
    memory = sa.create_engine("sqlite://")
    Session = orm.sessionmaker(engine)
    from sqlalchemy.ext.automap import automap_base
    from sqlalchemy.ext.declarative import DeferredReflection`,
    uses: [
      "with Session.begin() as session:\n    session.add(Book())",
      "with Session() as session, session.begin():\n    session.add_all([Book()])",
      "with Session.begin() as session:\n    session.scalars(sa.select(Book))",
      "Session().query(Book).execution_options(populate_existing=True).with_for_update().yield_per(5).first()",
      "with engine.connect().execution_options(stream_results=True) as link:\n    link.execute(one)",
      "Session().bulk_update_mappings(Book, [{'id': 1}])\nSession().get(Book, 1)",
      "automap_base().prepare(autoload_with=engine)",
      "Mapped = automap_base()\nMapped.metadata.reflect(engine)",
      "class Late(DeferredReflection):\n    __abstract__ = True\nclass Other(Late, orm.declarative_base()):\n    __tablename__ = 'book'\nLate.prepare(engine)",
      "sa.Table('book', sa.MetaData(), autoload_with=engine)",
      "Book.__table__.create(engine, checkfirst=True)",
      "orm.registry().metadata.create_all(bind=engine)",
      "sa.inspect(engine).get_table_names()",
      "sa.engine.reflection.Inspector.from_engine(engine)",
      "sa.inspect(Session().get_bind())",
      "Book.query = orm.scoped_session(Session).query_property()\nBook.query.count()",
      "import os\nchosen = engine if os.getpid() else sa.create_engine('sqlite:///other.db')\nBase.metadata.create_all(chosen)",
      "import os\nchosen = engine if os.getpid() else sa.create_engine('sqlite:///other.db')\nwith chosen.begin():\n    pass",
      "import flask, flask_sqlalchemy\napp = flask.Flask('a')\napp.config['SQLALCHEMY_DATABASE_URI'] = 'sqlite:///flask.db'\ndb = flask_sqlalchemy.SQLAlchemy(app)\nclass Row(db.Model):\n    id = db.Column(db.Integer, primary_key=True)\nwith app.app_context():\n    db.session.add(Row())\n    db.session.commit()",
    ],
    leavesAlone: [
      "with Session.begin():\n    pass",
      "with Session() as session:\n    session.add(Book())",
      "session = Session()\nsession.add(Book())\nsession.rollback()\nsession.commit()",
      "session = Session()\nsession.add_all([])\nsession.commit()",
      "Session().query(Book).exists()\nSession().query(Book).subquery()\nSession().query(Book)\nengine.begin()",
      "automap_base().prepare()",
      "automap_base().prepare(autoload_with=memory)",
      "sa.inspect(Book)\nsa.Table('other', sa.MetaData())",
      "Base.metadata.create_all(memory)\nwith orm.sessionmaker(memory).begin() as session:\n    session.add(Book())",
    ],
  },
  "sqlalchemy.asyncio": {
    prelude: `${BOOK}
    from sqlalchemy.ext.asyncio import AsyncSession, async_engine_from_config, async_scoped_session, async_sessionmaker, create_async_engine
    engine = create_async_engine("sqlite+aiosqlite:///shelf.db", poolclass=sa.NullPool)
    Session = async_sessionmaker(engine)`,
    uses: [
      running("async with engine.begin() as link:", "    await link.run_sync(Base.metadata.create_all)"),
      running("link = await engine.connect()", "await link.close()"),
      running("async with Session() as session:", "    await session.execute(one)"),
      running("async with Session.begin() as session:", "    session.add(Book())"),
      running("async with AsyncSession(engine) as session:", "    session.add(Book())", "    await session.commit()"),
      running("async with Session() as session:", "    await session.run_sync(lambda it: it.query(Book).count())"),
      running("await async_scoped_session(Session, asyncio.current_task).get(Book, 1)"),
      running("await asyncio.wait_for(Session().scalar(one), 5)"),
      running("await asyncio.create_task(Session().stream(one))"),
      running("await async_engine_from_config({'sqlalchemy.url': 'sqlite+aiosqlite:///shelf.db'}).connect()"),
      "asyncio.new_event_loop().run_until_complete(orm.sessionmaker(engine, class_=AsyncSession)().execute(one))",
    ],
    leavesAlone: [
      "engine.connect()\nengine.begin()\nSession().execute(one)",
      "orm.sessionmaker(engine, class_=AsyncSession)().execute(one)",
      running("async with Session() as session:", "    await session.commit()", "await engine.dispose()"),
      running(
        "async with create_async_engine('sqlite+aiosqlite://').begin() as link:",
        "    await link.run_sync(Base.metadata.create_all)",
      ),
    ],
  },
  alembic: {
    prelude: `
    import pathlib
    from alembic import command
    from alembic.config import Config
    pathlib.Path("revisions/versions").mkdir(parents=True, exist_ok=True)
    pathlib.Path("revisions/env.py").write_text("""
    import sqlalchemy
    from alembic import context
    if not context.is_offline_mode():
        sqlalchemy.create_engine(context.config.get_main_option("sqlalchemy.url")).connect()
    """)
    config = Config()
    config.set_main_option("script_location", "revisions")
    config.set_main_option("sqlalchemy.url", "sqlite:///shelf.db")`,
    uses: ["command.upgrade(config, 'head')", "command.stamp(config, 'head')", "command.current(config)"],
    leavesAlone: [
      "command.upgrade(config, 'head', sql=True)",
      "command.heads(config)",
      "config.set_main_option('sqlalchemy.url', 'sqlite://')\ncommand.upgrade(config, 'head')",
    ],
  },
  aiosqlite: {
    prelude: "import asyncio, aiosqlite",
    uses: [
      running("async with aiosqlite.connect('shelf.db') as db:", "    await db.execute('select * from book')"),
      running("db = await aiosqlite.connect('shelf.db')", "async with db.execute('select * from book'):", "    pass"),
      running(
        "async with aiosqlite.connect('shelf.db') as db, db.cursor() as cursor:",
        "    await cursor.execute('select 2')",
      ),
    ],
    leavesAlone: [
      running("async with aiosqlite.connect('shelf.db') as db:", "    db.execute('select * from book')"),
      running("async with aiosqlite.connect(':memory:') as db:", "    await db.execute('select 2')"),
    ],
  },
  peewee: {
    prelude: `
    import peewee
    from playhouse import db_url, migrate, pool, reflection
    db = peewee.SqliteDatabase("shelf.db")
    memory = peewee.SqliteDatabase(":memory:")
    class Base(peewee.Model):
        class Meta:
            database = db
    class Book(Base):
        title = peewee.TextField(null=True)
        class Meta:
            table_name = "book"`,
    uses: [
      "db.create_tables([Book])",
      "Book.create_table()",
      "Book(title='Emma').save()",
      "Book.get_or_none(Book.id == 1)",
      "[book.title for book in Book.select().where(Book.id > 0).order_by(Book.id)]",
      "if Book.select():\n    pass",
      "Book.select().limit(2).count()",
      "Book.update(title='Emma').where(Book.id == 0).execute()",
      "with db.atomic():\n    pass",
      "with db:\n    pass",
      "@db.atomic()\ndef work():\n    pass\nwork()",
      "db_url.connect('sqlite:///shelf.db').get_tables()",
      "pool.PooledSqliteDatabase('shelf.db').execute_sql('select * from book')",
      "late = peewee.SqliteDatabase(None)\nlate.init('shelf.db')\nlate.table_exists('book')",
      "proxy = peewee.DatabaseProxy()\nproxy.initialize(db)\nproxy.get_tables()",
      "migrate.migrate(migrate.SqliteMigrator(db).add_index('book', ['title']))",
      "reflection.generate_models(db)",
    ],
    leavesAlone: [
      "Book.select().where(Book.id > 0).order_by(Book.title)\nBook.delete()\nBook.insert(title='Emma')\nBook(title='Emma')",
      "db.connect()\ndb.close()",
      "peewee.PostgresqlDatabase('shelf')\ndb.atomic()",
      "@db.atomic()\ndef work():\n    pass",
      "Book.bulk_create([])\ndb.create_tables([])",
      "memory.bind([Book])\nmemory.create_tables([Book])\nBook.create()\nlist(Book.select())",
      "db.init(':memory:')\nBook.create_table()",
      "class Note(memory.Model):\n    pass\nNote.create_table()",
      "proxy = peewee.DatabaseProxy()\nclass Note(peewee.Model):\n    class Meta:\n        database = proxy\nproxy.initialize(memory)\nNote.create_table()",
      "db_url.connect('sqlite:///:memory:').get_tables()",
      "migrate.SqliteMigrator(db).add_index('book', ['title'])",
    ],
  },
  pymongo: {
    prelude: `${MONGO_URL}
    import gridfs, pymongo
    client = pymongo.MongoClient(URL, connect=False)
    db = client.shelf`,
    uses: [
      "db.books.create_index('title')",
      "client['shelf']['books'].find_one()",
      "list(client.get_default_database().get_collection('books').find().sort('title').limit(2))",
      "db.books.find()[0]",
      "next(db.books.find())",
      "db.books.aggregate([])",
      "db.books.archive.count_documents({})",
      "db.list_collection_names()",
      "client.server_info()",
      "client.admin.command('ping')",
      "gridfs.GridFS(db).list()",
      "class Store:\n    def __init__(self):\n        self.books = db.books\n        self.books.insert_one({})\nstore = Store()",
      running("await pymongo.AsyncMongoClient(URL).shelf.books.find_one()"),
      running("async for book in pymongo.AsyncMongoClient(URL).shelf.books.find():", "    pass"),
    ],
    leavesAlone: [
      "pymongo.MongoClient(URL).close()",
      "db.books.find().sort('title')[2:4]\ndb.books.with_options()\ndb.name.count('s')\ngridfs.GridFS(db)",
      "pymongo.AsyncMongoClient(URL).shelf.books.create_index('title')",
    ],
  },
  motor: {
    prelude: `${MONGO_URL}
    from motor.motor_asyncio import AsyncIOMotorClient
    asyncio.set_event_loop(asyncio.new_event_loop())
    db = AsyncIOMotorClient(URL).shelf`,
    uses: [
      "db.books.create_index('title')",
      running("await db.books.find().to_list(5)"),
      running("async for book in db.books.aggregate([]):", "    pass"),
    ],
    leavesAlone: ["db.books.find()\ndb.books.aggregate([])\ndb.books.list_indexes()\ndb.books.watch()"],
  },
  mongoengine: {
    prelude: `${MONGO_URL}
    import mongoengine
    mongoengine.disconnect()
    mongoengine.connect(host=URL)
    class Book(mongoengine.Document):
        title = mongoengine.StringField()
    class Note(mongoengine.Document):
        meta = {"auto_create_index": False}`,
    uses: [
      "Book(title='Emma').save()",
      "Book.objects(title='Emma')",
      "Book.ensure_indexes()\nBook.drop_collection()",
      "Note.objects.first()",
      "list(Note.objects().order_by('id'))",
      "mongoengine.get_db().books.find_one()",
    ],
    leavesAlone: ["Book(title='Emma').validate()", "Note.objects.filter().order_by('id')[:2]"],
  },
  redis: {
    prelude: `${SERVER}
    import redis, redis.asyncio
    cache = redis.Redis.from_url(URL)`,
    uses: [
      "cache.get('key')",
      "cache.ping()",
      "cache['key'] = 1",
      "redis.StrictRedis('127.0.0.1', PORT).hgetall('key')",
      "redis.Redis(connection_pool=redis.ConnectionPool.from_url(URL)).script_load('return 1')",
      "redis.Redis('127.0.0.1', PORT, single_connection_client=True)",
      "redis.RedisCluster('127.0.0.1', PORT)",
      "list(redis.from_url(URL).scan_iter())",
      "cache.pipeline().set('key', 1).execute()",
      "cache.pubsub().subscribe('news')",
      "with cache.lock('key'):\n    pass",
      "cache.register_script('return 1')()",
      "cache.ft('books').info()",
      running("await redis.asyncio.from_url(URL).get('key')"),
    ],
    leavesAlone: [
      "cache.scan_iter()\ncache.pubsub()\ncache.lock('key')\ncache.register_script('return 1')\ncache.close()",
      "cache.pipeline().set('key', 1)",
      "cache.pipeline().execute()",
      "redis.asyncio.Redis.from_url(URL).get('key')",
    ],
  },
  fakes: {
    notInstalled: true,
    prelude: `${SERVER}
    import fakeredis, gridfs, mongoengine, mongomock, pymongo, redis, valkey`,
    uses: ["valkey.Valkey('127.0.0.1', PORT).get('key')"],
    leavesAlone: [
      "fakeredis.FakeRedis().get('key')",
      "pool = redis.ConnectionPool(connection_class=fakeredis.FakeRedisConnection, server=fakeredis.FakeServer())\nredis.Redis(connection_pool=pool).get('key')",
      "mongomock.MongoClient().shelf.books.find_one()",
      "with mongomock.patch(servers=[('127.0.0.1', PORT)]):\n    pymongo.MongoClient('127.0.0.1', PORT).shelf.books.find_one()",
      "mongoengine.disconnect()\nmongoengine.connect('shelf', mongo_client_class=mongomock.MongoClient)\nclass Fake(mongoengine.Document):\n    pass\nFake.objects.count()",
    ],
  },
  tortoise: {
    notInstalled: true,
    prelude: `
    import asyncio
    from tortoise import Tortoise, connections, fields, run_async
    from tortoise.models import Model
    from tortoise.transactions import in_transaction
    class Book(Model):
        title = fields.TextField(null=True)
    def start(work, url="sqlite://shelf.db"):
        async def main():
            await Tortoise.init(db_url=url, modules={"models": [__name__]})
            await work()
        asyncio.run(main())`,
    uses: [
      "start(Tortoise.generate_schemas)",
      "start(Book.create)",
      "async def main():\n    await Tortoise.init(db_url='sqlite://shelf.db', modules={'models': ['json']})\n    await connections.get('default').execute_script('select 2')\nrun_async(main())",
      "start(lambda: Book().save())",
      "start(lambda: Book.filter(id=1).order_by('id').values('id'))",
      "start(lambda: connections.get('default').execute_query('select 2'))",
      "async def work():\n    async for book in Book.all():\n        pass\nstart(work)",
      "async def work():\n    async with in_transaction():\n        pass\nstart(work)",
    ],
    leavesAlone: [
      "async def work():\n    Book.filter(id=1).count()\n    Book.create()\nstart(work)",
      "start(Tortoise.generate_schemas, 'sqlite://:memory:')",
      "async def main():\n    await Tortoise.init({'connections': {'default': 'sqlite://:memory:'}, 'apps': {'models': {'models': [__name__]}}})\n    await Tortoise.generate_schemas()\nasyncio.run(main())",
    ],
  },
  asyncpg: {
    notInstalled: true,
    prelude: `${SERVER}
    import asyncpg
    DSN = f"postgresql://reader@127.0.0.1:{PORT}/shelf"`,
    uses: [
      running("await asyncpg.connect(DSN)"),
      running("await asyncpg.create_pool(DSN)"),
      running("pool = await asyncpg.create_pool(DSN, min_size=0)", "await pool.fetch('select 2')"),
    ],
    leavesAlone: [
      running("asyncpg.connect(DSN)", "asyncpg.create_pool(DSN)", "await asyncpg.create_pool(DSN, min_size=0)"),
    ],
  },
  "engine users": {
    notInstalled: true,
    prelude: `
    import asyncio, sqlite3
    import flask, flask_migrate, flask_sqlalchemy, pandas, sqlalchemy_utils, sqlmodel
    from sqlalchemy.ext.asyncio import create_async_engine
    from sqlmodel.ext.asyncio.session import AsyncSession
    engine = sqlmodel.create_engine("sqlite:///shelf.db")`,
    uses: [
      "sqlmodel.SQLModel.metadata.create_all(engine)",
      "with sqlmodel.Session(engine) as session:\n    session.exec(sqlmodel.select(2))",
      running("await AsyncSession(create_async_engine('sqlite+aiosqlite:///shelf.db')).exec(sqlmodel.select(2))"),
      "pandas.read_sql('select * from book', engine)",
      "pandas.read_sql_query('select * from book', sqlite3.connect('shelf.db'))",
      "pandas.read_sql_table('book', 'sqlite:///shelf.db')",
      "pandas.DataFrame({'id': [1]}).to_sql('frame', engine)",
      "sqlalchemy_utils.create_database('sqlite:///made.db')",
      "app = flask.Flask(__name__)\napp.config['SQLALCHEMY_DATABASE_URI'] = 'sqlite:///flask.db'\nflask_migrate.Migrate(app, flask_sqlalchemy.SQLAlchemy(app))\nwith app.app_context():\n    flask_migrate.init()\n    flask_migrate.upgrade()",
    ],
    leavesAlone: [
      "pandas.read_sql('select 2', sqlite3.connect(':memory:'))",
      "pandas.DataFrame({'id': [1]}).to_sql('frame', 'sqlite://')",
    ],
  },
  airflow: {
    notInstalled: true,
    prelude: `
    from airflow import DAG, settings
    from airflow.decorators import dag, task, task_group
    from airflow.hooks.base import BaseHook
    from airflow.models import BaseOperator, Connection, DagRun
    from airflow.models.variable import Variable
    from airflow.providers.postgres.hooks.postgres import PostgresHook
    from airflow.utils.session import create_session`,
    uses: [
      "Variable.get('bucket', default_var='b')",
      "Variable.set('bucket', 'b')",
      "BaseHook.get_connection('warehouse')",
      "Connection.get_connection_from_secrets('warehouse')",
      "PostgresHook('warehouse').get_records('select 2')",
      "PostgresHook('warehouse').get_sqlalchemy_engine()",
      "DagRun.find('restock')",
      "with settings.Session() as session:\n    session.query(Connection).all()",
      "with create_session() as session:\n    session.query(Connection).all()",
      "@dag(schedule=None)\ndef restock():\n    Variable.get('bucket')\nrestock()",
      "@task_group\ndef group():\n    Variable.get('bucket')\nwith DAG('restock', schedule=None):\n    group()",
      "class Copy(BaseOperator):\n    def __init__(self, **options):\n        self.bucket = Variable.get('bucket')\nCopy()",
    ],
    leavesAlone: [
      "PostgresHook('warehouse')\nConnection(conn_id='warehouse')",
      "@dag(schedule=None)\ndef restock():\n    Variable.get('bucket')",
      "@dag(schedule=None)\ndef restock():\n    @task\n    def count():\n        return Variable.get('bucket')\n    count()\nrestock()",
    ],
  },
};
