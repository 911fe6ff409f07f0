import type { Convention, Tool } from "../tool.js";

export const SERVER_ENTRY: Convention = {
  files: ["**/{wsgi,asgi,passenger_wsgi}.py"],
  role: "program",
  as: "the application's entry",
};

/** They import the application from the current folder. */
export const SERVER_COMMANDS = new Set(["gunicorn", "uvicorn", "daphne", "hypercorn", "granian", "celery", "flask"]);
/** Each is given the application's module or file among its words. */
export const APPLICATION_COMMANDS = new Set([...SERVER_COMMANDS, "fastapi", "streamlit", "uwsgi", "waitress-serve"]);

/** What makes the object that a server is given: a framework's class, or a factory by its customary name. */
export const MAKES_APPLICATION =
  /(^|\.)(Flask|FastAPI|Starlette|Quart|Sanic|Litestar|Bottle|Dash|(create|make|build|get)_(\w+_)?app(lication)?)$/;

export const servers: Tool = { name: "a WSGI or ASGI server", packages: [], loads: [SERVER_ENTRY] };
