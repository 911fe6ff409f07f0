/** Lets the libraries' watches see the calls and the reads of a run. */
import { asCall, dropArguments, type Arguments } from "../../model/machine.js";
import { stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { ANY_TABLE, mayEmptyTables } from "../../libraries/sql.js";
import type { Hook, Process, Watch } from "../../libraries/watch.js";
import type { Run } from "../../evaluator/run.js";
import { variablesIn } from "./names.js";

/** The evaluator calls these without reading them as attributes. */
const SPECIAL_METHOD = /^(.+)\.(__init__|__call__|__getitem__)$/;
const TAKES_TEXT_APART = /^(builtins\.str|globalThis\.String)\.(r?split|replace(All)?)$/;

export class Watcher {
  readonly #calls: Map<string, Hook>;
  readonly #reads: Map<string, NonNullable<Watch["reads"]>[string]>;

  constructor(
    private readonly run: Run,
    private readonly process: Process,
    watches: readonly Watch[],
  ) {
    this.#calls = new Map(watches.flatMap(({ calls }) => Object.entries(calls)));
    this.#reads = new Map(watches.flatMap(({ reads }) => Object.entries(reads ?? {})));
    const { knowledge } = run.language;
    for (const name of this.#calls.keys()) {
      const [, type, method] = SPECIAL_METHOD.exec(name) ?? [];
      if (type && method && !knowledge.memberOf(type, method))
        run.write(
          knowledge.overrides,
          name,
          native(name, () => UNKNOWN),
        );
    }
  }

  call(callee: Value, args: Arguments, follow: () => Value): Value {
    if (callee.kind !== "native" && callee.kind !== "external") return follow();
    if (TAKES_TEXT_APART.test(callee.name) && editsUnseenText(args)) return UNKNOWN;
    const hook = this.#calls.get(callee.name);
    // A described function comes by again, as a native.
    if (!hook || (callee.kind === "external" && this.run.language.knowledge.functionNamed(callee.name)))
      return follow();
    let result: Value | undefined;
    const proceed = (): Value => (result ??= follow());
    return hook({ ...asCall(this.run, args), process: this.process, proceed }) ?? proceed();
  }

  attribute(object: Value, name: string, value: Value): Value {
    const { run, process } = this;
    if (object.kind === "external") return value;
    for (const type of run.ancestorsOf(object)) {
      if (type.kind !== "external") continue;
      const key = `${type.name}.${name}`;
      const read = this.#reads.get(key) ?? this.#reads.get(`${type.name}.*`);
      const replacement = read?.({ machine: run, process, object, name, value });
      if (replacement) return replacement;
      // A method that its library does not list has no name of its own to be seen by.
      if (this.#calls.has(key) && (value === UNKNOWN || value.kind === "native"))
        return { kind: "bound", self: object, callee: native(key, (call) => run.call(value, dropArguments(call))) };
    }
    return value;
  }
}

/** What a placeholder hides may be what is replaced or split off. Only a change of the driver leaves the place as it is. */
function editsUnseenText({ positional: [text, , replacement] }: Arguments): boolean {
  return variablesIn(stringOf(text) ?? "").length > 0 && !/:\/\/$|^\+|^postgres|^$/.test(stringOf(replacement) ?? "?");
}

/** Keeps a statement that empties a table readable when only the table's name is not known. */
export function withAnyTable(pieces: readonly (string | undefined)[]): readonly (string | undefined)[] {
  return mayEmptyTables(pieces[0] ?? "") ? pieces.map((piece) => piece ?? ANY_TABLE) : pieces;
}
