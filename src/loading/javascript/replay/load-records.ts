/** What a replay needs of each module, stored so that only the modules that a change reaches are read and loaded again. */
import type { JavaScriptEvent } from "../../../model/javascript/events.js";
import type { StaticImport } from "../../../model/javascript/facts.js";
import type { Host } from "../../../model/javascript/hosts.js";
import { positionless, type Move } from "../../../project/cache/positionless.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { javascriptInterpreter } from "../../../evaluator/javascript/interpreter.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import { hostImportsOf } from "./host-imports.js";

/** The paths that a module may load. A statement is given by its position among the module's imports. */
export interface Links {
  imports: [statement: number, target: string][];
  hostImports: [statement: number, target: string, host: Host][];
  /** In the order of the text, after the deferred imports. */
  others: [how: "required" | "dynamic", target: string][];
  /** The imports that only decorator metadata keeps. */
  onlyForMetadata: number[];
  isBroken: boolean;
}

export const linksOf = stored("JavaScript links", (workspace, path): Links => {
  const [layout, linker, facts] = [javascriptLayout(workspace), linkerOf(workspace), javascriptFacts(workspace, path)];
  const module = layout.moduleOf(path);
  const { statements } = linker.tableOf(module);
  const link = (statement: StaticImport): [number, string][] => {
    const target = linker.targetOf(module, statement.specifier);
    return target ? [[statements.indexOf(statement), target.path]] : [];
  };
  const deferred = linker.keptImports(module).filter(({ isDeferred }) => isDeferred);
  const others: Links["others"] = deferred.flatMap(link).map(([, target]) => ["required", target]);
  const inStatements = new Set(statements.map(({ specifierSpan }) => specifierSpan.start));
  for (const { specifier, how, start } of facts.specifiers) {
    const found = inStatements.has(start)
      ? undefined
      : layout.resolve(path, specifier, how === "require" ? how : "import");
    if (found && "module" in found) others.push([how === "require" ? "required" : "dynamic", found.module.path]);
  }
  return {
    imports: linker.runtimeImports(module).flatMap(link),
    hostImports: hostImportsOf(workspace, module).flatMap(([statement, host]) =>
      link(statement).map((each): Links["hostImports"][number] => [...each, host]),
    ),
    others,
    onlyForMetadata: statements.flatMap((each, position) => (linker.isOnlyForMetadata(module, each) ? position : [])),
    isBroken: facts.syntaxError !== undefined,
  };
});

interface Timeline {
  events: JavaScriptEvent[];
  /** Where the imports stand among the events is a part of its shape. */
  importStarts: number[];
}

function timelineOf(workspace: Workspace, path: string, isMain: boolean): Timeline {
  const interpreter = javascriptInterpreter(workspace);
  const { layout, linker } = interpreter;
  const module = layout.moduleOf(path);
  const { imports, statements } = linker.tableOf(module);
  // Most uses are of a package's names, which no cycle of the project can spoil.
  const isIdle = (event: JavaScriptEvent): boolean =>
    event.kind === "use" &&
    event.module.path === path &&
    event.variable !== undefined &&
    !event.into &&
    imports.has(event.variable) &&
    !linker.isFromProject(module, event.variable);
  const { timeline } = isMain ? interpreter.loadAsMain(module) : interpreter.load(module);
  const events = timeline.filter((event) => !isIdle(event));
  // The load outlasts edits that move its offsets.
  workspace.read(path);
  for (const event of events) if ("trace" in event) for (const { file } of event.trace) workspace.read(file);
  return { events, importStarts: statements.map(({ start }) => start) };
}

function movedEvent(event: JavaScriptEvent, move: Move): JavaScriptEvent {
  const offset = move.offset(event.offset);
  if (!("trace" in event)) return { ...event, offset };
  const trace = move.trace(event.trace);
  if (event.kind !== "use" || trace.at(-1)?.file !== move.file) return { ...event, offset, trace };
  return { ...event, offset, trace, members: event.members.map((member) => ({ ...member, ...move.span(member) })) };
}

function moved({ events, importStarts }: Timeline, move: Move): Timeline {
  return { events: events.map((event) => movedEvent(event, move)), importStarts: importStarts.map(move.offset) };
}

export const timelineWhenImported = positionless("timeline", (view, path) => timelineOf(view, path, false), moved);
export const timelineWhenRun = positionless("timeline as main", (view, path) => timelineOf(view, path, true), moved);
