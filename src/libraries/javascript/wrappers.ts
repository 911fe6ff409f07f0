/** Higher-order functions whose result still runs the function that they are given. Any other hides it. */
import { each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import { dropArguments } from "../../model/machine.js";
import { functionBehind, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { mapItems } from "./standard-library/arrays.js";
import { promiseOf } from "./standard-library/promises.js";

function promisified(original: Value): Value {
  return native("promisified", ({ machine, positional, open }) => {
    machine.call(original, { positional: open ? positional : [...positional, UNKNOWN], open });
    return promiseOf(machine, UNKNOWN);
  });
}

const TRACER = "@opentelemetry/api.Tracer";

/** It runs its callback at once, inside a span or a context, and gives what that returns. */
const RUNS_CALLBACK: Behaviour = {
  run: ({ machine, positional }) =>
    machine.call(positional.findLast((value) => functionBehind(value)) ?? UNKNOWN, { positional: [], open: true }),
};

export const wrappers: Library = {
  name: "wrappers",
  aliases: { "lodash-es": "lodash", "lodash/memoize": "lodash.memoize", "lodash/once": "lodash.once" },
  functions: {
    ...each(
      "lodash.memoize lodash.once react.cache next/cache.unstable_cache memoize mem p-memoize memoizee once",
      RETURNS_FIRST,
    ),
    "util.promisify": { run: ({ first }) => promisified(first) },
    "p-limit": {
      run: () =>
        native("limit", (call) => call.machine.later(() => call.machine.call(call.first, dropArguments(call)))),
    },
    "p-map": {
      run: ({ machine, first, second }) => (
        machine.later(() => mapItems(machine, machine.iterate(first), second)),
        promiseOf(machine, UNKNOWN)
      ),
    },
    "p-retry": { run: ({ machine, first }) => machine.call(first, { positional: [], open: true }) },
    "@epic-web/remember.remember": { run: ({ machine, positional: [, make] }) => make && machine.call(make) },
    "@opentelemetry/api.context.with": RUNS_CALLBACK,
    "@opentelemetry/api.trace.getTracer": { returns: TRACER },
    ...each("@sentry/node.startSpan @sentry/nextjs.startSpan @sentry/core.startSpan", RUNS_CALLBACK),
  },
  classes: {
    [TRACER]: { methods: { startActiveSpan: RUNS_CALLBACK } },
    "async_hooks.AsyncLocalStorage": { methods: { run: RUNS_CALLBACK } },
  },
};
