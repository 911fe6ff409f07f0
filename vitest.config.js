import { defineConfig } from "vitest/config";

export default defineConfig({
  // Many tests start real interpreters and test runners.
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // Vitest would leave one core idle, which on two is half of them.
    maxWorkers: "100%",
    testTimeout: 180_000,
    hookTimeout: 180_000,
    env: { HERMETIC_NO_CACHE: "1" },
  },
});
