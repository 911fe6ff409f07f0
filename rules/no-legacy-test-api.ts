import { findLegacyTestApi } from "../src/checks/no-legacy-test-api/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-legacy-test-api",
  description: "Disallow testing APIs that the project's Django has removed or ignores",
  messages: {
    simpleRunner: {
      problem: "Django 1.8 removed `django.test.simple`, so importing it fails.",
      help: "Use `django.test.runner.DiscoverRunner`, which finds tests in every test*.py file.",
    },
    bundledUnittest: {
      problem: "Django 1.9 removed `django.utils.unittest`, so importing it fails.",
      help: "Import `unittest` itself.",
    },
    deadSuite: {
      problem: "Since Django 1.6 the test runner does not call `suite()`, so the tests that only it adds never run.",
      help: "Return it from `load_tests`, or delete it and name the files test*.py.",
    },
    recursiveSuite: {
      problem: "`build_suite` loads this app's tests, which calls `suite()` again, until the stack overflows.",
      help: "Build the suite from the test classes or the other modules.",
    },
    ignoredAttribute: {
      problem: "Since Django {{version}} `{{name}}` is silently ignored, so these tests {{effect}}.",
      help: "Write `{{modern}}`.",
    },
    ignoredSetting: {
      problem: "Since Django 1.9 `{{name}}` is silently ignored, so the test database is made without it.",
      help: 'Write `"TEST": {"{{modern}}": …}`.',
    },
    modernise: "Use the modern form, which makes the value take effect.",
    addLoadTests: "Add a `load_tests` that returns this suite.",
  },
  fixable: true,
  python: findLegacyTestApi,
});
