import { findSharedCaches } from "../src/checks/no-shared-cache-in-test/python/findings.js";
import { defineRule } from "../src/eslint/rule.js";

const help = "Give the tests a local-memory cache, or a LOCATION of their own.";

export default defineRule({
  name: "no-shared-cache-in-test",
  description: "Disallow tests that clear or write to the application's own cache",
  messages: {
    clears: { problem: "{{test}} empties the {{kind}} cache that the application uses ({{place}}).", help },
    writes: { problem: "{{test}} writes to the {{kind}} cache that the application uses ({{place}}).", help },
    useLocalMemory: "Give the tests local-memory caches.",
  },
  python: findSharedCaches,
});
