import type { Library } from "../../model/library.js";
import { betterAuth } from "./better-auth.js";
import { caches } from "./caches.js";
import { express } from "./express.js";
import { fastify } from "./fastify.js";
import { hono } from "./hono.js";
import { inversify } from "./inversify.js";
import { nest } from "./nest/index.js";
import { nestModules } from "./nest/modules.js";
import { node } from "./node.js";
import { runnerConfigs } from "./runner-configs.js";
import { environmentVariables } from "./situations.js";
import { arrays } from "./standard-library/arrays.js";
import { json } from "./standard-library/json.js";
import { objects } from "./standard-library/objects.js";
import { promises } from "./standard-library/promises.js";
import { requests } from "./standard-library/requests.js";
import { strings } from "./standard-library/strings.js";
import { stateContainers } from "./state-containers.js";
import { supertest } from "./supertest.js";
import { assertions } from "./testing/assertions.js";
import { testFrameworks } from "./testing/frameworks.js";
import { mocks } from "./testing/mocks.js";
import { trpc } from "./trpc.js";
import { wrappers } from "./wrappers.js";

/** JavaScript libraries that use no database themselves, but decide which code runs. */
export const javascriptLibraries: readonly Library[] = [
  objects,
  arrays,
  strings,
  promises,
  json,
  requests,
  node,
  environmentVariables,
  wrappers,
  caches,
  stateContainers,
  testFrameworks,
  assertions,
  runnerConfigs,
  mocks,
  nest,
  nestModules,
  inversify,
  express,
  hono,
  fastify,
  supertest,
  trpc,
  betterAuth,
];
