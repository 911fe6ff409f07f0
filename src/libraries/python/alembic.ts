import { dictOf, lookUp } from "../../model/collections.js";
import { each, type Library } from "../../model/library.js";
import { argument, fieldOf, setField, type Call } from "../../model/machine.js";
import { constant, NONE, stringOf, type Value } from "../../model/values.js";
import type { Tool } from "../tool.js";
import { bind, does, usesOf } from "./handles.js";
import { SQLALCHEMY } from "./sqlalchemy/engines.js";

// What it does to a database is a part of the same work as the engine's.
const { use } = usesOf(SQLALCHEMY);

/** `env.py` has the last word, but by custom it takes a connection from the config, or else the config's address. */
function databaseOf(call: Call): Value | undefined {
  const config = argument(call, 0, "config");
  const attributes = call.machine.contentsOf(fieldOf(call.machine, config, "attributes") ?? NONE);
  const connection = attributes && lookUp(attributes, constant("connection"));
  return connection === undefined || connection === "absent" ? config : connection;
}

/** With `sql=True` it only prints the statements. */
const MIGRATES = does((call) => {
  const isOffline = call.machine.truth(argument(call, 2, "sql") ?? NONE);
  if (isOffline === false) use(call.machine, databaseOf(call));
});

export const alembicCommands: Library = {
  name: "Alembic",
  packages: ["alembic", "flask_migrate"],
  functions: {
    ...each("upgrade downgrade stamp current check ensure_version", MIGRATES, "alembic.command"),
    ...each("upgrade downgrade stamp current check migrate", MIGRATES, "flask_migrate"),
    "alembic.command.revision": does((call) => {
      if (call.machine.truth(argument(call, 2, "autogenerate") ?? NONE)) use(call.machine, databaseOf(call));
    }),
  },
  classes: {
    "alembic.config.Config": {
      methods: {
        __init__: does(({ machine, first, keywords }) => {
          setField(machine, first, "attributes", keywords?.get("attributes") ?? dictOf(machine));
        }),
        set_main_option: does(({ machine, first, second, positional }) => {
          if (stringOf(second) === "sqlalchemy.url") bind(machine, first, positional[2]);
        }),
      },
    },
  },
};

export const alembic: Tool = {
  name: "Alembic",
  packages: [],
  loads: [
    {
      files: ["**/env.py"],
      holds: /^\s*(from alembic(\.\w+)* import|import alembic)\b/m,
      role: "databaseTool",
      as: "its environment",
    },
    { files: ["**/*.py"], holds: /^down_revision\b/m, role: "databaseTool", as: "a revision" },
  ],
};

/** The signs of Flask-Migrate, whose `flask db` loads the application before it looks at the database. */
export const FLASK_MIGRATE = {
  /** What Flask tries, in order, if it is told of no application. */
  applications: ["wsgi.py", "app.py"],
  environment: /\bextensions\[["']migrate["']\]/,
  attached: /^\s*([\w.]+\s*=\s*)?(Migrate|migrate\.init_app)\(\s*(app\s*=\s*)?\w+\s*[,)]/m,
  attachedAtTop: /^(\w+\s*=\s*)?(Migrate|migrate\.init_app)\(\s*(app\s*=\s*)?\w+\s*[,)]/m,
  makesTable: /\bop\.create_table\(/,
  looksFirst: /if_not_exists|has_table|table_exists|get_table_names|\binspect\(|\bInspector\b|^\s*except\b/m,
};
