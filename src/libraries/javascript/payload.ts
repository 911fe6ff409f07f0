/** Payload's local API. */
import { each, type Library } from "../../model/library.js";
import { fieldOf, type Call } from "../../model/machine.js";
import { FALSE, type Value } from "../../model/values.js";
import { newClient, usesOf } from "./handles.js";

const PAYLOAD = "payload.Instance";
const { connects, query, validatedWrite } = usesOf("Payload");

function getPayload(call: Call): Value {
  const { machine, first: options } = call;
  const staysAway = machine.truth(fieldOf(machine, options, "disableDBConnect") ?? FALSE);
  return connects().run({ ...call, first: newClient(machine, PAYLOAD, staysAway) });
}

export const payload: Library = {
  name: "Payload",
  packages: ["payload"],
  functions: { "payload.getPayload": { run: getPayload } },
  classes: {
    [PAYLOAD]: {
      methods: {
        ...each("find findByID findGlobal findVersions count delete", query),
        ...each("create update updateGlobal", validatedWrite()),
      },
    },
  },
};
