import { configDefaults, defineConfig } from "vitest/config";
import { COMPILED_FILES, redirectToCompiled } from "./test/support/compiled-source.js";

export default defineConfig({
  plugins: [redirectToCompiled],
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    server: { deps: { external: [COMPILED_FILES] } },
    // Watch mode cannot see which tests import a compiled file.
    forceRerunTriggers: [...configDefaults.forceRerunTriggers, `${import.meta.dirname}/{src,rules}/**`],
    // A worker loads the analyzer, ESLint and the compilers once, and keeps them warm for all its files.
    isolate: false,
    // Vitest would leave one core idle, which on two is half of them.
    maxWorkers: "100%",
    // Many tests start real interpreters and test runners.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    env: { HERMETIC_NO_CACHE: "1" },
  },
});
