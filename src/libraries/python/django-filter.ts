import { each, reexported, type Library } from "../../model/library.js";
import { argument, callMethod, fieldOf, setField } from "../../model/machine.js";
import { isNone, UNKNOWN } from "../../model/values.js";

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
            const model = machine.attribute(machine.attribute(filters, "Meta"), "model");
            setField(
              machine,
              filters,
              "queryset",
              given && !isNone(given) ? given : machine.attribute(model, "_default_manager"),
            );
          },
        },
      },
      properties: {
        qs: { run: ({ machine, first }) => callMethod(machine, fieldOf(machine, first, "queryset") ?? UNKNOWN, "all") },
      },
    },
  },
};
