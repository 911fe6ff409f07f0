/** Libraries that run the function which defines a store at once, and so read whatever it reads at load. */
import { each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { functionBehind, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";

const API = "@reduxjs/toolkit/query.Api";

function runDefinition({ machine }: Call, definition: Value): void {
  if (functionBehind(definition)) machine.call(definition, { positional: [], open: true });
}

/** `create(definition)`, or `create()(definition)` for the sake of types. */
function createStore(call: Call): Value {
  if (call.positional.length === 0) return native("create", createStore);
  runDefinition(call, call.first);
  return UNKNOWN;
}

const definesEndpoints = (position: number): Behaviour => ({
  returns: API,
  run(call) {
    runDefinition(call, call.machine.attribute(call.positional[position] ?? UNKNOWN, "endpoints"));
  },
});

export const stateContainers: Library = {
  name: "state containers",
  functions: {
    ...each("zustand.create zustand.createStore zustand/vanilla.createStore zustand/traditional.createWithEqualityFn", {
      run: createStore,
    }),
    ...each("persist devtools subscribeWithSelector", RETURNS_FIRST, "zustand/middleware"),
    "zustand/middleware/immer.immer": RETURNS_FIRST,
    ...each("@reduxjs/toolkit/query.createApi @reduxjs/toolkit/query/react.createApi", definesEndpoints(0)),
  },
  classes: { [API]: { methods: { injectEndpoints: definesEndpoints(1) } } },
};
