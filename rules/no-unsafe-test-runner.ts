import { findUnsafeRunners } from "../src/checks/no-unsafe-test-runner/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const harm = "{{runner}} sets up no test database, so its tests get the real one";
const help = "Remove this override: Django already skips the set-up when only SimpleTestCases run.";

export default defineRule({
  name: "no-unsafe-test-runner",
  description: "Disallow test runners that leave the tests on the real database",
  messages: {
    flushes: { problem: `${harm}, and {{test}} ({{place}}), a TransactionTestCase, empties every table of it.`, help },
    reaches: { problem: `${harm}, and {{test}} ({{place}}) uses it: {{chain}}.`, help },
    remove: "Let Django set up and tear down the test databases.",
  },
  python: findUnsafeRunners,
});
