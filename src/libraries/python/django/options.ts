/** `Model._meta`, and the way from a relation to the model at its other end. */
import { byName, each, type Behaviours, type ClassModel } from "../../../model/library.js";
import { fieldOf, type Call } from "../../../model/machine.js";
import { external, fromText, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { appLabelOf, relatedModel } from "./apps.js";
import { membersOfType, metaOption } from "./fields.js";
import { FIELD, MODELS } from "./names.js";

const OPTIONS = `${MODELS}.Options`;

export function optionsOfModel({ machine, first }: Call): Value {
  return machine.newInstance(external(OPTIONS), { model: first.kind === "instance" ? first.type : first });
}

const modelOf = ({ machine, first }: Call): Value => fieldOf(machine, first, "model") ?? UNKNOWN;

function getField(call: Call): Value | undefined {
  return membersOfType(call.machine, modelOf(call), FIELD).find(([name]) => name === stringOf(call.second))?.[1];
}

function appLabel(call: Call): Value {
  const model = modelOf(call);
  return metaOption(call.machine, model, "app_label") ?? fromText(appLabelOf(call.machine, model));
}

function modelName(call: Call): Value {
  const model = modelOf(call);
  return fromText(model.kind === "class" ? model.name.toLowerCase() : undefined);
}

export const optionsClasses: Record<string, ClassModel> = {
  [OPTIONS]: {
    methods: { get_field: { run: getField } },
    properties: {
      ...byName("default_manager base_manager", (name) => ({
        run: (call: Call) => call.machine.attribute(modelOf(call), `_${name}`),
      })),
      app_label: { run: appLabel },
      model_name: { run: modelName },
    },
  },
};

function targetOf({ machine, first: field }: Call): Value {
  return relatedModel(machine, field, fieldOf(machine, field, "%model") ?? UNKNOWN);
}

export const RELATION_PROPERTIES: Behaviours = {
  related_model: { run: targetOf },
  ...each("remote_field rel", {
    run: (call: Call) => call.machine.newInstance(external(`${MODELS}.ForeignObjectRel`), { model: targetOf(call) }),
  }),
};
