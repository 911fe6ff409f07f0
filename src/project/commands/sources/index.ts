import { ci } from "./ci.js";
import { compose, dockerfile, procfile } from "./containers.js";
import { just } from "./just.js";
import { make } from "./make.js";
import { nox } from "./nox.js";
import { shellScripts } from "./shell-scripts.js";
import type { CommandSource } from "./source.js";
import { packageScripts, pythonTasks } from "./tasks.js";
import { tox } from "./tox.js";

export const SOURCES: CommandSource[] = [
  make,
  just,
  tox,
  nox,
  shellScripts,
  ci,
  packageScripts,
  pythonTasks,
  procfile,
  dockerfile,
  compose,
];
