import noImportTimeQuery from "./no-import-time-query.js";
import noDbInUnitTest from "./no-db-in-unit-test.js";
import noModuleShadowing from "./no-module-shadowing.js";
import noUndiscoverableTest from "./no-undiscoverable-test.js";
import noCircularImport from "./no-circular-import.js";
import noDependencyCycle from "./no-dependency-cycle.js";
import noBrokenRelativeImport from "./no-broken-relative-import.js";
import noUnsafeTestRunner from "./no-unsafe-test-runner.js";
import noLegacyTestApi from "./no-legacy-test-api.js";
import noCommitInTestCase from "./no-commit-in-test-case.js";
import noModelsBeforeSetup from "./no-models-before-setup.js";
import noLiveModelInMigration from "./no-live-model-in-migration.js";
import noEnvReadBeforeLoad from "./no-env-read-before-load.js";
import noTestOnRealDatabase from "./no-test-on-real-database.js";
import noLostSessionWrite from "./no-lost-session-write.js";
import noFlushedMigrationData from "./no-flushed-migration-data.js";
import noSharedCacheInTest from "./no-shared-cache-in-test.js";
import preferFastPasswordHasher from "./prefer-fast-password-hasher.js";
import preferSimpleTestCase from "./prefer-simple-test-case.js";

export const rules = {
  "no-import-time-query": noImportTimeQuery,
  "no-db-in-unit-test": noDbInUnitTest,
  "no-module-shadowing": noModuleShadowing,
  "no-undiscoverable-test": noUndiscoverableTest,
  "no-circular-import": noCircularImport,
  "no-dependency-cycle": noDependencyCycle,
  "no-broken-relative-import": noBrokenRelativeImport,
  "no-unsafe-test-runner": noUnsafeTestRunner,
  "no-legacy-test-api": noLegacyTestApi,
  "no-commit-in-test-case": noCommitInTestCase,
  "no-models-before-setup": noModelsBeforeSetup,
  "no-live-model-in-migration": noLiveModelInMigration,
  "no-env-read-before-load": noEnvReadBeforeLoad,
  "no-test-on-real-database": noTestOnRealDatabase,
  "no-lost-session-write": noLostSessionWrite,
  "no-flushed-migration-data": noFlushedMigrationData,
  "no-shared-cache-in-test": noSharedCacheInTest,
  "prefer-fast-password-hasher": preferFastPasswordHasher,
  "prefer-simple-test-case": preferSimpleTestCase,
};
