/** Ways to read and make lists of load events. */
import type { ProjectModule } from "../../../model/modules.js";
import type { LoadEvent } from "../../../model/python/events.js";

export type EventOf<Kind extends LoadEvent["kind"]> = Extract<LoadEvent, { kind: Kind }>;

/** An event that involves a module, and has a trace. */
export type ModuleEvent = EventOf<"import" | "importName" | "importAll" | "read">;

/** Every event that may happen, in source order, with each `try` replaced by what it holds. */
export function flatten(events: readonly LoadEvent[]): readonly Exclude<LoadEvent, { kind: "try" }>[] {
  if (events.every((event) => event.kind !== "try")) return events;
  return events.flatMap((event) => {
    if (event.kind !== "try") return event;
    return flatten([...event.body, ...event.otherwise, ...event.handlers.flatMap((handler) => handler.events)]);
  });
}

/** The modules that an import asks for, without the parents that are listed before them. */
export function targetsOf({ modules }: EventOf<"import">): ProjectModule[] {
  return modules.filter(({ name }, position) => !modules[position + 1]?.name.startsWith(`${name}.`));
}

/** Whether this event takes names from the module, which makes the import before it a `from` import. */
export function takesNamesFrom(event: LoadEvent | undefined, module: ProjectModule): boolean {
  return (event?.kind === "importName" || event?.kind === "importAll") && event.module.path === module.path;
}

/** Imports that a framework or a test runner makes, from no line of the project. */
export function importsOf(modules: readonly (ProjectModule | undefined)[], conditional = false): LoadEvent[] {
  return modules.flatMap((module) => (module ? { kind: "import", modules: [module], trace: [], conditional } : []));
}

/** A condition in a called function often exists to put an import off until later, so it proves little. */
export function isDeferrable({ conditional, trace }: ModuleEvent): boolean {
  return conditional && trace.length !== 1;
}
