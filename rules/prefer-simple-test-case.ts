import { findNeedlessTestCases } from "../src/checks/prefer-simple-test-case/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "prefer-simple-test-case",
  description: "Prefer SimpleTestCase for tests that never reach the database",
  messages: {
    needsNoDatabase: {
      problem: "No test of {{test}} reaches the database, yet running it makes Django create and migrate one.",
      help: "Extend {{base}}, which needs none.",
    },
    useBase: "Extend {{base}}.",
  },
  python: findNeedlessTestCases,
});
