import fs from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { lint } from "../../support/lint.js";
import { makeProject, repository, run } from "../../support/project.js";
import { applySuggestion } from "../../support/suggestions.js";

const rule = "no-test-on-real-database";

/** Each case is a project in a folder of its own. Only those whose names start with `bad` are reported. */
async function expectVerdicts(cases, common) {
  const files = Object.entries(cases).flatMap(([name, own]) =>
    Object.entries({ ...common, ...own }).map(([file, text]) => [`${name}/${file}`, text]),
  );
  const messages = await lint(makeProject(Object.fromEntries(files)), { rule });
  expect(messages.map(({ file }) => file.split("/")[0]).sort()).toEqual(
    Object.keys(cases)
      .filter((name) => name.startsWith("bad"))
      .sort(),
  );
}

const DB = `import os\nfrom sqlalchemy import create_engine\nfrom sqlalchemy.orm import declarative_base, sessionmaker\nfrom shop.config import URL\nengine = create_engine(URL)\nSession = sessionmaker(bind=engine)\nBase = declarative_base()\n`;
const PYTHON = {
  "requirements.txt": "pytest\nsqlalchemy\nflask-sqlalchemy\n",
  "pytest.ini": "[pytest]\npythonpath = .\n",
  "shop/__init__.py": "",
  "shop/config.py": `import os\nURL = os.getenv("DATABASE_URL", "sqlite:///dev.db")\n`,
  "shop/db.py": DB,
  "tests/test_it.py": "def test_it():\n    pass\n",
};
const IMPORT = "from shop.db import Base, Session, engine\n";
const SET = `os.environ["DATABASE_URL"] = "sqlite:///test.db"\n`;
const fixture = (top, body = "Base.metadata.drop_all(engine)") => ({
  "tests/conftest.py": `import os\nimport pytest\nimport sqlalchemy as sa\n${top}\n@pytest.fixture(autouse=True)\ndef clean():\n    ${body.replaceAll("\n", "\n    ")}\n`,
});
const flask = (body, version = "3.1.1") => ({
  "requirements.txt": `pytest\nflask-sqlalchemy==${version}\n`,
  "shop/web.py": `import os\nfrom flask import Flask\nfrom flask_sqlalchemy import SQLAlchemy\ndb = SQLAlchemy()\nclass Config:\n    SQLALCHEMY_DATABASE_URI = "sqlite:///" + os.path.join(os.path.dirname(__file__), "app.db")\nclass Testing(Config):\n    SQLALCHEMY_DATABASE_URI = "sqlite:///other.db"\ndef create_app(name="dev"):\n    app = Flask(__name__)\n    app.config.from_object({"dev": Config, "testing": Testing}[name])\n    db.init_app(app)\n    return app\n`,
  ...fixture("from shop.web import create_app, db", `${body}\nwith app.app_context():\n    yield\n    db.drop_all()`),
});
const LATE_URI = `app = create_app()\napp.config.update(SQLALCHEMY_DATABASE_URI="sqlite://")`;
const SETTINGS = {
  "shop/config.py": `from pydantic_settings import BaseSettings\nclass Settings(BaseSettings):\n    database_url: str\nURL = Settings().database_url\n`,
};
const MONGO = {
  "shop/store.py": `import os, pymongo, redis\ndb = pymongo.MongoClient()[os.getenv("DB_NAME", "shop")]\ncache = redis.Redis.from_url(os.environ["REDIS_URL"])\n`,
};

