import { findUnsafeRunners } from "../src/checks/no-unsafe-test-runner/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const REMOVE_IT = "Remove this override: Django already skips the set-up when only SimpleTestCases run.";

export default defineRule({
  name: "no-unsafe-test-runner",
  description: "Disallow test runners that leave the tests on the real database",
  messages: {
    flushes: {
      problem: "{{runner}} sets up no test database, so {{test}} ({{place}}) empties every table of the real one.",
      help: REMOVE_IT,
    },
    reaches: {
      problem: "{{runner}} sets up no test database, so {{test}} ({{place}}) uses the real one: {{chain}}.",
      help: REMOVE_IT,
    },
    remove: "Let Django set up and tear down the test databases.",
  },
  python: findUnsafeRunners,
});
