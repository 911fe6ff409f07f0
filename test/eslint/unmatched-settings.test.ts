import { describe, expect, it } from "vitest";
import { unmatchedSettings } from "../../src/eslint/unmatched-settings/index.js";
import { configWith, ESLINT, HERMETIC } from "../support/cli.js";
import { makeProject, run, workspaceAt } from "../support/project.js";

const JS_TEST = 'import { it } from "vitest";\nit("adds", () => {});\n';
const FILES = {
  "requirements.txt": "pytest\nredis\n",
  Makefile: "test:\n\tpytest\n",
  "shop/__init__.py": "from shop.store import fetch\n",
  "shop/store.py": "import stripe\ndef fetch(): pass\nclass Store:\n    def save(self): pass\n",
  "cron/nightly.py": "import shop\n",
  "tests/test_cart.py": "def test_cart(): pass\n",
  "tests/tax_tests.py": "def test_tax(): pass\n",
  "package.json": '{ "type": "module", "scripts": { "test": "vitest run" }, "dependencies": { "ioredis": "5" } }',
  "src/db.ts": "export function query() {}\nexport const insert = () => {};\n",
  "src/cart.test.ts": JS_TEST,
  "src/tax.tests.ts": JS_TEST,
};
const root = makeProject(FILES);
const warningsFor = (settings: object) => unmatchedSettings(workspaceAt(root, settings)).map(({ message }) => message);

const NO_RUNNER = "starts no known test runner and is ignored";
const NO_PATH = "names a path or a config that does not exist";
const NO_FUNCTION = "is not where a function is defined";
const NO_MODULE = "is in no module or dependency of the project";

it.each([
  ["testCommands", "pytset", NO_RUNNER, "pytest"],
  ["testCommands", "npx vitets run", NO_RUNNER, "npx vitest run"],
  ["testCommands", "npm run tset", NO_RUNNER, "npm run test"],
  ["testCommands", "echo ok", NO_RUNNER, undefined],
  ["testCommands", "pytest tetss", NO_PATH, "pytest tests"],
  ["testCommands", "pytest tests corn", NO_PATH, "pytest tests cron"],
  ["testCommands", "pytest cron", "collects no test file", undefined],
  ["testCommands", "python -m unittest tests.test_crat", "collects no test file", "python -m unittest tests.test_cart"],
  ["testCommands", "make test", NO_RUNNER, undefined],
  ["entryPoints", "corn/*.py", "matches no file", "cron/*.py"],
  ["entryPoints", "nightly.py", "matches no file", "**/nightly.py"],
  ["databaseTests", "tests/test_carts.py", "matches no file", "tests/test_cart.py"],
  ["databaseFunctions", "shop.store.fecth", NO_FUNCTION, "shop.store.fetch"],
  ["databaseFunctions", "shop.store.Store.safe", NO_FUNCTION, "shop.store.Store.save"],
  ["databaseFunctions", "src/db.ts#qurey", NO_FUNCTION, "src/db.ts#query"],
  ["databaseFunctions", "reddis.Redis.get", NO_MODULE, "redis.Redis.get"],
  ["databaseFunctions", "ioreddis#get", NO_MODULE, "ioredis#get"],
  ["pythonDependencies", "strpie", "nothing imports", "stripe"],
  ["pythonDependencies", "python-dateutil", "is no top-level import name", "dateutil"],
])("warns that %s has %j", (setting, value, problem, match) => {
  expect(warningsFor({ [setting]: [value] })).toEqual([
    `settings.hermetic.${setting} has "${value}", which ${problem}.${match ? ` Did you mean "${match}"?` : ""}`,
  ]);
  if (match) expect(warningsFor({ [setting]: [match] })).toEqual([]);
});

it("accepts every form that matches", () => {
  expect(
    warningsFor({
      testCommands: ["pytest $MORE", "cd tests && python -m pytest", "npm test"],
      entryPoints: ["./cron/nightly.py"],
      databaseTests: ["tests", "src/"],
      databaseFunctions: ["src/db.ts#insert", "./src/db.ts.query", "stripe.Charge.create", "sqlite3.connect"],
      pythonDependencies: ["boto3"],
    }),
  ).toEqual([]);
});

describe.each([
  ["hermetic check", `${HERMETIC} check -f json`],
  ["eslint", `${ESLINT} -f json .`],
])("under %s", (_, command) => {
  it("a slip is placed, told once, and turns no rule off", () => {
    const blocks = '{ settings: { hermetic: { testCommands: ["pytset"] } } },\n{ settings: { hermetc: {} } },';
    const { stdout, stderr } = run(makeProject({ ...FILES, "eslint.config.mjs": configWith(blocks) }), command);
    expect(stderr.split("\n")).toEqual([
      'hermetic: eslint.config.mjs:5:15: settings.hermetc is not read. Did you mean "settings.hermetic"?',
      `hermetic: eslint.config.mjs:4:43: settings.hermetic.testCommands has "pytset", which ${NO_RUNNER}. Did you mean "pytest"?`,
      "",
    ]);
    const found = JSON.parse(stdout).flatMap(({ filePath, messages }) =>
      messages.map(({ ruleId }) => `${filePath.split("/").at(-1)} ${ruleId}`),
    );
    expect(found.sort()).toEqual([
      "tax.tests.ts hermetic/no-undiscoverable-test",
      "tax_tests.py hermetic/no-undiscoverable-test",
    ]);
  });
});
