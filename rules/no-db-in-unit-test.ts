import { findDatabaseUseInJavaScriptTests } from "../src/checks/no-db-in-unit-test/javascript/findings.js";
import { findDatabaseUseInTests } from "../src/checks/no-db-in-unit-test/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-db-in-unit-test",
  description: "Disallow database use in tests that are not set up for it",
  messages: {
    unittest:
      "{{test}} is a plain unittest.TestCase but uses the database: {{chain}}. Nothing rolls its rows back, and run alone it reaches the real database. Extend django.test.TestCase, or mock the call.",
    simpleTestCase:
      "{{test}} is a SimpleTestCase without `databases` but uses the database: {{chain}}. Django fails the test there. Extend django.test.TestCase, or mock the call.",
    pytest:
      "{{test}} has no django_db mark or database fixture but uses the database: {{chain}}. pytest-django fails the test there. Add @pytest.mark.django_db, or mock the call.",
    sharedFixture:
      "Set-up that {{test}} shares with other tests uses the database: {{chain}}. pytest-django blocks that, even for a marked test. Do it for each test, or inside `django_db_blocker.unblock()`.",
    undeclaredDatabase:
      '{{test}} uses the database "{{alias}}", which it does not declare: {{chain}}. Django fails the test there. {{cure}}, or mock the call.',
    reachesDatabase:
      "This test reaches the application's real database: {{chain}}.{{missedMock}} It fails without that database, and may change its rows. Mock the call, or list the file in the `database-tests` setting if that is meant.",
    changesRows:
      "This test writes to the application's real database wherever that is running: {{chain}}. Elsewhere the failure is caught, so it passes unnoticed. Mock the call, or list the file in the `database-tests` setting if that is meant.",
    importConnects:
      "This import loads {{module}}, which uses the real database as it loads: {{chain}}.{{missedMock}} Mock that module with a factory, or make it connect on first use.",
    useBase: "Extend {{base}}.",
    addMark: "Add @pytest.{{mark}}.",
    mockModule: "Add {{call}}.",
  },
  fixable: true,
  python: findDatabaseUseInTests,
  javascript: findDatabaseUseInJavaScriptTests,
});
