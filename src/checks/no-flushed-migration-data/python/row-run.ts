/** Watches which rows a migration or a test makes, and which it cannot do without. */
import { itemsOf } from "../../../model/collections.js";
import type { Step } from "../../../model/finding.js";
import { argument, fieldOf, isA, type Arguments, type Machine } from "../../../model/machine.js";
import { nameOf, numberOf, stringOf, type Value } from "../../../model/values.js";
import { APP_REGISTRY, asModel } from "../../../libraries/python/django/apps.js";
import { MODEL, QUERYSET } from "../../../libraries/python/django/names.js";
import { modelOfFactory } from "../../../libraries/python/factory-boy/index.js";
import {
  isClientRequest,
  libraryNameOf,
  valuesGiven,
  WatchingRun,
} from "../../../loading/python/test-execution/watching.js";
import { sourceOf } from "../../shared/python/test-cases.js";

export interface Creation {
  /** The model's dotted name, and those of its ancestors. */
  models: string[];
  /** The strings that the row was given, and whether it may have been given others. */
  strings: string[];
  hasOthers: boolean;
  isCertain: boolean;
  trace: Step[];
}

export interface Need {
  model: string;
  /** The strings that pick the row. Without any, it is picked by its number or its position. */
  keys: string[];
  trace: Step[];
}

const CREATES = /^(create|get_or_create|update_or_create|bulk_create)$/;
const PICKS_ROW = /^(get|latest|earliest|first|last|__getitem__)$/;
const MAY_LOAD_ANYTHING =
  /MigrationExecutor|django_test_migrations|deserialize|emit_post_migrate_signal|Cursor\w*\.execute|\.make_recipe$|Recipe\.make$/;
/** Through these, a live server may be made to save a row. */
const DRIVES_SERVER =
  /^(click|submit|post|put|patch|send_keys|fill|press|urlopen|execute_script|start|delay|apply_async)$/;
const FILTER_KEYS = "%keys";

