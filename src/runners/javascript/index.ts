import { angular } from "./angular.js";
import { ava } from "./ava.js";
import { bun } from "./bun.js";
import { cypress } from "./cypress.js";
import { jasmine } from "./jasmine.js";
import { jest } from "./jest/index.js";
import { karma } from "./karma.js";
import { mocha } from "./mocha.js";
import { nodeTest } from "./node-test.js";
import { playwright } from "./playwright.js";
import type { JavaScriptRunner } from "./runner.js";
import { vitest } from "./vitest.js";

/** The runners whose search for files is known in full. */
export const JUDGED_RUNNERS: readonly JavaScriptRunner[] = [
  jest,
  vitest,
  mocha,
  nodeTest,
  jasmine,
  karma,
  angular,
  ava,
  bun,
];
export const JAVASCRIPT_RUNNERS: readonly JavaScriptRunner[] = [...JUDGED_RUNNERS, playwright, cypress];
