import { findJavaScriptImportTimeQueries } from "../src/checks/no-import-time-query/javascript/findings.js";
import { findImportTimeQueries } from "../src/checks/no-import-time-query/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-import-time-query",
  description: "Disallow database queries and connections while a module is being imported",
  messages: {
    query: {
      problem: "Importing this module queries the database{{harm}}: {{chain}}.",
      help: "Move the query{{more}} into {{cure}}.",
    },
    scriptQuery: {
      problem: "Importing this module queries the database, even in a test or a build: {{chain}}.",
      help: "Move the query{{more}} into a function that runs on first use.",
    },
    queryInTestFile: {
      problem: "Loading this test file queries the database before any hook has prepared it: {{chain}}.",
      help: "Move the query{{more}} into a hook or a test.",
    },
    connection: {
      problem: "Importing this module connects to the database: {{chain}}, and {{witness}}.",
      help: "Move the connection{{more}} into a function that runs on first use.",
    },
    queryInReady: {
      problem: "AppConfig.ready() uses the database at every start-up, even before `migrate`: {{chain}}.",
      help: "Move the call{{more}} to first use, a `post_migrate` receiver or a data migration.",
    },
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
