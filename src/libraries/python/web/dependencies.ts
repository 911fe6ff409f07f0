/** FastAPI's dependency injection, for one request. */
import { itemsOf } from "../../../model/collections.js";
import { remember } from "../../../model/cache.js";
import { fieldOf, isA, type Machine } from "../../../model/machine.js";
import { external, functionBehind, isNone, isSame, TRUE, UNKNOWN, type Value } from "../../../model/values.js";

export const DEPENDS = "fastapi.Depends";
export const BACKGROUND_TASKS = "fastapi.BackgroundTasks";
const MAX_DEPTH = 12;

export class Injector {
  readonly #solved = new Map<Value, Value>();
  #depth = 0;

  constructor(
    private readonly machine: Machine,
    private readonly app: Value,
  ) {}

  /** Calls an endpoint or a dependency with what its parameters ask for. The request's own data is unknown. */
  call(callee: Value): Value {
    const { machine } = this;
    const special = callee.kind === "class" ? "__init__" : callee.kind === "instance" ? "__call__" : undefined;
    const definition = functionBehind(special ? machine.attribute(callee, special) : callee);
    const parameters = definition?.facts.parameters.slice(special || callee.kind === "bound" ? 1 : 0) ?? [];
    const keywords = new Map<string, Value>();
    for (const { name, role, annotation } of parameters) {
      if (!definition || role.startsWith("rest")) continue;
      const type = (annotation && machine.environment.evaluateBeside?.(definition, annotation)) ?? UNKNOWN;
      keywords.set(name, this.#argument(type, definition.defaults.get(name)));
    }
    const result = machine.settle(machine.call(callee, { positional: [], keywords, open: !definition }));
    return result.kind === "deferred" ? machine.advance(result) : result;
  }

  /** What a `Depends(…)` gives. Without an argument it makes the parameter's type. */
  solve(marker: Value, type: Value = UNKNOWN): Value {
    const given = fieldOf(this.machine, marker, "dependency");
    const dependency = this.#overridden(given && !isNone(given) ? given : type);
    if (dependency === UNKNOWN || this.#depth >= MAX_DEPTH) return UNKNOWN;
    this.#depth++;
    try {
      return remember(this.#solved, dependency, () => this.call(dependency));
    } finally {
      this.#depth--;
    }
  }

  #argument(annotation: Value, fallback: Value | undefined): Value {
    const { machine } = this;
    const [type = annotation, ...metadata] = itemsOf(machine, fieldOf(machine, annotation, "%annotated"));
    const marker = [fallback, ...metadata].find((it) => isA(machine, it, DEPENDS));
    if (marker) return this.solve(marker, type);
    return isSame(type, external(BACKGROUND_TASKS))
      ? machine.newInstance(external(BACKGROUND_TASKS), { "%runs": TRUE })
      : UNKNOWN;
  }

  #overridden(dependency: Value): Value {
    const { machine } = this;
    const overrides = machine.contentsOf(machine.attribute(this.app, "dependency_overrides"));
    const isVague = ({ kind }: Value) => kind === "unknown" || kind === "union";
    if (!overrides?.exact || !overrides.keys || overrides.keys.some(isVague)) return UNKNOWN;
    const facts = functionBehind(dependency)?.facts;
    const isIt = (key: Value) => isSame(key, dependency) || (!!facts && functionBehind(key)?.facts === facts);
    return overrides.items[overrides.keys.findLastIndex(isIt)] ?? dependency;
  }
}
