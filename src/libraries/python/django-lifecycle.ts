/** django-lifecycle, which since 0.9.2 opens a transaction before it runs a row's hooks. */
import { byName, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { external } from "../../model/values.js";
import { callWithin } from "../../model/wrappers.js";
import { DJANGO, MODEL } from "./django/names.js";

const MIXIN = "django_lifecycle.LifecycleModelMixin";

function runWithHooks(call: Call, method: string): void {
  const { machine } = call;
  callWithin(machine, machine.call(external("django.db.transaction.atomic")), () => {
    // A hook may refuse the row.
    machine.unknownCall({ positional: [] });
    return machine.call(machine.attribute(external(MODEL), method), call);
  });
}

export const djangoLifecycle: Library = {
  name: DJANGO,
  aliases: { "django_lifecycle.mixins": "django_lifecycle", "django_lifecycle.models": "django_lifecycle" },
  classes: {
    [MIXIN]: {
      methods: byName("save delete", (method) => ({
        run: (call: Call) => {
          runWithHooks(call, method);
        },
      })),
    },
    "django_lifecycle.LifecycleModel": { extends: [MIXIN, MODEL] },
  },
};
