/** A settings class takes each field from its arguments, then the environment, then its env files, then its default. */
import { dictOf, itemsOf, lookUp } from "../../../model/collections.js";
import { each } from "../../../model/library.js";
import { argument, fieldOf, isA, setField, type Machine } from "../../../model/machine.js";
import {
  constant,
  external,
  isNone,
  NONE,
  stringOf,
  UNKNOWN,
  type ClassValue,
  type Value,
} from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { GIVES_FIRST, type Variables, type Watch, type WatchedCall } from "../../watch.js";

const FIELD = "%pydantic.Field";
const IS_URL = /(database|db|postgres|mongo|redis)\w*_(url|uri|dsn)$/i;
const PART_OF_URL = /^(database|db|postgres|mysql|mongo|redis)_(host|server|name|db|database)$/i;

function classesOf(machine: Machine, settings: Value): ClassValue[] {
  return machine.ancestorsOf(settings).filter((type) => type.kind === "class");
}

function optionOf(machine: Machine, settings: Value, name: string): Value | undefined {
  for (const type of classesOf(machine, settings)) {
    const options = machine.contentsOf(fieldOf(machine, type, "model_config") ?? NONE);
    const found = options ? lookUp(options, constant(name)) : fieldOf(machine, fieldOf(machine, type, "Config"), name);
    if (found && found !== "absent") return found;
  }
  return undefined;
}

function fieldNames(classes: readonly ClassValue[]): Set<string> {
  const body = classes.flatMap(({ source }) => source?.facts.body ?? []);
  const targets = body.flatMap((statement) => (statement.kind === "assign" ? statement.targets : []));
  return new Set(targets.flatMap((target) => (target.kind === "name" ? target.name : [])));
}

function validatorsOf({ process }: WatchedCall, classes: readonly ClassValue[]): string[] {
  return classes.flatMap(({ source }) => {
    const text = (source && process.workspace.read(source.file)) ?? "";
    return (source?.facts.body ?? [])
      .flatMap(({ kind, start, end }) => (kind === "function" ? text.slice(start, end) : []))
      .filter((code) => /^@\S*validator|def (model_post_init|settings_customise_sources|customise_sources)/.test(code));
  });
}

function valueOf(call: WatchedCall, variables: Variables, name: string, isApplications: boolean): Value {
  const { machine, first: settings } = call;
  const declared = classesOf(machine, settings)
    .map((type) => fieldOf(machine, type, name))
    .find(Boolean);
  const isField = isA(machine, declared, FIELD);
  const option = (key: string) => (isField ? fieldOf(machine, declared, key) : undefined);
  const factory = option("default_factory");
  const fallback = factory ? machine.call(factory) : isField ? option("default") : declared;
  const alias = option("validation_alias") ?? option("alias") ?? option("env");
  const prefix = stringOf(optionOf(machine, settings, "env_prefix") ?? constant(""));
  const names = alias
    ? [alias, ...itemsOf(machine, alias)].flatMap((it) => stringOf(it) ?? [])
    : [`${prefix ?? ""}${name}`];
  if (names.length === 0 || prefix === undefined) return UNKNOWN;
  const set = names.map((it) => {
    if (isApplications) variables.vouchFor(it.toUpperCase());
    return variables.read(it.toUpperCase(), fallback !== undefined);
  });
  return set.find((value) => !isNone(value)) ?? fallback ?? UNKNOWN;
}

function initialise(call: WatchedCall): Value {
  const { machine, process, first: settings, keywords, open } = call;
  const classes = classesOf(machine, settings);
  const variables = process.variables.copy();
  const files = keywords?.get("_env_file") ?? optionOf(machine, settings, "env_file") ?? NONE;
  for (const file of (machine.contentsOf(files)?.items ?? [files]).toReversed())
    if (!isNone(file)) variables.load(file);

  const validators = validatorsOf(call, classes);
  const isOpaque =
    open === true ||
    validators.some((code) => /test|customise_sources/i.test(code)) ||
    optionOf(machine, settings, "env_nested_delimiter") !== undefined;
  const isApplications = classes.every(
    ({ name, source }) => !/test/i.test(name) && !process.isTestCode(source?.file ?? ""),
  );
  const fields = new Map<string, Value>();
  for (const name of fieldNames(classes))
    fields.set(name, keywords?.get(name) ?? (isOpaque ? UNKNOWN : valueOf(call, variables, name, isApplications)));

  // A validator puts a missing URL together from its parts.
  const parts = [...fields].flatMap(([name, value]) => (PART_OF_URL.test(name) ? machine.format(value) : []));
  for (const [name, value] of fields) {
    const isAssembled =
      IS_URL.test(name) && machine.truth(value) === false && validators.some((it) => it.includes(name));
    const assembled = parts.length > 0 && !/test/i.test(name) ? machine.joinTexts(parts, "/") : UNKNOWN;
    setField(machine, settings, name, isAssembled ? assembled : value);
  }
  return NONE;
}

function field(call: WatchedCall): Value {
  const fallback = argument(call, 0, "default");
  const options = Object.fromEntries(call.keywords ?? []);
  // `...` marks a field that is required.
  if (fallback && fallback !== UNKNOWN) options.default = fallback;
  return call.machine.newInstance(external(FIELD), options);
}

function buildUrl({ machine, keywords }: WatchedCall): Value {
  const parts = ["host", "port", "path"].flatMap((name) => keywords?.get(name) ?? []);
  return machine.joinTexts(
    parts.map((part) => machine.format(part)),
    "/",
  );
}

const asProperty = (target: Value): Value =>
  target.kind === "function" ? { kind: "descriptor", type: "property", getter: target } : target;

export const pydanticSettings: Watch = {
  calls: {
    ...each(
      "pydantic_settings.BaseSettings.__init__ pydantic.BaseSettings.__init__ pydantic.v1.BaseSettings.__init__",
      initialise,
    ),
    ...each("pydantic_settings.SettingsConfigDict pydantic.ConfigDict", ({ machine, keywords, open }: WatchedCall) =>
      dictOf(machine, keywords, !open),
    ),
    "pydantic.Field": field,
    "pydantic.AliasChoices": ({ machine, positional }: WatchedCall) =>
      machine.newCollection("list", { items: positional, exact: true }),
    "pydantic.computed_field": ({ positional: [target] }: WatchedCall) =>
      target ? asProperty(target) : native("computed_field", ({ first }) => asProperty(first)),
    ...each("SecretStr PostgresDsn RedisDsn", GIVES_FIRST, "pydantic"),
    ...each("pydantic.PostgresDsn.build pydantic.MySQLDsn.build pydantic_core.MultiHostUrl.build", buildUrl),
  },
};