/** The texts of the fixture that `loaddata` would find under a name. */
export function fixtureTexts(machine: Machine, name: string | undefined): string[] {
  const base = name?.replace(/^.*fixtures\//, "");
  const endings = base === undefined ? [] : ["", ".json", ".yaml", ".yml", ".xml"].map((it) => `fixtures/${base}${it}`);
  return endings.flatMap((ending) => machine.environment.textsEndingIn(ending));
}

export function holdsRowsOf(fixture: string, model: string): boolean {
  return new RegExp(String.raw`model["']?\s*[:=]\s*["']?\w+\.${model.split(".").at(-1) ?? ""}\b`, "i").test(fixture);
}

export class RowRun extends WatchingRun {
  readonly creations: Creation[] = [];
  /** Only those that nothing earlier in the run can have met. */
  readonly needs: Need[] = [];
  readonly fixtures: { text: string; trace: Step[] }[] = [];
  /** The text of the factories that have run, whose declarations may make further rows. */
  #factories = "";
  /** The strings that went to code which may save them out of sight. */
  readonly #sent = new Set<string>();
  #mayHaveSaved = false;
  #mayHaveLoaded = false;

  override unknownCall(args: Arguments, name?: string): Value {
    const { at } = this.frame;
    const called = at?.kind === "call" && "name" in at.callee ? at.callee.name : "";
    if (!called.startsWith("assert")) this.#noteSent(args);
    this.#mayHaveSaved ||= DRIVES_SERVER.test(called) || /create|save|make|load|seed|add_/i.test(called);
    this.#mayHaveLoaded ||= args.positional.some((value) => isA(this, value, APP_REGISTRY));
    return super.unknownCall(args, name);
  }

  override call(callee: Value, args: Arguments = { positional: [] }): Value {
    if (libraryNameOf(callee) !== `${QUERYSET}.filter`) return super.call(callee, args);
    const [rows, keys] = [super.call(callee, args), this.#keysOf(args)];
    if (rows.kind !== "instance") return rows;
    // The library gives the same object back, so the keys need one of their own.
    const filter = this.newCollection("list", { items: keys, exact: true });
    return this.newInstance(rows.type, { ...Object.fromEntries(rows.slots.values), [FILTER_KEYS]: filter });
  }

  protected watch(callee: Value, args: Arguments): undefined {
    const name = libraryNameOf(callee);
    const [first, second] = args.positional;
    const method = name.startsWith(`${QUERYSET}.`) ? name.slice(QUERYSET.length + 1) : "";
    const model = method ? fieldOf(this, first, "model") : undefined;
    if (CREATES.test(method)) this.#noteCreation(model, valuesGiven(this, args).slice(1), args.open);
    else if (PICKS_ROW.test(method)) this.#noteNeed(model, method, args);
    else if (/^django\.db\.models\.Model\.save(_base)?$/.test(name)) this.#noteSave(first);
    else if (name === "model_bakery.baker.make") this.#noteCreation(asModel(this, first), [], true);
    else if (name === "factory.django.DjangoModelFactory.create" && first?.kind === "class") {
      this.#noteCreation(modelOfFactory(this, first), [], true);
      this.#factories += sourceOf(this.modules.workspace, first);
    } else if (name === "django.core.management.call_command") this.#noteCommand(stringOf(first), args);
    else if (isClientRequest(callee)) {
      this.#noteSent(args);
      this.#mayHaveSaved ||= !name.endsWith(".get");
    } else if (MAY_LOAD_ANYTHING.test(name)) this.#mayHaveLoaded ||= !/^\s*select/i.test(stringOf(second) ?? "");
  }

  #noteSent(args: Arguments): void {
    for (const text of valuesGiven(this, args).flatMap((value) => stringOf(value) ?? [])) this.#sent.add(text);
  }

  #noteCommand(command: string | undefined, { positional }: Arguments): void {
    const texts = command === "loaddata" ? positional.slice(1).map((it) => fixtureTexts(this, stringOf(it))) : [[]];
    this.#mayHaveLoaded ||= texts.length === 0 || texts.some((found) => found.length === 0);
    this.fixtures.push(...texts.flat().map((text) => ({ text, trace: this.trace() })));
  }

  #noteSave(row: Value | undefined): void {
    if (row?.kind === "instance") this.#noteCreation(row.type, [row], false);
  }

  #noteCreation(model: Value | undefined, given: readonly Value[], isOpen = false): void {
    const fieldsOf = (row: Value) =>
      this.ownNames(row).names.flatMap((name) => (/^(pk|id|_\w+)$/.test(name) ? [] : (fieldOf(this, row, name) ?? [])));
    const values = given.flatMap((value) => (isA(this, value, MODEL) ? fieldsOf(value) : value));
    const models = model ? this.ancestorsOf(model).flatMap((ancestor) => nameOf(ancestor) ?? []) : [];
    this.#mayHaveSaved ||= models.length === 0;
    this.creations.push({
      models,
      strings: values.flatMap((value) => stringOf(value) ?? []),
      hasOthers: isOpen || values.some(({ kind }) => kind !== "constant" && kind !== "collection"),
      isCertain: this.effects.doubt === 0,
      trace: this.trace(),
    });
  }

  #keysOf({ positional: [rows, ...conditions], keywords }: Arguments): Value[] {
    const given = [...conditions, ...(keywords?.values() ?? [])].map((value) => this.likely(value));
    return [...itemsOf(this, fieldOf(this, rows, FILTER_KEYS)), ...given];
  }

  /** `first()` raises nothing, so only code that goes straight on to an attribute is sure to fail. */
  #isDereferenced(): boolean {
    const { at, file } = this.frame;
    return at !== undefined && this.modules.workspace.read(file)?.[at.end] === ".";
  }

  #noteNeed(model: Value | undefined, method: string, args: Arguments): void {
    const name = model?.kind === "class" || model?.kind === "external" ? nameOf(model) : undefined;
    if (name === undefined || this.effects.doubt > 0 || this.effects.catcher !== "none" || this.#mayHaveLoaded) return;
    if (method === "__getitem__" && numberOf(argument(args, 1)) === undefined) return;
    if (/^(first|last)$/.test(method) && !this.#isDereferenced()) return;
    const given = this.#keysOf(method === "get" ? args : { positional: args.positional.slice(0, 1) });
    const keys = given.flatMap((value) => stringOf(value) ?? []);
    if (keys.length === 0 && (this.#mayHaveSaved || args.open || given.some(({ kind }) => kind !== "constant"))) return;
    const mayMatch = ({ models, strings, hasOthers }: Creation) =>
      models.includes(name) && (hasOthers || keys.length === 0 || keys.some((key) => strings.includes(key)));
    const isMet =
      this.creations.some(mayMatch) ||
      keys.some((key) => this.#sent.has(key)) ||
      this.fixtures.some(({ text }) => holdsRowsOf(text, name)) ||
      this.#factories.includes(name.split(".").at(-1) ?? "");
    if (!isMet) this.needs.push({ model: name, keys, trace: this.trace() });
  }
}
