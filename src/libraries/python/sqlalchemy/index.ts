/** SQLAlchemy 1.3 to 2.1, and SQLModel and Flask-SQLAlchemy, which hand out its objects. */
import { each, reexported, type Library } from "../../../model/library.js";
import { argument } from "../../../model/machine.js";
import { external } from "../../../model/values.js";
import { does, onClass } from "../handles.js";
import { ASYNCIO, engineClasses, engineFunctions, METADATA, SQLALCHEMY, TABLE, useEngine } from "./engines.js";
import { flaskClasses } from "./flask.js";
import { SESSION, sessionClasses, sessionFunctions } from "./sessions.js";

const BASE = "sqlalchemy.orm.DeclarativeBase";
const AUTOMAP_BASE = "sqlalchemy.ext.automap.AutomapBase";
const REGISTRY = "sqlalchemy.orm.registry";

const REFLECTS = onClass(
  does((call) => {
    useEngine(
      call.machine,
      argument(call, 1, "autoload_with"),
      call.keywords?.get("engine"),
      call.keywords?.get("bind"),
    );
  }),
);

export const sqlalchemy: Library = {
  name: SQLALCHEMY,
  packages: ["sqlalchemy", "sqlmodel", "flask_sqlalchemy", "sqlalchemy_utils"],
  aliases: {
    ...reexported("sqlalchemy", "engine schema sql url future inspection reflection create base"),
    ...reexported("sqlalchemy.orm", "session scoping query decl_api"),
    ...reexported(ASYNCIO, "engine session scoping"),
    "sqlalchemy.ext.declarative": "sqlalchemy.orm",
    "sqlalchemy_utils.functions": "sqlalchemy_utils",
    sqlmodel: "sqlalchemy",
    "sqlalchemy.Session": SESSION,
    "sqlalchemy.SQLModel": BASE,
    "sqlalchemy.orm.DeclarativeBaseNoMeta": BASE,
  },
  functions: {
    ...engineFunctions,
    ...sessionFunctions,
    "sqlalchemy.orm.declarative_base": { run: () => external(BASE) },
    "sqlalchemy.ext.automap.automap_base": { run: () => external(AUTOMAP_BASE) },
  },
  classes: {
    ...engineClasses,
    ...sessionClasses,
    ...flaskClasses,
    [BASE]: { properties: { metadata: { returns: METADATA }, __table__: { returns: TABLE } } },
    [REGISTRY]: {
      methods: { generate_base: { run: () => external(BASE) } },
      properties: { metadata: { returns: METADATA } },
    },
    ...each(`${AUTOMAP_BASE} sqlalchemy.orm.DeferredReflection`, { extends: [BASE], methods: { prepare: REFLECTS } }),
  },
};
