import { dictOf } from "../../../model/collections.js";
import { byName, each, reexported, type Library } from "../../../model/library.js";
import {
  argument,
  argumentOr,
  attributeAt,
  callMethod,
  fieldOf,
  setField,
  setFields,
  type Call,
} from "../../../model/machine.js";
import { external, FALSE, isSame, NONE, UNKNOWN, type Value } from "../../../model/values.js";
import { keepOptions } from "../django/fields.js";
import { keepFields } from "../django/validation/input.js";
import { leaveUnset } from "../standard-library/builtins.js";
import {
  recogniseSerializerField,
  SERIALIZER_FIELD,
  serializerFields,
  SERIALIZERS,
  validateSerializer,
  validationClasses,
} from "./validation.js";

const NO_DATA = external(`${SERIALIZERS}.empty`);

function initialise(call: Call): void {
  const { machine, first: serializer, keywords } = call;
  keepOptions(call);
  const many = keywords?.get("many");
  if (many && machine.truth(many)) setField(machine, serializer, "_rows", argument(call, 1, "instance"));
  const data = argumentOr(call, 2, "data", NO_DATA);
  if (isSame(data, NO_DATA)) leaveUnset(machine, serializer, "initial_data");
  else setField(machine, serializer, "initial_data", data);
  setFields(machine, serializer, {
    instance: argumentOr(call, 1, "instance", NONE),
    _context: argumentOr(call, undefined, "context", dictOf(machine)),
    parent: NONE,
    ...byName("partial read_only write_only allow_null", (name) => argumentOr(call, undefined, name, FALSE)),
  });
}

function save({ machine, first: serializer }: Call): Value {
  const row = fieldOf(machine, serializer, "instance") ?? NONE;
  const saved =
    row.kind !== "instance"
      ? callMethod(machine, serializer, "create", UNKNOWN)
      : callMethod(machine, serializer, "update", row, UNKNOWN);
  setField(machine, serializer, "instance", saved);
  return saved;
}

function managerOf({ machine, first: serializer }: Call): Value {
  return attributeAt(machine, serializer, "Meta", "model", "_default_manager");
}

/** Serializers and their fields. Views and test classes are in views.ts. */
export const djangoRestFramework: Library = {
  name: "django rest framework",
  aliases: { ...each("fields relations", SERIALIZERS, "rest_framework"), ...reexported(SERIALIZERS, "fields") },
  landmarks: { rest_framework: "rest_framework.serializers" },
  recogniseClass: recogniseSerializerField,
  classes: {
    ...validationClasses,
    [`${SERIALIZERS}.ChoiceField`]: {
      extends: [SERIALIZER_FIELD],
      methods: { __init__: { consumes: [[1, "choices"]], run: keepOptions } },
      assigned(machine, _field, name, value) {
        if (name === "choices") machine.iterate(value);
      },
    },
    [`${SERIALIZERS}.MultipleChoiceField`]: { extends: [`${SERIALIZERS}.ChoiceField`] },
    [`${SERIALIZERS}.Serializer`]: {
      methods: {
        __init__: { run: initialise },
        is_valid: { run: validateSerializer },
        save: {
          run: (call) => (setField(call.machine, call.first, "instance", UNKNOWN), call.machine.unknownCall(call)),
        },
      },
      properties: {
        fields: { run: ({ machine, first }) => keepFields(machine, first, serializerFields(machine, first)) },
        context: { run: ({ machine, first }) => fieldOf(machine, first, "_context") },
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
        save: { run: save },
        update: { run: ({ machine, second }) => callMethod(machine, second, "save") },
      },
    },
    [`${SERIALIZERS}.HyperlinkedModelSerializer`]: { extends: [`${SERIALIZERS}.ModelSerializer`] },
  },
};