describe("Python", () => {
  it("tells the application's database from the tests'", async () => {
    await expectVerdicts(
      {
        bad_engine: fixture(IMPORT),
        bad_late: fixture(IMPORT + SET),
        early: fixture(SET + IMPORT),
        hook: fixture(`def pytest_configure(config):\n    ${SET}`, `${IMPORT}Base.metadata.drop_all(engine)`),
        plugin: { ...fixture(IMPORT), "pytest.ini": "[pytest]\nenv =\n    DATABASE_URL=sqlite:///a.db\n" },
        command: { ...fixture(IMPORT), Makefile: "test:\n\tDATABASE_URL=sqlite:///a.db pytest\n" },
        guard: fixture(IMPORT, `assert "test" in str(engine.url)\nBase.metadata.drop_all(engine)`),
        own_engine: fixture(`${IMPORT}engine = sa.create_engine("sqlite:///other.db")`),
        bad_same_url: fixture(`${IMPORT}engine = sa.create_engine("sqlite:///dev.db")`),
        bad_override: {
          ...fixture(SET + IMPORT),
          "shop/__init__.py": "import dotenv\ndotenv.load_dotenv(override=True)\n",
        },
        bad_settings: { ...SETTINGS, ...fixture(IMPORT) },
        settings: { ...SETTINGS, ...fixture(SET + IMPORT) },
        bad_rows: fixture(
          IMPORT,
          "s = Session()\nfor t in reversed(Base.metadata.sorted_tables):\n    s.execute(t.delete())\ns.commit()",
        ),
        some_rows: fixture(IMPORT, "s = Session()\ns.query(Base).filter_by(a=1).delete()\ns.commit()"),
        rolled_back: fixture(
          IMPORT,
          "c = engine.connect()\nt = c.begin()\nc.execute(sa.delete(Base))\nyield\nt.rollback()",
        ),
        bad_sql: fixture(IMPORT, `with engine.begin() as c:\n    c.execute(sa.text(f"TRUNCATE {os.x} CASCADE"))`),
        bad_flask: flask(LATE_URI),
        flask_2: flask(LATE_URI, "2.5.1"),
        flask_config: flask(`app = create_app("testing")`),
        bad_mongo: { ...MONGO, ...fixture("from shop.store import db", "db.users.delete_many({})") },
        mongo: {
          ...MONGO,
          ...fixture(`os.environ["DB_NAME"] = "other"\nfrom shop.store import db`, "db.users.delete_many({})"),
        },
        bad_redis: { ...MONGO, ...fixture("from shop.store import cache", "cache.flushdb()") },
      },
      PYTHON,
    );
  });

  it("names the late setting that holds the address, among others", async () => {
    const root = makeProject({
      "requirements.txt": "flask\nflask-sqlalchemy>=3\npytest\n",
      "blog.py": `
        from flask import Flask
        from flask_sqlalchemy import SQLAlchemy
        app = Flask(__name__)
        app.config["SQLALCHEMY_DATABASE_URI"] = "sqlite:///blog.db"
        db = SQLAlchemy(app)`,
      "tests/test_blog.py": `
        from blog import app, db
        def test_empty():
            app.config["DATABASE"] = "test.db"
            app.config["SQLALCHEMY_DATABASE_URI"] = "sqlite:///test.db"
            with app.app_context():
                db.drop_all()`,
    });
    expect((await lint(root, { rule })).map(({ message }) => message)).toEqual([
      "The tests destroy data in the application's own database (sqlite:///blog.db): db.drop_all(). Set SQLALCHEMY_DATABASE_URI before the client is made at blog.py:5: tests/test_blog.py:4 is too late.",
    ]);
  });

  it("loses the developer's rows under pytest, and keeps them after the suggestion", async () => {
    const root = makeProject({
      ...PYTHON,
      ...fixture(`${IMPORT}${SET}sa.Table("item", Base.metadata, sa.Column("id", sa.Integer))`),
    });
    const sql = (statement) =>
      run(root, `python -c "import sqlite3; print(*sqlite3.connect('dev.db').execute('${statement}'))"`).stdout.trim();
    const tablesAfterTests = () => {
      sql("create table item (id)");
      expect(run(root, "env -u DATABASE_URL pytest -q -p no:django").status).toBe(0);
      return sql("select name from sqlite_master");
    };
    expect(tablesAfterTests()).toBe("");
    const messages = await lint(root, { rule });
    expect(messages.map(({ message }) => message)).toEqual([
      "The tests destroy data in the application's own database (sqlite:///dev.db): Base.metadata.drop_all(…). Set DATABASE_URL before the client is made at shop/db.py:5: tests/conftest.py:5 is too late.",
    ]);
    applySuggestion(root, messages[0]);
    expect(tablesAfterTests()).toBe("('item',)");
    expect(await lint(root, { rule })).toEqual([]);
  });
});

