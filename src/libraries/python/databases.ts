import type { Library } from "../../model/library.js";
import { dbApi } from "./db-api.js";
import { djangoFilter } from "./django-filter.js";
import { djangoRestFramework } from "./django-rest-framework/serializers.js";
import { djangoTreebeard } from "./django-treebeard.js";
import { django } from "./django/orm.js";
import { factoryBoy } from "./factory-boy.js";
import { modelBakery } from "./model-bakery.js";
import { sqlalchemy } from "./sqlalchemy.js";

export const pythonDatabases: readonly Library[] = [
  django,
  djangoRestFramework,
  djangoFilter,
  djangoTreebeard,
  factoryBoy,
  modelBakery,
  sqlalchemy,
  dbApi,
];
