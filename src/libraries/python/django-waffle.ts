/** django-waffle's flags, switches and samples. Its cache is taken to be empty, as it is in a new process. */
import { each, QUERY, type Behaviour, type Library } from "../../model/library.js";
import { callMethod, type Call, type Machine } from "../../model/machine.js";
import { words } from "../../model/names.js";
import { external, UNKNOWN, type Value } from "../../model/values.js";
import { native, wrap, wrapInContext } from "../../model/wrappers.js";
import { asModel } from "./django/apps.js";
import { DJANGO, MODEL } from "./django/names.js";
import { agreedSetting } from "./django/settings.js";

const BASE = "waffle.models.BaseModel";
const OVERRIDE = "waffle.testutils._overrider";

function modelFor(machine: Machine, model: string): Value {
  const label = agreedSetting(machine, `WAFFLE_${model.toUpperCase()}_MODEL`);
  const own = label && asModel(machine, label);
  return own?.kind === "class" ? own : external(`waffle.models.${model}`);
}

function checks(kind: string): Behaviour {
  return {
    run({ machine, positional }) {
      const model = callMethod(machine, external("waffle"), `get_waffle_${kind}_model`);
      callMethod(machine, model, "get", positional.at(-1) ?? UNKNOWN);
    },
  };
}

/** Whether the view then runs is up to the row. */
function guardsView(check: string): Behaviour {
  return {
    run: () =>
      native("waffle", ({ machine, first: view }) =>
        wrap(machine, view, (call) => {
          call.machine.call(call.machine.attribute(external("waffle.decorators"), check));
          call.machine.maybe(() => call.machine.call(view, call));
          return UNKNOWN;
        }),
      ),
  };
}

export const djangoWaffle: Library = {
  name: DJANGO,
  internals: ["waffle.models", "waffle.utils", "waffle.managers"],
  functions: {
    ...Object.fromEntries(
      words("Flag Switch Sample").flatMap((model): [string, Behaviour][] => {
        const kind = model.toLowerCase();
        return [
          [`waffle.get_waffle_${kind}_model`, { run: ({ machine }) => modelFor(machine, model) }],
          [`waffle.${kind}_is_active`, checks(kind)],
          [`waffle.decorators.${kind}_is_active`, checks(kind)],
        ];
      }),
    ),
    "waffle.get_waffle_model": { run: () => external(BASE) },
    "waffle.decorators.waffle_flag": guardsView("flag_is_active"),
    "waffle.decorators.waffle_switch": guardsView("switch_is_active"),
    ...each("override_flag override_switch override_sample", { returns: OVERRIDE }, "waffle.testutils"),
  },
  classes: {
    [BASE]: {
      extends: [MODEL],
      methods: each("get get_all get_from_db get_all_from_db", { ...QUERY, binding: "class" }),
    },
    ...each(
      "Flag Switch Sample AbstractBaseFlag AbstractUserFlag AbstractBaseSwitch AbstractBaseSample",
      { extends: [BASE] },
      "waffle.models",
    ),
    [OVERRIDE]: {
      methods: {
        ...each("enable __enter__", QUERY),
        __call__: {
          run: ({ machine, first, second: target }: Call) =>
            target.kind === "class" ? target : wrapInContext(machine, target, first),
        },
      },
    },
  },
};
