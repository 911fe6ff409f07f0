import { findCommitsInTestCases } from "../src/checks/no-commit-in-test-case/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-commit-in-test-case",
  description: "Disallow commits, rollbacks and uncaptured commit hooks in a django.test.TestCase",
  messages: {
    forbidden: {
      problem:
        "{{test}} is a TestCase, in whose transaction {{operation}}() raises TransactionManagementError: {{chain}}.",
      help: "Extend TransactionTestCase, or use transaction.atomic() instead.",
    },
    neverCalled: {
      problem: "{{test}} is a TestCase, which never commits, so this callback is never called.",
      help: "Register it inside `with self.captureOnCommitCallbacks(execute=True)`, or extend TransactionTestCase.",
    },
    useBase: "Extend {{base}}.",
    capture: "Capture the callback and run it.",
  },
  python: findCommitsInTestCases,
});
