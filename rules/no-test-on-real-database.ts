import { findJavaScriptWipes } from "../src/checks/no-test-on-real-database/javascript/findings.js";
import { findPythonWipes } from "../src/checks/no-test-on-real-database/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const problem = "The tests destroy data in the application's own database ({{database}}): {{chain}}.";

export default defineRule({
  name: "no-test-on-real-database",
  description: "Disallow tests that drop or empty the application's own database",
  messages: {
    wipes: { problem, help: "Give the tests a database of their own, and set its address before the client is made." },
    tooLate: { problem, help: "Set {{name}} before the client is made at {{client}}: {{setting}} is too late." },
    setEarlier: "Set {{name}} before the application is imported.",
  },
  python: findPythonWipes,
  javascript: findJavaScriptWipes,
});
