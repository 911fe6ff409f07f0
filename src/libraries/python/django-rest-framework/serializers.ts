import { each, reexported, type Library } from "../../../model/library.js";
import { argument, attributeAt, callMethod, fieldOf, setField, type Call } from "../../../model/machine.js";
import { UNKNOWN, type Value } from "../../../model/values.js";

const SERIALIZERS = "rest_framework.serializers";

function initialise(call: Call): void {
  const { machine, first: serializer, keywords } = call;
  const many = keywords?.get("many");
  if (many && machine.truth(many)) setField(machine, serializer, "_rows", argument(call, 1, "instance"));
}

function managerOf({ machine, first: serializer }: Call): Value {
  return attributeAt(machine, serializer, "Meta", "model", "_default_manager");
}

/** Serializers and their fields. Views and test classes are in views.ts. */
export const djangoRestFramework: Library = {
  name: "django rest framework",
  aliases: { ...each("fields relations", SERIALIZERS, "rest_framework"), ...reexported(SERIALIZERS, "fields") },
  landmarks: { rest_framework: "rest_framework.serializers" },
  classes: {
    [`${SERIALIZERS}.ChoiceField`]: { methods: { __init__: { consumes: [[1, "choices"]] } } },
    [`${SERIALIZERS}.MultipleChoiceField`]: { extends: [`${SERIALIZERS}.ChoiceField`] },
    [`${SERIALIZERS}.Serializer`]: {
      methods: { __init__: { run: initialise } },
      properties: {
        data: {
          run(call) {
            call.machine.iterate(fieldOf(call.machine, call.first, "_rows") ?? UNKNOWN);
            return call.machine.unknownCall(call);
          },
        },
      },
    },
    [`${SERIALIZERS}.ModelSerializer`]: {
      extends: [`${SERIALIZERS}.Serializer`],
      methods: {
        create: { run: (call) => callMethod(call.machine, managerOf(call), "create") },
        save: { run: ({ machine, first }) => callMethod(machine, first, "create", UNKNOWN) },
        update: { run: ({ machine, second }) => callMethod(machine, second, "save") },
      },
    },
    [`${SERIALIZERS}.HyperlinkedModelSerializer`]: { extends: [`${SERIALIZERS}.ModelSerializer`] },
  },
};
