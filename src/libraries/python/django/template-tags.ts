/** The tags and filters that a template loads, and the context processors that run before it. */
import { itemsOf } from "../../../model/collections.js";
import { byName, type Behaviour, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, setField, type Call, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { external, FALSE, functionBehind, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { importObject } from "../standard-library/importlib.js";
import { agreedSetting, entryAt } from "./settings.js";

/** Other packages' tags that call a described function, by the name under which they are loaded. */
const PACKAGED_TAGS: Record<string, Record<string, string> | undefined> = {
  waffle_tags: byName("flag switch sample", (kind) => `waffle.${kind}_is_active`),
};

export interface Tag {
  callee: Value;
  takesContext: boolean | undefined;
  /** The template of an inclusion tag. */
  template?: string;
}

/** What a template has loaded so far. */
export class LoadedLibraries {
  readonly #names: string[] = [];

  constructor(private readonly machine: Machine) {}

  load(args: string): void {
    if (!/\sfrom\s/.test(args)) this.#names.unshift(...words(args));
  }

  find(kind: "tag" | "filter", name: string): Tag | undefined {
    const { machine } = this;
    for (const library of this.#names) {
      const packaged = kind === "tag" ? PACKAGED_TAGS[library]?.[name] : undefined;
      const [own, ...namesakes] = machine.environment.modulesEndingIn?.(`templatetags/${library}.py`) ?? [];
      if (!own && typeof packaged === "string") return { callee: external(packaged), takesContext: false };
      const registry = own && namesakes.length === 0 ? machine.ownAttribute(own, "register") : undefined;
      const entry = fieldOf(machine, registry, `%${kind} ${name}`);
      if (!entry) continue;
      return {
        callee: fieldOf(machine, entry, "callee") ?? UNKNOWN,
        takesContext: machine.truth(fieldOf(machine, entry, "takes_context") ?? FALSE),
        template: stringOf(fieldOf(machine, entry, "filename")),
      };
    }
    return undefined;
  }
}

/** Each is used bare, with options, or with the function among its arguments. */
function registers(kind: "tag" | "filter", textParameter?: string): Behaviour {
  return {
    run(call) {
      const options = new Map(call.keywords);
      const text = textParameter ? argument(call, 1, textParameter) : undefined;
      if (textParameter && text?.kind === "constant") options.set(textParameter, text);
      const add = ({ machine, first: callee }: Pick<Call, "machine" | "first">): Value => {
        const name = stringOf(options.get("name")) ?? functionBehind(callee)?.facts.name ?? "";
        const entry = machine.newInstance(external("builtins.object"), { ...Object.fromEntries(options), callee });
        setField(machine, call.first, `%${kind} ${name}`, entry);
        return callee;
      };
      const given = call.positional.slice(1).find(functionBehind);
      return given ? add({ machine: call.machine, first: given }) : native("decorator", add);
    },
  };
}

export const TAG_LIBRARY: ClassModel = {
  methods: {
    __init__: {},
    simple_tag: registers("tag"),
    inclusion_tag: registers("tag", "filename"),
    filter: registers("filter", "name"),
  },
};

/** Runs the project's own context processors, and gives the names that they add. */
export function processContext(machine: Machine, request: Value): Map<string, Value> {
  const added = new Map<string, Value>();
  const engines = machine.contentsOf(agreedSetting(machine, "TEMPLATES") ?? UNKNOWN);
  const [engine, ...others] = engines?.exact ? engines.items : [];
  if (others.length > 0 || !stringOf(entryAt(machine, engine, "BACKEND"))?.endsWith(".DjangoTemplates")) return added;
  const paths = entryAt(machine, engine, "OPTIONS", "context_processors") ?? UNKNOWN;
  for (const path of machine.contentsOf(paths)?.exact ? itemsOf(machine, paths) : []) {
    const processor = importObject(machine, path);
    if (!functionBehind(processor)) continue;
    const { keys = [], items = [] } = machine.contentsOf(machine.call(processor, { positional: [request] })) ?? {};
    for (const [position, key] of keys.entries()) added.set(stringOf(key) ?? "", items[position] ?? UNKNOWN);
  }
  return added;
}
