import type { Convention, Tool } from "../tool.js";

export const SERVER_ENTRY: Convention = {
  files: ["**/{wsgi,asgi}.py"],
  role: "imported",
  as: "the application's entry",
};

/** They import the application from the current folder. */
export const SERVER_COMMANDS = new Set(["gunicorn", "uvicorn", "daphne", "hypercorn", "granian", "celery", "flask"]);

export const servers: Tool = { name: "a WSGI or ASGI server", packages: [], loads: [SERVER_ENTRY] };
