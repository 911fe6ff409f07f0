import type { Library } from "../model/library.js";
import { djangoRestFrameworkViews } from "./django/rest-framework.js";
import { djangoTest } from "./django/test.js";
import { djangoUrls } from "./django/urls.js";
import { djangoUtilities } from "./django/utilities.js";
import { djangoViews } from "./django/views.js";
import { pytest } from "./pytest.js";
import { builtins } from "./python/builtins.js";
import { containers } from "./python/containers.js";
import { decorators } from "./python/decorators.js";
import { importlib } from "./python/importlib.js";
import { mock } from "./python/mock.js";
import { standardLibrary } from "./python/standard-library.js";
import { unittest } from "./python/unittest.js";

/** Python libraries that use no database themselves, but decide which code runs. */
export const pythonLibraries: readonly Library[] = [
  builtins,
  containers,
  standardLibrary,
  decorators,
  importlib,
  unittest,
  mock,
  pytest,
  djangoUtilities,
  djangoUrls,
  djangoViews,
  djangoTest,
  djangoRestFrameworkViews,
];
