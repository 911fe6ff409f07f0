/** Sessions that are kept in the database, as they are by default. */
import { each, QUERY, type Behaviour, type ClassModel } from "../../../model/library.js";
import { argument, callMethod, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { external, FALSE, stringOf, TRUE, UNKNOWN, type Value } from "../../../model/values.js";
import { whenAwaited } from "../../../model/wrappers.js";
import { awaitableForms } from "./awaitables.js";
import { queryUnless } from "./querysets.js";
import { settingHolds } from "./settings.js";

const BACKENDS = "django.contrib.sessions.backends";
const STORE = `${BACKENDS}.db.SessionStore`;
/** The key that it was made with, until its data has been loaded. */
const UNLOADED_KEY = "%unloadedKey";
const READS = "get keys items values has_key";
const WRITES = "update setdefault set_expiry set_test_cookie";
const QUERIES = "create save exists load cycle_key";

/** Methods that change only the object, whatever the engine, and those that reach the store. */
export const CHANGES_SESSION = /^(a?(update|setdefault|set_expiry|set_test_cookie|pop)|aset|clear|__setitem__)$/;
export const REMOVES_FROM_SESSION = /^(a?pop|clear)$/;
export const STORES_SESSION = /^a?(save|create|cycle_key|flush|delete)$/;

/** Unknown if another engine may be in use. */
export function newSession(machine: Machine): Value {
  const isInDatabase = (engine: Value | undefined) =>
    !engine || /\.backends\.(cached_)?db$/.test(stringOf(engine) ?? "");
  return settingHolds(machine, "SESSION_ENGINE", isInDatabase) ? machine.call(external(STORE)) : UNKNOWN;
}

export function saveIfModified(machine: Machine, session: Value | undefined): void {
  const isModified = machine.truth(fieldOf(machine, session, "modified") ?? FALSE);
  machine.when(isModified, () => callMethod(machine, session ?? UNKNOWN, "save"));
}

function load({ machine, first: session }: Call): void {
  const key = fieldOf(machine, session, UNLOADED_KEY);
  // A shorter key is dropped.
  if (key) queryUnless(machine, key.kind === "constant" ? (stringOf(key)?.length ?? 0) < 8 : undefined);
  setField(machine, session, UNLOADED_KEY, undefined);
}

const CHANGES: Behaviour = {
  run(call) {
    load(call);
    setField(call.machine, call.first, "modified", TRUE);
  },
};

export const sessionClasses: Record<string, ClassModel> = {
  [STORE]: {
    methods: {
      __init__: {
        run(call) {
          setField(call.machine, call.first, UNLOADED_KEY, argument(call, 1, "session_key"));
        },
      },
      ...each(`${READS} pop __getitem__ __contains__`, { run: load }),
      ...each(`${WRITES} __setitem__`, CHANGES),
      ...each(QUERIES, QUERY),
      ...each("clear flush", {
        run({ machine, first }: Call) {
          setField(machine, first, "modified", UNKNOWN);
        },
      }),
      aset: { run: (call) => whenAwaited((machine) => callMethod(machine, call.first, "__setitem__")) },
      clear_expired: { ...QUERY, binding: "class" },
      ...awaitableForms(words(`${READS} pop ${WRITES} ${QUERIES} clear_expired`)),
    },
  },
  // It reads its cache first.
  [`${BACKENDS}.cached_db.SessionStore`]: { methods: { __init__: {}, ...each("create save cycle_key", QUERY) } },
};
