/** A Flask application, and its config, which says where its database is. */
import { lookUp } from "../../model/collections.js";
import { each, HARMLESS, RAISES, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, setField, type Call, type Machine } from "../../model/machine.js";
import { constant, external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { entriesOf } from "./standard-library/containers.js";
import { APPLICATION_METHODS, routingClasses } from "./web/flask.js";

const CONFIG = "flask.Config";
const DATABASE_URI = "SQLALCHEMY_DATABASE_URI";

export function databaseUriOf(machine: Machine, app: Value): Value {
  return fieldOf(machine, fieldOf(machine, app, "config"), DATABASE_URI) ?? UNKNOWN;
}

/** `read` gives nothing if the source certainly leaves the address as it is. */
function loads(read: (call: Call) => Value | undefined): Behaviour {
  return {
    run(call) {
      const uri = read(call);
      if (uri) setField(call.machine, call.first, DATABASE_URI, uri);
    },
  };
}

function fromEntries(call: Call): Value | undefined {
  const found = lookUp(entriesOf(call, 1), constant(DATABASE_URI));
  return found === "absent" ? undefined : found;
}

function keepConfig({ machine, first: app }: Call): Value {
  if (app.kind !== "instance") return UNKNOWN;
  const config = machine.newInstance(external(CONFIG));
  setField(machine, app, "config", config);
  return config;
}

export const flask: Library = {
  name: "Flask",
  functions: { "flask.abort": RAISES },
  classes: {
    ...routingClasses,
    "flask.Flask": { hasUnseenState: true, methods: APPLICATION_METHODS, properties: { config: { run: keepConfig } } },
    [CONFIG]: {
      methods: {
        ...each("__bool__ __contains__", HARMLESS),
        __setitem__: loads(({ second, positional }) => (stringOf(second) === DATABASE_URI ? positional[2] : undefined)),
        ...each("update from_mapping", loads(fromEntries)),
        from_object: loads(({ machine, second }) =>
          second.kind === "constant" ? UNKNOWN : machine.attribute(second, DATABASE_URI),
        ),
        ...each(
          "from_envvar from_file from_prefixed_env from_pyfile",
          loads(() => UNKNOWN),
        ),
      },
    },
  },
};
