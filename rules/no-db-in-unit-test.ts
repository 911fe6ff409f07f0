import { findDatabaseUseInJavaScriptTests } from "../src/checks/no-db-in-unit-test/javascript/findings.js";
import { findDatabaseUseInTests } from "../src/checks/no-db-in-unit-test/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

export default defineRule({
  name: "no-db-in-unit-test",
  description: "Disallow database use in tests that are not set up for it",
  messages: {
    unittest: {
      problem: "{{test}} is a plain unittest.TestCase, so run alone it uses the real database: {{chain}}.",
      help: "Extend django.test.TestCase, or mock the call.",
    },
    simpleTestCase: {
      problem: "{{test}} is a SimpleTestCase, so Django fails it when it uses the database: {{chain}}.",
      help: "Extend django.test.TestCase, or mock the call.",
    },
    pytest: {
      problem: "{{test}} has no django_db mark, so pytest-django fails it when it uses the database: {{chain}}.",
      help: "Add @pytest.mark.django_db, or mock the call.",
    },
    sharedFixture: {
      problem: "pytest-django blocks the database in set-up that {{test}} shares with other tests: {{chain}}.",
      help: "Do it for each test, or inside `django_db_blocker.unblock()`.",
    },
    undeclaredDatabase: {
      problem: 'Django fails {{test}} when it uses the undeclared database "{{alias}}": {{chain}}.',
      help: "{{cure}}, or mock the call.",
    },
    reachesDatabase: {
      problem: "This test reaches the application's real database: {{chain}}{{more}}.",
      help: "{{missedMock}}Mock the call, or list the file in the `database-tests` setting.",
    },
    changesRows: {
      problem: "This test writes to the application's real database whenever that is running: {{chain}}{{more}}.",
      help: "Mock the call, or list the file in the `database-tests` setting.",
    },
    importConnects: {
      problem: "This import loads {{module}}, which uses the real database: {{chain}}.",
      help: "{{missedMock}}Mock that module with a factory, or make it connect on first use.",
    },
    useBase: "Extend {{base}}.",
    addMark: "Add @pytest.{{mark}}.",
    mockModule: "Add {{call}}.",
  },
  fixable: true,
  python: findDatabaseUseInTests,
  javascript: findDatabaseUseInJavaScriptTests,
});
