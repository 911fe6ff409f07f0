import path from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { dedent, makeProject, repository, run } from "../../../support/project.js";
import { LIBRARIES } from "./library-cases.js";

const rule = "no-import-time-query";
const places = async (files) =>
  (await lint(makeProject(files), { rule })).map(({ file, line, messageId }) => `${file}:${line} ${messageId}`);

/** `ORACLE_PYTHON` names an interpreter that has the libraries in `ORACLE_LIBRARIES`, which the suite does not install. */
const isRun = (library) =>
  process.env.ORACLE_LIBRARIES?.split(",").includes(library) ?? !LIBRARIES[library].notInstalled;

describe("agrees with the real clients", () => {
  const cases = Object.entries(LIBRARIES)
    .flatMap(([library, { prelude, uses, leavesAlone }]) =>
      [...uses, ...leavesAlone].map((code) => ({
        library,
        code,
        text: dedent(prelude).trimEnd(),
        uses: uses.includes(code),
      })),
    )
    .map((entry, index) => ({ ...entry, module: `case_${index}` }));
  let observed, reported;

  beforeAll(async () => {
    const root = makeProject(
      Object.fromEntries(cases.map(({ module, text, code }) => [`${module}.py`, `${text}\n${code}\n`])),
    );
    const oracle = path.join(repository, "test/oracles/watch_clients.py");
    const modules = cases.filter(({ library }) => isRun(library)).map(({ module }) => module);
    const result = run(root, `"${process.env.ORACLE_PYTHON ?? "python"}" "${oracle}" ${modules.join(" ")}`);
    expect(result.status, result.output).toBe(0);
    observed = JSON.parse(result.stdout.trim().split("\n").at(-1));
    // Nothing imports these files, which is no matter to the strict config.
    reported = (await lint(root, { rule, settings: { strict: true } })).map(({ file }) => file);
  });

  it.each(Object.keys(LIBRARIES))("%s", (library) => {
    const own = cases.filter((entry) => entry.library === library);
    const verdicts = (of) => Object.fromEntries(own.map((entry) => [entry.code, of(entry)]));
    const expected = verdicts(({ uses }) => uses);
    if (isRun(library)) expect.soft(verdicts(({ module }) => observed[module])).toEqual(expected);
    expect(verdicts(({ module }) => reported.includes(`${module}.py`))).toEqual(expected);
  });
});

it("takes a ping for a connection, which needs a witness, and spares one that has a fallback", async () => {
  const client = "import pymongo\nclient = pymongo.MongoClient(URL)\nclient.admin.command('ping')\n";
  const cache = "import redis\ncache = redis.from_url(URL)\n";
  expect(
    await places({
      "pytest.ini": "",
      "shop/__init__.py": "",
      "shop/untested.py": client,
      "shop/documents.py": client,
      "shop/cache.py": `${cache}cache.ping()\n`,
      "shop/optional.py": `${cache}try:\n    cache.ping()\nexcept redis.ConnectionError:\n    cache = None\n`,
      "tests/servers.py": client,
      "tests/test_shop.py": "from shop import cache, documents, optional\nimport servers\ndef test_it():\n    pass\n",
    }),
  ).toEqual(["shop/cache.py:3 connection", "shop/documents.py:3 connection"]);
});

it("leaves a program its indexes, tables and migrations, but not its reads", async () => {
  expect(
    await places({
      "main.py": "import flask, documents, rows, schema, limits\napp = flask.Flask(__name__)\n",
      "documents.py": "import pymongo\njobs = pymongo.MongoClient(URL).depot.jobs\njobs.create_index('due')\n",
      "rows.py": "import peewee\ndb = peewee.PostgresqlDatabase('depot')\ndb.connect()\ndb.create_tables(MODELS)\n",
      "schema.py": "from alembic import command\ncommand.upgrade(CONFIG, 'head')\n",
      "limits.py": "from documents import jobs\nLIMIT = jobs.count_documents({})\n",
    }),
  ).toEqual(["limits.py:2 query"]);
});

