import type { Convention, Tool } from "../tool.js";

export const TASKS: Convention = { files: ["**/tasks.py"], role: "imported", as: "an app's tasks" };

export const celery: Tool = { name: "Celery", packages: ["celery"], loads: [TASKS] };
