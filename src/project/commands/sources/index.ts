import { ci } from "./ci.js";
import { make } from "./make.js";
import { shellScripts } from "./shell-scripts.js";
import type { CommandSource } from "./source.js";
import { packageScripts, pythonTasks } from "./tasks.js";
import { tox } from "./tox.js";

export const SOURCES: CommandSource[] = [make, tox, shellScripts, ci, packageScripts, pythonTasks];