it.each([
  ["nothing", {}, ["shop/jobs.py:3 query"]],
  ["a fake", { "tests/conftest.py": "import mongomock\nmongomock.patch().start()\n" }, []],
  ["a server in CI", { ".gitlab-ci.yml": "test:\n  services:\n    - mongo:7\n  script: pytest\n" }, []],
])("an index, where the tests have %s", async (_, files, expected) => {
  const project = {
    "pytest.ini": "",
    "shop/__init__.py": "",
    "shop/jobs.py": "import pymongo\njobs = pymongo.MongoClient(URL).depot.jobs\njobs.create_index('due')\n",
    "tests/test_jobs.py": "from shop import jobs\ndef test_it():\n    pass\n",
  };
  expect(await places({ ...project, ...files })).toEqual(expected);
});

it("spares a choice of a fake, and a program that runs its event loop", async () => {
  const main =
    "import asyncio, asyncpg\nasync def main():\n    await (await asyncpg.connect()).fetch(SQL)\nasyncio.run(main())\n";
  expect(
    await places({
      "shop/__init__.py": "from . import imported\n",
      "shop/cache.py":
        "import fakeredis, redis\ncache = fakeredis.FakeRedis() if OFFLINE else redis.from_url(URL)\ncache.set('a', 1)\n",
      "shop/imported.py": main,
      "shop/poller.py": main,
    }),
  ).toEqual(["shop/imported.py:4 query"]);
});

it("reports a transaction once, and leaves an integration test its database", async () => {
  const engine = "from sqlalchemy import create_engine, orm\nSession = orm.sessionmaker(create_engine(URL))\n";
  const block = "with Session.begin() as session:\n    row = session.get(Item, 1)\n    session.add(Item())\n";
  expect(
    await places({
      "shop/__init__.py": "",
      "shop/defaults.py": engine + block,
      "tests/integration/test_keys.py": "import redis\nKEYS = redis.from_url(URL).keys()\ndef test_it():\n    pass\n",
    }),
  ).toEqual(["shop/defaults.py:4 query"]);
});

it("leaves out the DAG files that .airflowignore names", async () => {
  const dag = "import psycopg2\nfrom airflow import DAG\nlink = psycopg2.connect(URL)\ndag = DAG('a')\n";
  const root = makeProject({
    "dags/.airflowignore": "# kept\n*_draft.py\n^tenant_\\d  # an expression\n",
    "dags/team/.airflowignore": "paused/\n",
    ...Object.fromEntries(
      ["kept", "a_draft", "tenant_1", "team/paused/a", "paused/a"].map((name) => [`dags/${name}.py`, dag]),
    ),
  });
  expect((await lint(root, { rule })).map(({ file }) => file)).toEqual(["dags/kept.py", "dags/paused/a.py"]);
});

it("knows that Airflow imports DAG files, and what they import", async () => {
  const root = makeProject({
    "dags/common/settings.py":
      "from airflow.sdk import Variable\nBUCKET = Variable.get('bucket')\nZONE = Variable.get('zone')\n",
    "dags/restock.py": `
      import psycopg2
      from airflow.sdk import DAG
      from common.settings import BUCKET
      link = psycopg2.connect(URL)
      with DAG("restock") as dag:
          pass
      if __name__ == "__main__":
          dag.test()
    `,
    "scripts/set_variables.py": "from airflow.models import Variable\nVariable.set('bucket', 'b')\n",
  });
  expect((await lint(root, { rule })).map(({ file, message }) => [file, message])).toMatchInlineSnapshot(`
    [
      [
        "dags/common/settings.py",
        "Importing this module queries the database each time that Airflow parses a DAG: Variable.get(…). Move the query and 1 more statement into a task, or use a template such as \`{{ var.value.name }}\`.",
      ],
      [
        "dags/restock.py",
        "Importing this module connects to the database: psycopg2.connect(…), and \`airflow dag-processor\` loads it. Move the connection into a function that runs on first use.",
      ],
    ]
  `);
});
