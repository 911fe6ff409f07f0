import { configDefaults, defineConfig } from "vitest/config";
import { COMPILED_FILES, redirectToCompiled } from "./test/support/compiled-source.js";

/** `--mode quick` runs the tests of the analysis itself, without those that start a process for each case. */
const QUICK = {
  include: ["test/{syntax,project,evaluator,loading,checks,rules}/**/*.test.ts"],
  exclude: [
    "test/syntax/python/parse.test.ts",
    "test/project/{cache,static-files,store}.test.ts",
    "test/loading/{parse-errors,harmless-python,python/witnesses}.test.ts",
    "test/checks/**/{test-files,lazy-fields}.test.ts",
    "test/rules/*/*/{runners,fixes,entry-points,by-hand,machinery,versions,generated}.test.ts",
    "test/rules/*/*/{more-runners,search-paths,inside-files,templates,unknowns,guards,witnesses}.test.ts",
    "test/rules/no-circular-import/javascript/{projects,components,applications}.test.ts",
    "test/rules/no-module-shadowing/javascript/findings.test.ts",
    "test/rules/no-import-time-query/javascript/findings.test.ts",
    "test/rules/{no-module-shadowing,no-db-in-unit-test,no-legacy-test-api}/python/findings.test.ts",
    "test/rules/no-undiscoverable-test/python/{django,pytest,pytest-config}.test.ts",
  ],
};

export default defineConfig(({ mode }) => ({
  plugins: [redirectToCompiled],
  test: {
    ...(mode === "quick" ? QUICK : { include: ["test/**/*.test.ts"] }),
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
}));
