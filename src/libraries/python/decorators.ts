/** Decorators whose result still runs the function when it is called. Any other external decorator hides it. */
import { each, RETURNS_FIRST, type Behaviour, type Library } from "../../model/library.js";
import type { Call } from "../../model/machine.js";
import { functionBehind, type Value } from "../../model/values.js";
import { native, whenAwaited, wrap } from "../../model/wrappers.js";
import { PROPERTY } from "./standard-library/builtins.js";

const unchanged = native("decorator", ({ first }) => first);

export function isDecoratable(value: Value): boolean {
  return value.kind === "class" || value.kind === "native" || functionBehind(value) !== undefined;
}

/** Used with arguments: `@retry(times=3)`. */
export const MAKES_TRANSPARENT_DECORATOR: Behaviour = { run: () => unchanged };

/** Used with or without: `@lru_cache` and `@lru_cache(maxsize=1)`. */
const TRANSPARENT_DECORATOR: Behaviour = { run: ({ first }) => (isDecoratable(first) ? first : unchanged) };

/** The wrapper runs, but it passes for the original. */
function wraps({ first: original }: Call): Value {
  if (!functionBehind(original)) return unchanged;
  return native("wraps", ({ machine, first: wrapper }) =>
    wrap(machine, original, (call) => call.machine.call(wrapper, call)),
  );
}

export const decorators: Library = {
  name: "decorators",
  classes: { "opentelemetry.trace.Tracer": { methods: { start_as_current_span: MAKES_TRANSPARENT_DECORATOR } } },
  functions: {
    ...each(
      `functools.cache functools.total_ordering functools.update_wrapper abc.abstractmethod typing.final typing.override
       typing.no_type_check contextlib.contextmanager contextlib.asynccontextmanager contextlib.closing`,
      RETURNS_FIRST,
    ),
    ...each(
      `functools.lru_cache tenacity.retry retrying.retry async_lru.alru_cache sentry_sdk.trace sentry_sdk.tracing.trace
       typeguard.typechecked beartype.beartype deprecated.deprecated responses.activate django.contrib.admin.action
       django.contrib.admin.display`,
      TRANSPARENT_DECORATOR,
    ),
    ...each(
      `warnings.deprecated typing.deprecated cachetools.cached cachetools.cachedmethod cachetools.func.ttl_cache
       cachetools.func.lru_cache backoff.on_exception cache_memoize.cache_memoize backoff.on_predicate ddtrace.tracer.wrap
       newrelic.agent.function_trace newrelic.agent.background_task drf_spectacular.utils.extend_schema
       drf_yasg.utils.swagger_auto_schema freezegun.freeze_time`,
      MAKES_TRANSPARENT_DECORATOR,
    ),
    ...each("functools.cached_property cached_property.cached_property abc.abstractproperty", PROPERTY),
    "opentelemetry.trace.get_tracer": { returns: "opentelemetry.trace.Tracer" },
    "functools.wraps": { run: wraps },
    "asgiref.sync.async_to_sync": {
      run: ({ machine, first }) => wrap(machine, first, (call) => call.machine.settle(call.machine.call(first, call))),
    },
    "asgiref.sync.sync_to_async": {
      run: ({ machine, first }) => wrap(machine, first, (call) => whenAwaited((waiter) => waiter.call(first, call))),
    },
  },
};
