import type { Library } from "../../model/library.js";
import { airflow } from "./airflow.js";
import { alembicCommands } from "./alembic.js";
import { asyncDrivers } from "./async-drivers.js";
import { dbApi } from "./db-api.js";
import { djangoAllauth } from "./django-allauth.js";
import { djangoConstance } from "./django-constance.js";
import { djangoDynamicPreferences } from "./django-dynamic-preferences.js";
import { djangoFilter } from "./django-filter.js";
import { djangoGuardian } from "./django-guardian.js";
import { djangoLifecycle } from "./django-lifecycle.js";
import { djangoMptt } from "./django-mptt.js";
import { djangoRestFramework } from "./django-rest-framework/serializers.js";
import { djangoSchedulers } from "./django-schedulers.js";
import { djangoSolo } from "./django-solo.js";
import { djangoTaggit } from "./django-taggit.js";
import { djangoTreebeard } from "./django-treebeard.js";
import { djangoWaffle } from "./django-waffle.js";
import { django } from "./django/orm.js";
import { factoryBoy } from "./factory-boy/index.js";
import { modelBakery } from "./model-bakery.js";
import { mongoengine } from "./mongoengine.js";
import { pandas } from "./pandas.js";
import { peewee } from "./peewee.js";
import { pymongo } from "./pymongo.js";
import { redis } from "./redis/index.js";
import { sqlalchemy } from "./sqlalchemy/index.js";
import { tortoise } from "./tortoise.js";
import { wagtail } from "./wagtail.js";

export const pythonDatabases: readonly Library[] = [
  django,
  djangoRestFramework,
  djangoFilter,
  djangoTreebeard,
  djangoMptt,
  djangoLifecycle,
  djangoTaggit,
  djangoGuardian,
  djangoConstance,
  djangoDynamicPreferences,
  djangoSolo,
  djangoAllauth,
  djangoSchedulers,
  djangoWaffle,
  wagtail,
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
