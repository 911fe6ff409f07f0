/** A request through supertest is sent when it is awaited, ended, or given a callback. */
import { byName, each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { fieldOf, isA, setField, type Call, type Machine } from "../../model/machine.js";
import { constant, external, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { HTTP_METHODS } from "../http.js";
import { sendRequest } from "./express.js";
import { OBJECT } from "./standard-library/objects.js";
import { thenable } from "./standard-library/promises.js";
import { CONTEXT } from "./testing/frameworks.js";

const AGENT = "supertest.Agent";
const REQUEST = "supertest.Test";
const [APP, METHOD, URL, BODY] = ["%app", "%method", "%url", "%body"];

function send(machine: Machine, request: Value): Value {
  const [app = UNKNOWN, method, url, body = UNKNOWN] = [APP, METHOD, URL, BODY].map((key) =>
    fieldOf(machine, request, key),
  );
  const path = stringOf(url);
  if (path !== undefined) sendRequest(machine, app, stringOf(method) ?? "", path, body);
  return UNKNOWN;
}

function starts(method: string): Behaviour {
  return {
    run: ({ machine, first, second: url }) =>
      machine.newInstance(external(REQUEST), {
        [APP]: fieldOf(machine, first, APP) ?? UNKNOWN,
        [METHOD]: constant(method),
        [URL]: url,
      }),
  };
}

/** A second body is merged into the first, and a text is parsed. */
function setBody({ machine, first: request, second: body }: Call): Value {
  const isWhole = !fieldOf(machine, request, BODY) && isA(machine, body, OBJECT);
  setField(machine, request, BODY, isWhole ? body : UNKNOWN);
  return request;
}

const MAKES_AGENT: Behaviour = { run: ({ machine, first }) => machine.newInstance(external(AGENT), { [APP]: first }) };

export const supertest: Library = {
  name: "supertest",
  functions: each("supertest supertest.agent", MAKES_AGENT),
  classes: {
    [AGENT]: { methods: byName(HTTP_METHODS, starts) },
    [REQUEST]: {
      methods: {
        ...thenable(send),
        ...each("set query type accept auth field attach timeout redirects", RETURNS_FIRST),
        send: { run: setBody },
        end: { run: ({ machine, first }) => send(machine, first) },
        // A callback after what is expected, such as the test's `done`, sends it.
        expect: {
          run({ machine, first, positional }) {
            const last = positional.length > 2 ? positional.at(-1) : undefined;
            if (last?.kind === "function" || isA(machine, last, CONTEXT)) send(machine, first);
            return first;
          },
        },
      },
    },
  },
};
