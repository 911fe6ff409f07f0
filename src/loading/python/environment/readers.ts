/** What Python's libraries do with the variables, before the env file is loaded. */
import type { Expression } from "../../../model/facts.js";
import { argument, fieldOf, isA, setField, type Arguments } from "../../../model/machine.js";
import {
  FALSE,
  isNone,
  stringOf,
  TRUE,
  UNKNOWN,
  type ClassValue,
  type Instance,
  type Value,
} from "../../../model/values.js";
import { dottedName } from "../../../model/walk.js";
import { native } from "../../../model/wrappers.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import * as library from "../../../libraries/python/env-files.js";
import type { Language, Run } from "../../../evaluator/run.js";
import type { StartUp } from "../../environment/start-up.js";

const PREFIXED = "%prefixed";
const HAS_DEFAULT = "%default ";
/** The class reads a file or other sources itself, or gives its fields other names. */
const UNUSUAL_SETTINGS = /env_file|customi[sz]e_sources|alias|\benv\s*=|env_nested|secrets_dir/;

const isVariables = (value: Value) => value.kind === "external" && value.name === library.VARIABLES;
const readerOf = (value: Value) =>
  value.kind === "instance" && value.type.kind === "external" ? library.READERS.get(value.type.name) : undefined;

/** A field's default as a list of one, which is empty if the field is required. */
function defaultsOf(value: Expression | undefined): string[] {
  if (value?.kind === "constant") return [String(value.value)];
  if (value?.kind !== "call" || !dottedName(value.callee)?.endsWith("Field")) return value ? ["…"] : [];
  const given = value.args.find(({ name }) => name === undefined || name.startsWith("default"))?.value;
  return given?.kind === "opaque" ? [] : defaultsOf(given);
}

export class Readers {
  constructor(
    private readonly workspace: Workspace,
    private readonly startUp: StartUp,
  ) {}

  addTo(language: Language): Language {
    return {
      ...language,
      index: (run, object, key) =>
        isVariables(object) ? this.#require(run, stringOf(key)) : language.index(run, object, key),
      setIndex: (run, object, key, value) => {
        if (isVariables(object)) this.#write(run, stringOf(key));
        else language.setIndex(run, object, key, value);
      },
      binary: (run, operator, left, right) => {
        if (!isVariables(right) || !operator.endsWith("in")) return language.binary(run, operator, left, right);
        if (run.truth(this.#read(run, stringOf(left))) !== false) return UNKNOWN;
        return operator === "in" ? FALSE : TRUE;
      },
      attribute: (run, object, name) =>
        object.kind === "instance" && readerOf(object)
          ? native(name, (call) => this.#callReader(run, object, name, call))
          : language.attribute(run, object, name),
      call: (run, callee, args) => {
        if (callee.kind === "instance" && readerOf(callee)) return this.#callReader(run, callee, "__call__", args);
        if (callee.kind === "class") this.#makeSettings(run, callee, args);
        else if (callee.kind === "unknown") this.startUp.callOutside(undefined, args);
        return (
          (callee.kind === "external" && this.#callLibrary(run, callee.name, args)) || language.call(run, callee, args)
        );
      },
    };
  }

  #read(run: Run, name: string | undefined, defaults?: string[]): Value {
    return name === undefined ? UNKNOWN : this.startUp.read(run, name, defaults);
  }

  /** Where nothing would catch the exception, the program goes on, to find the load that it prevents. */
  #require(run: Run, name: string | undefined): Value {
    const value = this.#read(run, name);
    if (isNone(value) && run.effects.catcher !== "none") run.raise();
    this.startUp.demand(value);
    return UNKNOWN;
  }

  #write(run: Run, name: string | undefined): void {
    // It copies what `dotenv_values` gave.
    if (name === undefined && textMatches(this.workspace, run.frame.file, /\bdotenv_values\b/))
      this.startUp.load(run, undefined);
    this.startUp.write(name);
  }

  #load(run: Run, name: string, args: Arguments): never {
    const path = args.positional[0] ?? library.FILE_KEYWORDS.map((key) => args.keywords?.get(key)).find(Boolean);
    const isPlain = name === "dotenv.load_dotenv" && !path && !args.keywords && !args.open;
    return this.startUp.load(run, path ? stringOf(path) : ".env", isPlain);
  }

