import type { Library } from "../model/library.js";
import { arrays } from "./javascript/arrays.js";
import { express } from "./javascript/http/express.js";
import { supertest } from "./javascript/http/supertest.js";
import { nest } from "./javascript/nest/index.js";
import { nestModules } from "./javascript/nest/modules.js";
import { node } from "./javascript/node.js";
import { objects } from "./javascript/objects.js";
import { promises } from "./javascript/promises.js";
import { runnerConfigs } from "./javascript/runner-configs.js";
import { strings } from "./javascript/strings.js";
import { assertions } from "./javascript/testing/assertions.js";
import { testFrameworks } from "./javascript/testing/frameworks.js";
import { mocks } from "./javascript/testing/mocks.js";
import { wrappers } from "./javascript/wrappers.js";

/** JavaScript libraries that use no database themselves, but decide which code runs. */
export const scriptLibraries: readonly Library[] = [
  objects,
  arrays,
  strings,
  promises,
  node,
  wrappers,
  testFrameworks,
  assertions,
  runnerConfigs,
  mocks,
  nest,
  nestModules,
  express,
  supertest,
];
