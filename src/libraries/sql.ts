/** Calls that send SQL and yet touch no rows. A test takes the source text of a call, unless it says otherwise. */

const LITERAL = String.raw`(\(\s*((\w+\.)?text\(\s*)?["'\x60]|\w\x60)\s*`;
const END = String.raw`[\s;]*["'\x60]`;
const SETTING = new RegExp(String.raw`${LITERAL}((pragma|set)\s[^;"'\x60]+[\s;]*)+${END}`, "i");
const CONSTANT = String.raw`([\d\s+]+|(now|version|sqlite_version|database|current_database)\(\)|current_timestamp)`;
const PING = new RegExp(
  String.raw`${LITERAL}select\s+${CONSTANT}(\s*as\s+\w+)?${END}|\.(authenticate|validate)\(\)`,
  "i",
);

const SCHEMA_SQL =
  /\b(create|alter)\s+((unique|virtual|or replace)\s+)?(table|index|view|trigger|extension|schema|database)\b/i;
const SCHEMA_CALL =
  /\.(sync|synchronize|(sync|create|ensure)Index(es)?|createCollection|runMigrations|(create|alter|has)Table\w*|watch)\(|\.init\(\)|\bmigrate[.(]|\.exec\(\s*[^\s)"'\x60]|\.(query|run|execute)\(\s*\w*(schema|createTable|ddl)/i;

/** It makes tables or indexes, runs migrations or a script of statements, or starts to watch for changes. */
export const preparesSchema = (call: string): boolean => SCHEMA_SQL.test(call) || SCHEMA_CALL.test(call);

/** Takes a whole file, whose calls may get their statements from a variable, a helper or a `.sql` file. */
export const holdsSchema = (text: string): boolean => SCHEMA_SQL.test(text) || /\.sql["'\x60]/.test(text);

/** A pragma or a `SET`. */
export const configuresConnection = (call: string): boolean => SETTING.test(call);

/** `SELECT 1` and its like, which Sequelize's `authenticate()` sends too. */
export const pingsDatabase = (call: string): boolean => PING.test(call);

const SCHEMA = new RegExp(
  String.raw`\bcreate_all\b|${LITERAL}["'\s]*create\s+(unique\s+|virtual\s+)?(table|index|view)\s+if\s+not\s+exists\b`,
  "i",
);
/** The text is elsewhere, under a name that says what it is. */
const NAMED_SCHEMA = /\.executescript\(\s*[\w.]+(\(\))?\s*\)|\.execute\(\s*[\w.]*(schema|create|ddl)\w*\s*\)/i;
/** What Python's libraries call the same work, and the look that comes before it. */
const SCHEMA_METHOD =
  /\b(create_(tables?|index(es)?|collection|database)|ensure_index(es)?|generate_schemas|upgrade|table_exists|database_exists|list_collection_names|index_information|xgroup_create)\(|\.create\([^)]*checkfirst/;

/** It makes the tables that are missing, and leaves the rest alone. */
export const ensuresSchema = (call: string): boolean =>
  [SCHEMA, NAMED_SCHEMA, SCHEMA_METHOD].some((it) => it.test(call));

/** Stands for a piece of a statement that is not known, which is most often a table's name. */
export const ANY_TABLE = "…";

/** Takes the start of a statement. */
export const mayEmptyTables = (sql: string): boolean => /^\s*(truncate|delete\s+from|drop\s+table)\b/i.test(sql);

const EMPTIES = [
  /^truncate\s+(?:table\s+)?(?:only\s+)?([^\s,]+)/i,
  /^delete\s+from\s+(\S+)(?:\s+cascade)?$/i,
  // A table whose name is worked out is most often one that the test has just made.
  /^drop\s+table\s+(?:if\s+exists\s+)?(?!\S*…\S*$)([^\s,]+)/i,
  /^drop\s+schema\s+(?:if\s+exists\s+)?("?public"?)\s+cascade/i,
];

/** Takes the statements themselves, and gives the first table of each that leaves no row in it. */
export function emptiedBy(sql: string): string[] {
  return sql
    .replace(/--.*/g, "")
    .split(";")
    .flatMap((statement) => EMPTIES.flatMap((pattern) => pattern.exec(statement.trim())?.[1] ?? []))
    .map((table) => table.replace(/["'`[\]]/g, ""));
}
