/** Flask's config in full, and the extensions that take their address from it. */
import { posix } from "node:path";
import { each } from "../../../model/library.js";
import { argument, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import {
  constant,
  external,
  isNone,
  NONE,
  stringOf,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Value,
} from "../../../model/values.js";
import { GIVES_FIRST, LINKS, WIPES, type Hook, type Watch, type WatchedCall, type WatchedRead } from "../../watch.js";
import { entriesOf } from "../standard-library/containers.js";
import { importObject } from "../standard-library/importlib.js";

const DATABASE = "flask_sqlalchemy.SQLAlchemy";
const URI = "SQLALCHEMY_DATABASE_URI";
const CURRENT_APP = external("flask.current_app");
const CURRENT = "%app";

function settingOf(machine: Machine, config: Value | undefined, name: string | undefined): Value | undefined {
  if (name === undefined || config?.kind !== "instance") return UNKNOWN;
  return fieldOf(machine, config, name) ?? fieldOf(machine, config, UNKNOWN_NAMES);
}

const settingOfApp = (machine: Machine, app: Value, name: string): Value =>
  settingOf(machine, machine.attribute(app, "config"), name) ?? UNKNOWN;

function doubtAll({ machine, first: config }: Call): Value {
  for (const name of [...machine.ownNames(config).names, UNKNOWN_NAMES]) setField(machine, config, name, UNKNOWN);
  return UNKNOWN;
}

function set(call: WatchedCall, name: string | undefined, value: Value = UNKNOWN): Value {
  if (name === undefined) return doubtAll(call);
  call.process.noteSetting(name, value);
  setField(call.machine, call.first, name, value);
  return NONE;
}

function update(call: WatchedCall): Value {
  const isNothing = isNone(call.second) && !call.keywords?.size;
  const { keys = [], items, exact } = entriesOf(call, isNothing ? 2 : 1);
  if (!exact) doubtAll(call);
  keys.forEach((key, at) => set(call, stringOf(key), items[at]));
  return NONE;
}

function objectNamed(machine: Machine, source: Value): Value {
  const name = stringOf(source);
  if (name === undefined) return source;
  return /[.:]/.test(name) ? importObject(machine, source) : machine.environment.importModule(name);
}

function fromObject(call: WatchedCall): Value {
  const { machine } = call;
  const source = objectNamed(machine, call.second);
  if (!["class", "instance", "module"].includes(source.kind)) return doubtAll(call);
  const inClasses = machine
    .ancestorsOf(source)
    .flatMap((type) => (type.kind === "class" ? [...type.slots.values.keys()] : []));
  for (const name of new Set([...machine.ownNames(source).names, ...inClasses]))
    if (/^[A-Z][A-Z\d_]*$/.test(name)) set(call, name, machine.attribute(source, name));
  return NONE;
}

/** An optional file in the instance folder is the developer's own, and says nothing for the tests. */
function fromFile(call: WatchedCall): Value {
  const { machine, process, second } = call;
  const isOptional = machine.truth(argument(call, 2, "silent") ?? NONE) === true;
  return isOptional && !/test/i.test(stringOf(second) ?? "test") && !process.isTestCode(process.file)
    ? NONE
    : doubtAll(call);
}

function fromPrefixed(call: WatchedCall): Value {
  const prefix = stringOf(argument(call, 1, "prefix") ?? constant("FLASK"));
  if (prefix === undefined) return doubtAll(call);
  for (const name of new Set([URI, "TESTING", ...call.machine.ownNames(call.first).names])) {
    const value = call.process.variables.read(`${prefix}_${name}`, true);
    call.process.variables.vouchFor(`${prefix}_${name}`);
    if (!isNone(value)) set(call, name, value);
  }
  return NONE;
}

function enterContext({ machine, first: app }: WatchedCall): void {
  machine.setAttribute(CURRENT_APP, CURRENT, app);
  machine.setAttribute(CURRENT_APP, "config", machine.attribute(app, "config"));
}

/** Version 3 makes an application's engine here. Version 2 reads the config again whenever it needs one. */
function initialise(call: WatchedCall): void {
  const { machine, process, first: db } = call;
  const app = argument(call, 1, "app");
  if (!app || isNone(app)) return;
  const uri = () => [settingOfApp(machine, app, URI)];
  const isLazy = process.usesOlder("flask-sqlalchemy", [3]) || process.usesOlder("flask", [2, 2]);
  const engine = machine.newInstance(external("sqlalchemy.Engine"));
  process.open(engine, isLazy ? uri : uri());
  setField(machine, app, "%engine", engine);
  process.open(db, () => {
    const current = machine.ownAttribute(CURRENT_APP, CURRENT) ?? app;
    return [fieldOf(machine, current, "%engine") ?? UNKNOWN];
  });
}

function takesAddress(setting: string): Hook {
  return (call: WatchedCall) => {
    const { machine, process, first } = call;
    const app = argument(call, 1, "app");
    if (app && !isNone(app)) process.open(first, [argument(call, 2, "uri") ?? settingOfApp(machine, app, setting)]);
  };
}

export const flask: Watch = {
  calls: {
    "flask.Config.__setitem__": (call: WatchedCall) => set(call, stringOf(call.second), call.positional[2]),
    ...each(
      "flask.Config.__getitem__ flask.Config.get",
      ({ machine, first, second, positional }: WatchedCall) =>
        settingOf(machine, first, stringOf(second)) ?? positional[2] ?? NONE,
    ),
    "flask.Config.setdefault": (call: WatchedCall) =>
      settingOf(call.machine, call.first, stringOf(call.second)) ??
      set(call, stringOf(call.second), call.positional[2]),
    ...each("update from_mapping", update, "flask.Config"),
    "flask.Config.from_object": fromObject,
    ...each("from_pyfile from_file", fromFile, "flask.Config"),
    "flask.Config.from_envvar": (call: WatchedCall) =>
      isNone(call.process.variables.read(stringOf(call.second) ?? "", true)) ? NONE : doubtAll(call),
    "flask.Config.from_prefixed_env": fromPrefixed,
    ...each("app_context test_request_context", enterContext, "flask.Flask"),
    ...each("__init__ init_app", initialise, DATABASE),
    [`${DATABASE}.drop_all`]: WIPES,
    [`${DATABASE}.get_engine`]: LINKS,
    [`${DATABASE}.text`]: ({ second }: WatchedCall) => second,
    [`${DATABASE}.delete`]: (call: WatchedCall) => call.machine.call(external("sqlalchemy.delete")),
    "werkzeug.utils.import_string": ({ machine, first }: WatchedCall) => objectNamed(machine, first),
    "flask.cli.with_appcontext": GIVES_FIRST,
    ...each("__init__ init_app", takesAddress("MONGO_URI"), "flask_pymongo.PyMongo"),
  },
  reads: {
    "flask.Flask.testing": ({ machine, object, value }) =>
      value === UNKNOWN ? (settingOf(machine, machine.attribute(object, "config"), "TESTING") ?? NONE) : undefined,
    ...each("flask.Flask.instance_path flask.Flask.root_path", ({ process }: WatchedRead) =>
      constant(posix.join(process.workspace.root, process.home)),
    ),
    // Tests reach for these to put an engine of their own in.
    ...each(`${DATABASE}.engines ${DATABASE}._app_engines`, ({ process }: WatchedRead) => {
      if (process.isTestCode(process.file)) process.giveUp();
      return undefined;
    }),
  },
};
