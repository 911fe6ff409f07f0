import { beforeAll, describe, expect, it } from "vitest";
import { lint } from "../../../support/lint.js";
import { makeProject, run } from "../../../support/project.js";

const rule = "no-db-in-unit-test";

/** Its database is in a folder that does not exist, so a test that reaches it fails. */
const SHOP = {
  "requirements.txt": "pytest\nSQLAlchemy\n",
  "pytest.ini": "[pytest]\npythonpath = .\n",
  "shop/__init__.py": "",
  "shop/db.py": `
    import os
    from sqlalchemy import create_engine, text
    engine = create_engine(os.environ.get("DATABASE_URL", "sqlite:////absent/shop.db"))
    def fetch_rate():
        with engine.connect() as link:
            return link.execute(text("select 2")).scalar()
    def reset_db():
        engine.connect().execute(text("drop table rates"))
  `,
  "shop/prices.py": `
    from shop.db import fetch_rate
    def total(amount, rate=None):
        return amount * (fetch_rate() if rate is None else rate)
    def total_or_guess(amount):
        try:
            return total(amount)
        except Exception:
            return amount * 2
    class Till:
        def __init__(self):
            self.rate = fetch_rate()
  `,
};
const IMPORTS = "import unittest\nfrom unittest import mock\nimport pytest\nfrom shop import prices\n";
const TEST = "from shop import prices\ndef test_total():\n    assert prices.total(1) == 2\n";
const FILE = "tests/test_prices.py";
const UNIT = "tests/unit/test_prices.py";

const filesIn = async (files, settings = {}) =>
  (await lint(makeProject({ ...SHOP, ...files }), { rule, settings })).map(({ file }) => file);

describe("agrees with pytest", () => {
  const REACHES = {
    a_call: "def test_it():\n    assert prices.total(1) == 2",
    a_patch_at_the_source: "@mock.patch('shop.db.fetch_rate', return_value=2)\ndef test_it(rate):\n    prices.total(1)",
    a_patch_that_ended:
      "def test_it():\n    with mock.patch('shop.prices.fetch_rate'):\n        pass\n    prices.total(1)",
    a_fixture: "@pytest.fixture\ndef till():\n    return prices.Till()\ndef test_it(till):\n    assert till.rate",
    a_test_case:
      "class It(unittest.TestCase):\n    def setUp(self):\n        self.till = prices.Till()\n    def test_it(self):\n        self.assertTrue(self.till.rate)",
  };
  const DOES_NOT = {
    an_argument: "def test_it():\n    assert prices.total(1, rate=2) == 2",
    a_patch: "@mock.patch('shop.prices.fetch_rate', return_value=2)\ndef test_it(rate):\n    prices.total(1)",
    a_patched_engine: "def test_it(mocker):\n    mocker.patch('shop.db.engine')\n    prices.total(1)",
    a_patched_method: "def test_it(mocker):\n    mocker.patch('shop.db.engine.connect')\n    prices.total(1)",
    an_autouse_fixture:
      "@pytest.fixture(autouse=True)\ndef rate(monkeypatch):\n    monkeypatch.setattr(prices, 'fetch_rate', lambda: 2)\ndef test_it():\n    prices.Till()",
    a_fallback: "def test_it():\n    assert prices.total_or_guess(1) == 2",
    an_expected_failure:
      "from sqlalchemy.exc import OperationalError\ndef test_it():\n    with pytest.raises(OperationalError):\n        prices.total(1)",
  };
  const cases = { ...REACHES, ...DOES_NOT };
  const fileOf = (name) => `tests/test_${name}.py`;
  let failed;

  beforeAll(() => {
    const files = Object.entries(cases).map(([name, code]) => [fileOf(name), `${IMPORTS}${code}\n`]);
    const root = makeProject({ ...SHOP, ...Object.fromEntries(files) });
    const { output } = run(root, "env -u DATABASE_URL python -m pytest -q -rfE --tb=no -p no:django", {
      COLUMNS: "250",
    });
    failed = [...output.matchAll(/^(?:FAILED|ERROR) (\S+?)::.*OperationalError/gm)].map(([, file]) => file);
  });

  it.each(Object.keys(cases))("%s", async (name) => {
    const expected = name in REACHES ? [fileOf(name)] : [];
    expect(failed.filter((file) => file === fileOf(name))).toEqual(expected);
    expect(await filesIn({ [fileOf(name)]: `${IMPORTS}${cases[name]}\n` })).toEqual(expected);
  });
});

