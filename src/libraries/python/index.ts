import type { Library } from "../../model/library.js";
import { celeryTasks } from "./celery-tasks.js";
import { decorators } from "./decorators.js";
import { djangoRestFrameworkViews } from "./django-rest-framework/views.js";
import { djangoTest } from "./django/test.js";
import { djangoUrls } from "./django/urls.js";
import { djangoUtilities } from "./django/utilities.js";
import { djangoViews } from "./django/views.js";
import { flask } from "./flask.js";
import { pydantic } from "./pydantic.js";
import { pytest } from "./pytest/marks.js";
import { builtins } from "./standard-library/builtins.js";
import { containers } from "./standard-library/containers.js";
import { importlib } from "./standard-library/importlib.js";
import { logging } from "./standard-library/logging.js";
import { mock } from "./standard-library/mock.js";
import { standardLibrary } from "./standard-library/modules.js";
import { processState } from "./standard-library/process.js";
import { unittest } from "./standard-library/unittest.js";
import { fastapi } from "./web/fastapi.js";

/** Python libraries that use no database themselves, but decide which code runs. */
export const pythonLibraries: readonly Library[] = [
  builtins,
  containers,
  standardLibrary,
  decorators,
  celeryTasks,
  importlib,
  logging,
  processState,
  unittest,
  mock,
  pytest,
  djangoUtilities,
  djangoUrls,
  djangoViews,
  djangoTest,
  djangoRestFrameworkViews,
  flask,
  fastapi,
  pydantic,
];
