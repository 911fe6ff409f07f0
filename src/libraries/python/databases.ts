import type { Library } from "../../model/library.js";
import { airflow } from "./airflow.js";
import { alembicCommands } from "./alembic.js";
import { asyncDrivers } from "./async-drivers.js";
import { dbApi } from "./db-api.js";
import { djangoFilter } from "./django-filter.js";
import { djangoRestFramework } from "./django-rest-framework/serializers.js";
import { djangoTreebeard } from "./django-treebeard.js";
import { django } from "./django/orm.js";
import { factoryBoy } from "./factory-boy.js";
import { modelBakery } from "./model-bakery.js";
import { mongoengine } from "./mongoengine.js";
import { pandas } from "./pandas.js";
import { peewee } from "./peewee.js";
import { pymongo } from "./pymongo.js";
import { redis } from "./redis/index.js";
import { sqlalchemy } from "./sqlalchemy/index.js";
import { tortoise } from "./tortoise.js";

export const pythonDatabases: readonly Library[] = [
  django,
  djangoRestFramework,
  djangoFilter,
  djangoTreebeard,
  factoryBoy,
  modelBakery,
  sqlalchemy,
  alembicCommands,
  dbApi,
  asyncDrivers,
  pandas,
  peewee,
  tortoise,
  pymongo,
  mongoengine,
  redis,
  airflow,
];
