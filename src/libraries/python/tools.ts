import type { Tool } from "../tool.js";
import { airflowDags } from "./airflow.js";
import { alembic } from "./alembic.js";
import { nox, setuptools } from "./build-tools.js";
import { celery } from "./celery.js";
import { dash, streamlit } from "./dashboards.js";
import { djangoFiles } from "./django/files.js";
import { servers } from "./servers.js";

/** Frameworks and tools that load a Python project's files. */
export const pythonTools: readonly Tool[] = [
  djangoFiles,
  alembic,
  airflowDags,
  celery,
  servers,
  streamlit,
  dash,
  setuptools,
  nox,
];
