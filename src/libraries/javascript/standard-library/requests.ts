/** The `Request` that a test hands to a route handler, and the query of a `URL`. */
import { each, type Behaviour, type Library } from "../../../model/library.js";
import { fieldOf, isA, setField, setFields, type Call, type Machine } from "../../../model/machine.js";
import { constant, external, isNone, NONE, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { parsedJson } from "./json.js";
import { GLOBAL, OBJECT } from "./objects.js";
import { promiseOf } from "./promises.js";

export const REQUEST = `${GLOBAL}.Request`;
const PARAMETERS = "url.SearchParameters";
const [QUERY, BODY] = ["%query", "%body"];

export function searchParametersOf(machine: Machine, url: URL): Value {
  return machine.newInstance(external(PARAMETERS), { [QUERY]: constant(url.search) });
}

/** False once the parameters are changed, which changes their URL too. */
export function hasKnownQuery(machine: Machine, parameters: Value | undefined): boolean {
  return stringOf(fieldOf(machine, parameters, QUERY)) !== undefined;
}

function readsParameter(read: (parameters: URLSearchParams, name: string) => string | boolean | null): Behaviour {
  return {
    run({ machine, first, second }) {
      const [query, name] = [stringOf(fieldOf(machine, first, QUERY)), stringOf(second)];
      return query === undefined || name === undefined ? UNKNOWN : constant(read(new URLSearchParams(query), name));
    },
  };
}

function construct({ machine, first: request, positional: [, address, options = NONE] }: Call): void {
  const url = stringOf(address);
  const isPlain = url !== undefined && (isNone(options) || isA(machine, options, OBJECT));
  const option = (name: string): Value =>
    !isPlain ? UNKNOWN : isNone(options) ? NONE : machine.attribute(options, name);
  const method = isNone(option("method")) ? "GET" : stringOf(option("method"))?.toUpperCase();
  setFields(machine, request, {
    url: url !== undefined && URL.canParse(url) ? constant(new URL(url).href) : UNKNOWN,
    method: method === undefined ? UNKNOWN : constant(method),
    [BODY]: option("body"),
  });
}

function readJson({ machine, first }: Call): Value {
  const body = fieldOf(machine, first, BODY);
  if (stringOf(body) === undefined) machine.mayReject();
  return promiseOf(machine, parsedJson(machine, body));
}

/** Next's own keeps its address parsed. */
function constructForNext(call: Call): void {
  const { machine, first } = call;
  construct(call);
  const positional = [fieldOf(machine, first, "url") ?? UNKNOWN];
  setField(machine, first, "nextUrl", machine.construct(external(`${GLOBAL}.URL`), { positional }));
}

export const requests: Library = {
  name: "requests",
  classes: {
    [REQUEST]: { methods: { constructor: { run: construct }, json: { run: readJson } } },
    "next/server.NextRequest": { extends: [REQUEST], methods: { constructor: { run: constructForNext } } },
    [PARAMETERS]: {
      methods: {
        get: readsParameter((parameters, name) => parameters.get(name)),
        has: readsParameter((parameters, name) => parameters.has(name)),
        ...each("set append delete", {
          run({ machine, first }: Call) {
            setField(machine, first, QUERY, UNKNOWN);
          },
        }),
      },
    },
  },
};