const manifest = (test) => ({
  "package.json": JSON.stringify({
    scripts: { test },
    devDependencies: { [test.includes("mocha") ? "mocha" : "jest"]: "*" },
  }),
});
const suite = (top, body) => ({
  "test/a.test.js": `${top}\nbeforeEach(async () => {\n  ${body};\n});\nit("works", () => {});\n`,
});
const client = (code) => ({ "src/db.js": `require("dotenv").config();\nmodule.exports = ${code};\n` });
const REQUIRE = `const db = require("../src/db");\n`;
const SET_JS = `process.env.DATABASE_URL = "postgres://localhost/other";\n`;
const PG = client(`new (require("pg").Pool)({ connectionString: process.env.DATABASE_URL })`);
const PRISMA = {
  ...client(`new (require("@prisma/client").PrismaClient)()`),
  "prisma/schema.prisma": `datasource db {\n  url = env("DATABASE_URL")\n}\n`,
  ...suite(REQUIRE, "await db.user.deleteMany()"),
};
const KNEX = {
  ...client(
    `require("knex")({ development: { connection: { database: "shop" } }, test: { connection: { database: "other" } } }[process.env.NODE_ENV || "development"])`,
  ),
  ...suite(REQUIRE, `await db("users").del()`),
};
const TRUNCATE = `await db.query("TRUNCATE users")`;
const MONGOOSE = `const mongoose = require("mongoose");\nrequire("../src/db");`;

describe("JavaScript", () => {
  it("tells the application's database from the tests'", async () => {
    await expectVerdicts(
      {
        bad_pg: { ...PG, ...suite(REQUIRE, TRUNCATE) },
        bad_late: { ...PG, ...suite(REQUIRE + SET_JS, TRUNCATE) },
        early: { ...PG, ...suite(SET_JS + REQUIRE, TRUNCATE) },
        bad_hoisted: { ...PG, ...suite(`${SET_JS}import db from "../src/db";`, TRUNCATE) },
        mocked: { ...PG, ...suite(`${REQUIRE}jest.mock("../src/db");`, TRUNCATE) },
        guard: {
          ...PG,
          ...suite(REQUIRE, `if (!/_test$/.test(process.env.DATABASE_URL)) throw new Error("no");\n${TRUNCATE}`),
        },
        bad_prisma: PRISMA,
        env_file: { ...PRISMA, ...manifest("dotenv -e .env.test -- jest") },
        some_rows: { ...PRISMA, ...suite(REQUIRE, "await db.user.deleteMany({ where: { id: 1 } })") },
        bad_mode: { ...KNEX, ...manifest("mocha") },
        mode: KNEX,
        bad_sequelize: {
          ...client(
            `new (require("sequelize").Sequelize)(process.env.DB_NAME, "a", "b", { host: process.env.DB_HOST })`,
          ),
          ...suite(REQUIRE, "await db.sync({ force: true })"),
        },
        bad_typeorm: {
          ...client(`new (require("typeorm").DataSource)({ url: process.env.DATABASE_URL })`),
          ...suite(REQUIRE, "await db.synchronize(true)"),
        },
        bad_drizzle: {
          ...client(`require("drizzle-orm/node-postgres").drizzle(process.env.DATABASE_URL)`),
          ...suite(REQUIRE, "await db.delete(users)"),
        },
        bad_mongoose: {
          ...client(`require("mongoose").connect(process.env.MONGO_URI)`),
          ...suite(MONGOOSE, "for (const c of Object.values(mongoose.connection.collections)) await c.deleteMany({})"),
        },
        mongoose: {
          ...client("process.env.MONGO_URI"),
          ...suite(
            MONGOOSE,
            `await mongoose.connect("mongodb://localhost/other");\nawait mongoose.connection.dropDatabase()`,
          ),
        },
      },
      manifest("jest"),
    );
  });

  it("sends the application's address to the real pg until the suggestion is taken", async () => {
    const root = makeProject({
      ...manifest("mocha"),
      "src/db.js": `module.exports = new (require("pg").Client)({ connectionString: process.env.DATABASE_URL || "postgres://localhost/shop" });\n`,
      "test/a.test.js": `${REQUIRE}${SET_JS}after(async () => {\n  ${TRUNCATE};\n});\nit("works", () => {});\n`,
      "watch.js": `require("pg").Client.prototype.query = function (sql) { console.log(">", this.database, sql); };\n`,
    });
    fs.symlinkSync(path.join(repository, "node_modules"), path.join(root, "node_modules"));
    const sent = () => run(root, "env -u DATABASE_URL node_modules/.bin/mocha -r ./watch.js").stdout.match(/^> .*/gm);
    expect(sent()).toEqual(["> shop TRUNCATE users"]);
    const messages = await lint(root, { rule });
    expect(messages).toMatchObject([{ messageId: "tooLate", line: 4 }]);
    applySuggestion(root, messages[0]);
    expect(sent()).toEqual(["> other TRUNCATE users"]);
    expect(await lint(root, { rule })).toEqual([]);
  });
});
