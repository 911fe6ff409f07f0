/** Flask-SQLAlchemy. */
import { each, HARMLESS, type ClassModel } from "../../../model/library.js";
import { argument, newSubclass, setField, type Call } from "../../../model/machine.js";
import { external, type Value } from "../../../model/values.js";
import { databaseUriOf } from "../flask.js";
import { bind, boundTo, derives, does, usesOf } from "../handles.js";
import { ENGINE, METADATA, SQLALCHEMY, TABLE } from "./engines.js";
import { LAZY_QUERY, SCOPED_SESSION } from "./sessions.js";

const MODEL = "flask_sqlalchemy.Model";

/** It reads the address when it meets the application. */
function initialiseApp(call: Call): void {
  const app = argument(call, 1, "app");
  if (app) bind(call.machine, call.first, databaseUriOf(call.machine, app));
}

function baseModel({ machine, first: db }: Call): Value {
  const base = newSubclass(machine, external(MODEL));
  base.slots.values.set("__fsa__", db);
  return base;
}

export const flaskClasses: Readonly<Record<string, ClassModel>> = {
  [MODEL]: {
    properties: {
      query: { run: ({ machine, first }) => boundTo(machine, LAZY_QUERY, machine.attribute(first, "__fsa__")) },
      metadata: { returns: METADATA },
      __table__: { returns: TABLE },
    },
  },
  "flask_sqlalchemy.SQLAlchemy": {
    methods: {
      __init__: does((call) => {
        setField(call.machine, call.first, "session", boundTo(call.machine, SCOPED_SESSION, call.first));
        initialiseApp(call);
      }),
      init_app: does(initialiseApp),
      ...each("create_all drop_all reflect get_or_404 first_or_404 one_or_404 paginate", usesOf(SQLALCHEMY).queries()),
      get_engine: derives(ENGINE),
      ...each("dynamic_loader relationship", HARMLESS),
    },
    properties: {
      Model: { run: baseModel },
      session: derives(SCOPED_SESSION),
      engine: derives(ENGINE),
      metadata: { returns: METADATA },
      Table: { run: () => external(TABLE) },
      inspect: { run: () => external("sqlalchemy.inspect") },
    },
  },
};
