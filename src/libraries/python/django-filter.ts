import { each, reexported, type Library } from "../../model/library.js";
import { argument, argumentOr, attributeAt, callMethod, fieldOf, setFields } from "../../model/machine.js";
import { isNone, NONE, UNKNOWN } from "../../model/values.js";
import { boundState } from "./django/forms.js";

/** Unlike a form's fields, filters keep `choices=` and `queryset=` as they are until a filter set is used. */
export const djangoFilter: Library = {
  name: "django-filter",
  aliases: reexported("django_filters", "filters filterset rest_framework"),
  classes: {
    ...each(
      "ChoiceFilter MultipleChoiceFilter ModelChoiceFilter ModelMultipleChoiceFilter",
      { methods: { __init__: {} } },
      "django_filters",
    ),
    "django_filters.FilterSet": {
      methods: {
        __init__: {
          run(call) {
            const { machine, first: filters } = call;
            const given = argument(call, 2, "queryset");
            const rows =
              given && !isNone(given) ? given : attributeAt(machine, filters, "Meta", "model", "_default_manager");
            setFields(machine, filters, {
              ...boundState(machine, { data: argumentOr(call, 1, "data", NONE) }),
              queryset: rows,
              request: argumentOr(call, undefined, "request", NONE),
              form_prefix: argumentOr(call, undefined, "prefix", NONE),
            });
          },
        },
      },
      properties: {
        qs: { run: ({ machine, first }) => callMethod(machine, fieldOf(machine, first, "queryset") ?? UNKNOWN, "all") },
      },
    },
  },
};