  /** Undefined leaves the call to the evaluator. */
  #callLibrary(run: Run, name: string, args: Arguments): Value | undefined {
    const { startUp } = this;
    const [first = UNKNOWN] = args.positional;
    if (library.LOADERS.has(name)) this.#load(run, name, args);
    if (library.GETTERS.has(name)) {
      const value = this.#read(run, stringOf(argument(args, 0, "key")));
      const fallback = argument(args, 1, "default");
      return isNone(value) && fallback && !isNone(fallback) ? fallback : value;
    }
    if (name === `${library.VARIABLES}.setdefault` || name === `${library.VARIABLES}.update`) {
      const keys = name.endsWith("update") ? (run.contentsOf(first)?.keys ?? [UNKNOWN]) : [first];
      for (const key of keys) this.#write(run, stringOf(key));
      return UNKNOWN;
    }
    if (library.READERS.has(name)) {
      const reader = run.newInstance({ kind: "external", name });
      for (const [key, scheme] of args.keywords ?? []) {
        if (key === "prefix") setField(run, reader, PREFIXED, TRUE);
        setField(run, reader, HAS_DEFAULT + key, run.contentsOf(scheme)?.items[1]);
      }
      if (args.open) setField(run, reader, PREFIXED, TRUE);
      return reader;
    }
    const key = library.CLIENT_KEYS[name];
    const hasKey = [...(args.keywords?.keys() ?? [])].some((keyword) => /key|token/.test(keyword));
    if (key !== undefined && !hasKey && !args.open) startUp.readKey(run, key);
    if (library.REFUSES_NONE.test(name)) startUp.demand(first);
    else if (!library.CONVERTS.test(name)) startUp.callOutside(name, args);
    return undefined;
  }

  /** A method of django-environ's or environs' `Env`. */
  #callReader(run: Run, reader: Instance, method: string, args: Arguments): Value {
    if (method === "read_env") this.#load(run, method, args);
    if (method === "prefixed") setField(run, reader, PREFIXED, TRUE);
    const given = argument(args, 0, "var");
    const name = given ? stringOf(given) : library.READER_DEFAULT_NAMES[method];
    if (name === undefined || args.open || /parser|_config$/.test(method)) return UNKNOWN;
    if (fieldOf(run, reader, PREFIXED) ?? fieldOf(run, reader, "prefix")) return UNKNOWN;
    const position = readerOf(reader)?.defaultIsThird.includes(method) ? 2 : 1;
    const fallback = argument(args, position, "default") ?? fieldOf(run, reader, HAS_DEFAULT + name);
    if (!fallback) return this.#require(run, name);
    const value = this.#read(run, name, [fallback.kind === "constant" ? String(fallback.value) : "…"]);
    // A flag may be what turns the load on.
    return isNone(value) && method !== "bool" ? fallback : UNKNOWN;
  }

  /** Pydantic's settings read a variable for each field as they are made. */
  #makeSettings(run: Run, type: ClassValue, args: Arguments): void {
    if (!library.SETTINGS_BASES.some((base) => isA(run, type, base)) || args.open || args.keywords?.has("_env_file"))
      return;
    const sources = type.mro.flatMap((ancestor) => (ancestor.kind === "class" && ancestor.source) || []);
    const text = sources.map(({ file }) => this.workspace.read(file)).join("\n");
    if (UNUSUAL_SETTINGS.test(text)) return;
    const own = sources.map(({ file, facts }) => this.workspace.read(file)?.slice(facts.start, facts.end)).join("\n");
    const prefix = /env_prefix\W+(\w*)["']/.exec(own)?.[1] ?? "";
    const seen = new Set(args.keywords?.keys());
    for (const field of sources.flatMap(({ facts }) => facts.body)) {
      const name = field.kind === "assign" && field.annotation && field.targets[0] && dottedName(field.targets[0]);
      if (field.kind !== "assign" || !name || seen.has(name) || /^(_|model_config$)/.test(name)) continue;
      seen.add(name);
      const defaults = defaultsOf(field.value);
      const value = this.#read(run, (prefix + name).toUpperCase(), defaults);
      if (defaults.length === 0) this.startUp.demand(value);
    }
  }
}
