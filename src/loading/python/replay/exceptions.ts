/** The exceptions that CPython raises for a missing name, in the words of 3.11. */
import type { ModuleEvent } from "./events.js";
import type { Exception, ModuleObject } from "./sys-modules.js";

const HINT = " (most likely due to a circular import)";

export function exceptionFor(
  event: ModuleEvent,
  name: string,
  source: ModuleObject,
  submodule?: ModuleObject,
): Exception {
  if (event.kind === "read" && event.as === "global") {
    return { type: "NameError", message: `name '${name}' is not defined` };
  }
  const module = `'${source.node.name}'`;
  const isPartial = source.status === "loading";
  if (event.kind === "importName") {
    const origin = isPartial ? `partially initialized module ${module}${HINT}` : module;
    return { type: "ImportError", message: `cannot import name '${name}' from ${origin}` };
  }
  const lacks = `module ${module} has no attribute '${name}'`;
  if (isPartial) return { type: "AttributeError", message: `partially initialized ${lacks}${HINT}` };
  const message =
    submodule?.status === "loading" ? `cannot access submodule '${name}' of module ${module}${HINT}` : lacks;
  return { type: "AttributeError", message };
}

/** The first handler that takes the exception. */
export function handlerFor<Handler extends { catches: string[] }>(
  handlers: Handler[],
  { type }: Exception,
): Handler | undefined {
  return handlers.find(({ catches }) => catches.some((name) => [type, "Exception", "BaseException"].includes(name)));
}