it("reports one cause once", async () => {
  const root = makeProject({ ...SHOP, [UNIT]: `${TEST}def test_till():\n    prices.Till()\n` });
  expect((await lint(root, { rule })).map(({ file, line, message }) => [file, line, message])).toMatchInlineSnapshot(`
    [
      [
        "tests/unit/test_prices.py",
        3,
        "This test reaches the application's real database: prices.total(…) → fetch_rate() → engine.connect() (shop/db.py:5), as 1 more test does. Mock the call, or list the file in the \`database-tests\` setting.",
      ],
    ]
  `);
});

const workflow = (job: string) => ({
  ".github/workflows/ci.yml": `on: push\njobs:\n  test:\n    runs-on: ubuntu-latest\n${job}    steps:\n      - run: pytest\n`,
});
const SERVICE = "    services:\n      db:\n        image: postgres:16\n";
const OWN_DATABASE =
  "import pytest\nfrom sqlalchemy import create_engine\n@pytest.fixture\ndef engine():\n    return create_engine('sqlite://')\n";
const appendedTo = (file: keyof typeof SHOP, line: string) => ({ [file]: `${SHOP[file].trimEnd()}\n    ${line}\n` });

it.each([
  ["a workflow without a server", { [FILE]: TEST, ...workflow("") }, FILE],
  ["a unit test that asks for no database fixture", { [UNIT]: TEST, "tests/conftest.py": OWN_DATABASE }, UNIT],
  [
    "a unit test whose own run has no server",
    {
      [UNIT]: TEST,
      "tests/integration/test_all.py": TEST,
      Makefile: "unit:\n\tpytest tests/unit\n",
      ...workflow(SERVICE),
    },
    UNIT,
  ],
  ...Object.entries({
    Redis: "import redis\nclient = redis.from_url(URL)\ndef fetch_rate():\n    return client.get('rate')\n",
    MongoDB: "import pymongo\ndef fetch_rate():\n    return pymongo.MongoClient(URL).shop.rates.find_one()\n",
    psycopg: "import psycopg\ndef fetch_rate():\n    return psycopg.connect(URL).execute('select 2')\n",
  }).map(([name, code]) => [name, { [FILE]: TEST, "shop/db.py": code }, FILE]),
])("reports %s", async (_, files, file) => {
  expect(await filesIn(files)).toEqual([file]);
});

it.each([
  ["an integration folder", { "tests/integration/test_prices.py": TEST }],
  ["a name for the database layer", { "tests/test_price_repository.py": TEST }],
  ["a mark of the project's", { [FILE]: `import pytest\npytestmark = pytest.mark.slow\n${TEST}` }],
  ["a condition for skipping", { [FILE]: `import pytest\npytest.importorskip('psycopg')\n${TEST}` }],
  ["a plugin's fixture", { [FILE]: TEST.replace("test_total()", "test_total(postgresql)") }],
  ["a main block that calls it", { [FILE]: `${TEST}if __name__ == "__main__":\n    test_total()\n` }],
  ["a config file for tests", { [UNIT]: TEST, "tests/shop.ini": "[database]\nname = other\n" }],
  [
    "a hook that patches",
    {
      [UNIT]: TEST,
      "conftest.py": "from unittest import mock\ndef pytest_configure():\n    mock.patch('shop.db.engine').start()\n",
    },
  ],
  [
    "a stand-in that an earlier test left",
    { [UNIT]: TEST.replace("def ", "def test_first():\n    prices.fetch_rate = lambda: 2\ndef ") },
  ],
  [
    "a patch of the method that the others call",
    {
      [UNIT]: TEST.replace("test_total():", "test_total(mocker):\n    mocker.patch('shop.db.client.execute_command')"),
      "shop/db.py": "import redis\nclient = redis.from_url(URL)\ndef fetch_rate():\n    return client.get('rate')\n",
    },
  ],
  ["an unknown decorator", { [FILE]: `import fakes\n${TEST.replace("def ", "@fakes.active\ndef ")}` }],
  ["a conftest.py with a database", { [FILE]: TEST, "tests/conftest.py": OWN_DATABASE }],
  [
    "an autouse fixture with a database",
    { [UNIT]: TEST, "tests/conftest.py": OWN_DATABASE.replace("fixture", "fixture(autouse=True)") },
  ],
  [
    "an address that another test file sets",
    { [FILE]: TEST, "tests/test_a.py": "import os\nos.environ['DATABASE_URL'] = URL\n" },
  ],
  [
    "an address in pytest's config",
    { [FILE]: TEST, "pytest.ini": "[pytest]\npythonpath = .\nenv =\n  DATABASE_URL=x\n" },
  ],
  ["an address in the command", { [FILE]: TEST, Makefile: "test:\n\tDATABASE_URL=x pytest\n" }],
  ["an .env.test", { [FILE]: TEST, ".env.test": "DATABASE_URL=x\n" }],
  ["a service in CI", { [UNIT]: TEST, ...workflow(SERVICE) }],
  ["Testcontainers", { [FILE]: TEST, "requirements.txt": "pytest\ntestcontainers\n" }],
  [
    "an application that knows of its tests",
    { [FILE]: TEST, ...appendedTo("shop/db.py", "OTHER = os.getenv('TEST_DATABASE_URL')") },
  ],
  ["a temporary folder for SQLite", { [FILE]: TEST.replace("test_total()", "test_total(tmp_path)") }],
  ["an SQLite file that comes with the project", { [FILE]: TEST, "shop/rates.db": "" }],
  [
    "set-up that prepares the tables",
    { [UNIT]: `from shop.db import reset_db\ndef setup_function():\n    reset_db()\n${TEST}` },
  ],
  [
    "another file that queries by itself",
    { [FILE]: TEST, "tests/test_rows.py": "from shop.db import engine\ndef test_it():\n    engine.connect()\n" },
  ],
  ["three tests and no mock", { [FILE]: ["a", "b", "c"].map((name) => TEST.replace("total(", `${name}(`)).join("") }],
  [
    "a suite that plainly uses it",
    Object.fromEntries(["a", "b", "c"].map((name) => [`tests/unit/test_${name}.py`, TEST])),
  ],
  ["Django", { [FILE]: TEST, "requirements.txt": "pytest\nDjango\n", "manage.py": "" }],
])("leaves alone a test with %s", async (_, files) => {
  expect(await filesIn(files)).toEqual([]);
});

