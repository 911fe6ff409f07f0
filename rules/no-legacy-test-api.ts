import { findLegacyTestApi } from "../src/checks/no-legacy-test-api/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-legacy-test-api",
  description: "Disallow testing APIs that the project's Django has removed or ignores",
  messages: {
    simpleRunner:
      "Django 1.8 removed `django.test.simple`, so importing it fails. Use `django.test.runner.DiscoverRunner`, which finds tests in every test*.py file.",
    bundledUnittest: "Django 1.9 removed `django.utils.unittest`, so importing it fails. Import `unittest` itself.",
    deadSuite:
      "Since Django 1.6 the test runner does not call `suite()`, so the tests that only it adds never run. Return it from `load_tests`, or delete it and name the files test*.py.",
    recursiveSuite:
      "`build_suite` loads this app's tests, which calls `suite()` again, until the stack overflows. Build the suite from the test classes or the other modules.",
    ignoredAttribute:
      "Since Django {{version}} `{{name}}` is silently ignored, so these tests {{effect}}. Write `{{modern}}`.",
    ignoredSetting:
      'Since Django 1.9 `{{name}}` is silently ignored, so the test database is made without it. Write `"TEST": {"{{modern}}": …}`.',
    modernise: "Use the modern form, which makes the value take effect.",
    addLoadTests: "Add a `load_tests` that returns this suite.",
  },
  fixable: true,
  python: findLegacyTestApi,
});
