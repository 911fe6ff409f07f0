/** django-constance, whose `config.NAME` reads a table or Redis. */
import { each, type Library } from "../../model/library.js";
import { fieldOf, type Call, type Machine } from "../../model/machine.js";
import { allHold, external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { whenAwaited, wrapInContext } from "../../model/wrappers.js";
import { DJANGO } from "./django/names.js";
import { isSwitchedOff, settingHolds } from "./django/settings.js";
import { REDIS } from "./redis/index.js";

const CONFIG = "constance.base.Config";
const OVERRIDE = "constance.test.override_config";

function reachBackend(machine: Machine): void {
  const isBackend = (pattern: RegExp, isDefault = false) =>
    settingHolds(machine, "CONSTANCE_BACKEND", (path) => (path ? pattern.test(stringOf(path) ?? "") : isDefault));
  // Its cache is shared between processes, so it may be warm.
  const isInTable = allHold([
    isBackend(/\.DatabaseBackend$/),
    isSwitchedOff(machine, "CONSTANCE_DATABASE_CACHE_BACKEND"),
  ]);
  machine.when(isInTable, () => {
    machine.useDatabase("query", DJANGO);
  });
  const hasKeys = settingHolds(machine, "CONSTANCE_CONFIG", (keys) => keys?.kind === "collection") !== false;
  const isFaked = settingHolds(machine, "CONSTANCE_REDIS_CONNECTION_CLASS", (path) =>
    /fake|mock/i.test(stringOf(path) ?? ""),
  );
  const mayBeRedis = isBackend(
    /^constance\.backends\.redisd\./,
    machine.environment.setting("CONSTANCE_BACKEND") === UNKNOWN,
  );
  if (isInTable === false && hasKeys && isFaked === false && mayBeRedis !== false) {
    machine.maybe(() => {
      machine.useDatabase("query", REDIS);
    });
  }
}

/** A test may have given it another backend. */
function reachesBackend(machine: Machine, config: Value, name: string): boolean {
  return !name.startsWith("_") && !["_backend", "_wrapped"].some((key) => fieldOf(machine, config, key));
}

function decorate({ machine, first: override, second: target }: Call): Value {
  return target.kind === "class" ? target : wrapInContext(machine, target, override);
}

export const djangoConstance: Library = {
  name: DJANGO,
  aliases: each("constance.test.unittest constance.test.utils constance.test.pytest", "constance.test"),
  internals: ["constance"],
  objects: { "constance.config": CONFIG },
  functions: {
    [OVERRIDE]: {
      run: ({ machine, keywords }) =>
        machine.newInstance(external(`${OVERRIDE}.Override`), keywords?.size ? { hasKeys: UNKNOWN } : {}),
    },
    "constance.utils.get_values": { run: ({ machine }) => (reachBackend(machine), UNKNOWN) },
  },
  classes: {
    [CONFIG]: {
      methods: each("aset amget", { run: () => whenAwaited((machine) => (reachBackend(machine), UNKNOWN)) }),
      missing: (machine, config, name) =>
        reachesBackend(machine, config, name) ? (reachBackend(machine), UNKNOWN) : undefined,
      assigned(machine, config, name) {
        if (reachesBackend(machine, config, name)) reachBackend(machine);
      },
    },
    [`${OVERRIDE}.Override`]: {
      methods: {
        ...each("enable __enter__", {
          run({ machine, first }: Call) {
            if (fieldOf(machine, first, "hasKeys")) reachBackend(machine);
          },
        }),
        __call__: { run: decorate },
      },
    },
  },
};
