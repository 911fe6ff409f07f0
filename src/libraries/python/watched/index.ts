import type { Watch } from "../../watch.js";
import { clients } from "./clients.js";
import { environment } from "./environment.js";
import { flask } from "./flask.js";
import { pydanticSettings } from "./pydantic-settings.js";
import { sqlalchemy } from "./sqlalchemy.js";
import { standardLibrary } from "./standard-library.js";

export const pythonWatches: readonly Watch[] = [
  standardLibrary,
  environment,
  pydanticSettings,
  flask,
  sqlalchemy,
  ...clients,
];
