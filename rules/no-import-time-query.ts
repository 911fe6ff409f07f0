import { findJavaScriptImportTimeQueries } from "../src/checks/no-import-time-query/javascript/findings.js";
import { findImportTimeQueries } from "../src/checks/no-import-time-query/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-import-time-query",
  description: "Disallow database queries and connections while a module is being imported",
  messages: {
    query: "Importing this module queries the database: {{chain}}. {{harm}}.",
    scriptQuery:
      "Importing this module queries the database: {{chain}}. Every test, build and script that imports it then needs the real database, with its schema in place. Move it into a function that the entry point or the first caller runs.",
    queryInTestFile:
      "Loading this test file queries the database: {{chain}}. That runs while the tests are collected, before any hook has prepared the database, and even if they are skipped. Move it into a hook or a test.",
    connection:
      "Importing this module connects to the database: {{chain}}. {{witness}}, and then needs the real database. Connect on first use, inside a function.",
    queryInReady:
      "AppConfig.ready() uses the database: {{chain}}. It runs at every start-up, before the test database exists and before `migrate`. Move it to first use, a `post_migrate` receiver or a data migration.",
    passCallable: "Pass {{keywords}} as a callable, which runs each time the value is needed.",
    passFunction: "Pass {{keywords}} as a module-level function. This needs a new migration.",
    passChoicesFunction:
      "Pass {{keywords}} as a module-level function. This needs a new migration, and system checks still call it, so a fresh database needs `migrate --skip-checks`.",
  },
  fixable: true,
  options: { allowConnections: false },
  python: findImportTimeQueries,
  javascript: findJavaScriptImportTimeQueries,
});