it("follows the settings", async () => {
  expect(await filesIn({ [FILE]: TEST }, { databaseTests: ["tests"] })).toEqual([]);
  const legacy = { [FILE]: TEST, "shop/db.py": "def fetch_rate():\n    pass\n" };
  expect(await filesIn(legacy, { databaseFunctions: ["shop.db.fetch_rate"] })).toEqual([FILE]);
});

describe("in a project that offers its tests a server", () => {
  const patched = (name: string, target: string) =>
    `def test_${name}(mocker):\n    mocker.patch("${target}")\n    assert prices.total(1)\n`;
  const careful = ["a", "b"].map((name) => patched(name, "shop.prices.fetch_rate")).join("");
  const server = {
    ...workflow(SERVICE),
    "tests/conftest.py": "import os\nos.environ.setdefault('DATABASE_URL', 'postgresql://localhost/test')\n",
  };

  it.each([
    ["a mock that its neighbours have", TEST + careful, {}, [FILE]],
    ["a patch that misses", `from shop import prices\n${patched("a", "shop.db.fetch_rate")}`, {}, [FILE]],
    ["one mocked neighbour", TEST + patched("a", "shop.prices.fetch_rate"), {}, []],
    ["neighbours that mock something else", TEST + careful.replaceAll("fetch_rate", "total"), {}, []],
    ["a database of the tests' own", TEST + careful, { "tests/conftest.py": OWN_DATABASE }, []],
    ["an address in memory", TEST + careful, { ".env.test": "DATABASE_URL=sqlite://\n" }, []],
  ])("judges %s", async (_, test, files, expected) => {
    expect(await filesIn({ ...server, [FILE]: test, ...files })).toEqual(expected);
  });
});

it("reports a write whose failure is caught", async () => {
  const root = makeProject({
    ...SHOP,
    "shop/audit.py": `
      from sqlalchemy import text
      from shop.db import engine
      def note():
          try:
              with engine.begin() as link:
                  link.execute(text("insert into notes values (1)"))
          except Exception:
              pass
    `,
    [UNIT]: "from shop import audit\ndef test_note():\n    assert audit.note() is None\n",
  });
  expect((await lint(root, { rule })).map(({ file, message }) => [file, message])).toEqual([
    [
      UNIT,
      "This test writes to the application's real database whenever that is running: audit.note() → link.execute(…) (shop/audit.py:6). Mock the call, or list the file in the `database-tests` setting.",
    ],
  ]);
});

it("takes a test that an unreadable command may run for the witness of a connection", async () => {
  const root = makeProject({
    ...SHOP,
    ...appendedTo("shop/db.py", "link = engine.connect()"),
    "tests.sh": 'nosetests "$SUITE"\n',
    [FILE]: TEST,
  });
  expect((await lint(root, { rule: "no-import-time-query" })).map(({ file }) => file)).toEqual(["shop/db.py"]);
});
