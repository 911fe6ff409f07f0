import { findFlushedMigrationData } from "../src/checks/no-flushed-migration-data/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const help = "Make the row in the test's set-up, or set serialized_rollback on every test that flushes.";

export default defineRule({
  name: "no-flushed-migration-data",
  description: "Disallow tests that need a data migration's rows after a flush has removed them",
  messages: {
    flushed: { problem: "This needs a {{model}} from {{migration}}, which the flush after {{earlier}} removes.", help },
    flushedLastRun: {
      problem: "This needs a {{model}} from {{migration}}, which a kept test database loses in its first run.",
      help,
    },
    restore: "Set serialized_rollback on the classes that flush.",
  },
  python: findFlushedMigrationData,
});
