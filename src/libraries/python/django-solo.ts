/** django-solo, whose `get_solo()` fetches or creates a model's one row. */
import type { Library } from "../../model/library.js";
import { callMethod, type Call } from "../../model/machine.js";
import type { Value } from "../../model/values.js";
import { whenAwaited } from "../../model/wrappers.js";
import { DJANGO, MODEL } from "./django/names.js";
import { newRow } from "./django/querysets.js";
import { isSwitchedOff } from "./django/settings.js";

function getSolo({ machine, first: model }: Call): Value {
  machine.when(isSwitchedOff(machine, "SOLO_CACHE"), () =>
    callMethod(machine, machine.attribute(model, "objects"), "get_or_create"),
  );
  return newRow(machine, model);
}

export const djangoSolo: Library = {
  name: DJANGO,
  classes: {
    "solo.models.SingletonModel": {
      extends: [MODEL],
      methods: {
        get_solo: { binding: "class", run: getSolo },
        aget_solo: {
          binding: "class",
          run: ({ first }) => whenAwaited((machine) => callMethod(machine, first, "get_solo")),
        },
      },
    },
  },
};
