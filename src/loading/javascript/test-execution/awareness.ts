/** Signs, in one test file and in what it loads, that its author knows of the database and wants it. */
import type { DatabaseUse } from "../../../model/effects.js";
import { reachable } from "../../../model/graph.js";
import { likelySpecifiers } from "../../../project/javascript/importers.js";
import { textMatches } from "../../../project/text-search.js";
import { setsNodeEnvToTest } from "./intent.js";
import { declinesDatabase } from "./isolation.js";
import type { TestModules } from "./test-modules.js";

const CLIENT = /\w*(db|database|pool|knex|prisma|sequelize|mongoose|connection|datasource|(?<!f)orm|sql)(client)?/
  .source;
const CLOSES_THE_CLIENT = new RegExp(
  String.raw`\bafter(All|Each)?\(((?!\b(it|test|describe)\()[^]){0,4000}?\b${CLIENT}(\(\))?\.(end|close|destroy|\$?disconnect)\((true|done)?\)`,
  "i",
);
/** The label of a call that makes, empties or fills the tables. */
const PREPARES_THE_TABLES =
  /(?<![a-z])seed|(reset|clear|clean|truncate|set_?up)\w*(db|database|tables)|\.migrate(\.|ToLatest)|runMigrations|\.(sync|synchronize|dropDatabase|(create|drop)Table\w*)\(/i;

const ADDS_ROWS = /\.(create(Many)?|bulkCreate|insert\w*|upsert|save)\(|\binsert\s+into\b/i;
const REMOVES_ROWS = /\.(delete\w*|del|destroy|remove|truncate|clear)\(|\b(delete\s+from|truncate)\b/i;
const OPENS_A_CALLBACK = /(?<![.\w])((before|after)(All|Each)?|it|test)(\.\w+)?\(/g;
const SAYS_REAL_DATABASE =
  /^describe\(\s*["'`](?!.*\b(no|not|without|never)\b).*\b(real|live)[ -](db|database|postgres|mysql|mongo)/im;

const DATABASE = "(DATABASE|DB|MONGO|POSTGRES|PG|MYSQL|SQLITE)";
const READS_A_TEST_ADDRESS = new RegExp(String.raw`\benv(\.|\[["'])(\w+_)?(TEST\w*_${DATABASE}|${DATABASE}\w*_TEST)`);
const NAMES_A_TEST_DATABASE =
  /\b(database|dbName|connectionString|storage)["']?\s*:\s*["'`][^"'`\n]*[_/.-]test(_?db)?(\.\w+)?["'`]/;
const CREATES_A_DATABASE = /["'`]\s*(create|drop) database\b/i;
/** An env file that is named for the environment, a choice by it, or a table of configs with one for tests. */
const FOLLOWS_NODE_ENV = new RegExp(
  [
    /\.env\.(test\b|\$\{|["']\s*\+)/.source,
    /["']test["']\s*(\?|\)\s*\{?|:)[^;]{0,120}?[_-]test\b/.source,
    /\btest["']?\s*:\s*\{[^}]*\b(client|dialect|connection|database|db|uri)["']?\s*:/.source,
  ].join("|"),
);

/** Who replaces a part of the database layer means to have no database, not even one for tests. */
const REPLACES_DATABASE_CODE =
  /\.(mock|overrideModule|overrideProvider)\(\s*[^,)]*(\bdb\b|database|postgres|mongo|prisma|knex|sequelize|repositor)/i;

export function modulesLoadedBy(project: TestModules, start: string): Set<string> {
  return reachable([start], (file) =>
    likelySpecifiers(project.workspace, file).flatMap((specifier) => {
      const target = project.resolve(file, specifier);
      return "module" in target ? target.module.path : [];
    }),
  );
}

/** The application, or a helper of the tests, picks another database for them, so they never reach the real one. */
function loadsATestDatabase(project: TestModules, file: string): boolean {
  if (textMatches(project.workspace, file, REPLACES_DATABASE_CODE) || declinesDatabase(project, file)) return false;
  const patterns = [READS_A_TEST_ADDRESS, ...(setsNodeEnvToTest(project.run) ? [FOLLOWS_NODE_ENV] : [])];
  return [...modulesLoadedBy(project, file)].some((module) =>
    [...patterns, ...(project.isTestCode(module) ? [NAMES_A_TEST_DATABASE, CREATES_A_DATABASE] : [])].some((pattern) =>
      textMatches(project.workspace, module, pattern),
    ),
  );
}

/** A hook of the file's own removes rows that the file adds, or clears more than one table. */
function keepsOwnRows({ workspace }: TestModules, file: string, uses: readonly DatabaseUse[]): boolean {
  const text = workspace.read(file) ?? "";
  const calls = new Map(
    uses.flatMap(({ trace }) => {
      const last = trace.at(-1);
      return last?.file === file ? [[last.span.start, text.slice(last.span.start, last.span.end)] as const] : [];
    }),
  );
  const isInHook = (start: number) =>
    /^(before|after)/.test(text.slice(0, start).match(OPENS_A_CALLBACK)?.at(-1) ?? "");
  const removals = [...calls].filter(([start, call]) => REMOVES_ROWS.test(call) && isInHook(start)).length;
  return removals > 1 || (removals === 1 && [...calls.values()].some((call) => ADDS_ROWS.test(call)));
}

/** Nobody closes a client or prepares tables by accident. */
export function expectsDatabase(project: TestModules, file: string, uses: readonly DatabaseUse[]): boolean {
  const holds = (pattern: RegExp) => textMatches(project.workspace, file, pattern);
  const prepares = ({ trace }: DatabaseUse) =>
    trace.some((step) => step.file === file && PREPARES_THE_TABLES.test(step.label));
  return (
    uses.some(prepares) ||
    keepsOwnRows(project, file, uses) ||
    // What a file with a database in memory closes is that one.
    (holds(CLOSES_THE_CLIENT) && !holds(/:memory:/)) ||
    holds(SAYS_REAL_DATABASE) ||
    loadsATestDatabase(project, file)
  );
}
