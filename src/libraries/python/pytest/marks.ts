import { itemsOf, listOf } from "../../../model/collections.js";
import { each, RAISES, type Library } from "../../../model/library.js";
import {
  dropArguments,
  fieldOf,
  isA,
  setField,
  type Arguments,
  type Call,
  type Machine,
} from "../../../model/machine.js";
import { constant, external, functionBehind, optionsOf, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { native } from "../../../model/wrappers.js";
import { isDecoratable } from "../decorators.js";
import { expectsException } from "../standard-library/unittest.js";

const MARK_PREFIX = "pytest.mark.";
const MARK = "pytest.MarkDecorator";
const FIXTURE = "pytest.FixtureFunctionMarker";
const FIXTURE_FIELD = "_fixture_function_marker";
export const PARAMETER_SET = "pytest.ParameterSet";
export const MARKS_FIELD = "pytestmark";

export interface Mark {
  /** Undefined for something that may be any mark. */
  name: string | undefined;
  args: readonly Value[];
  option(keyword: string): Value | undefined;
}

export interface Fixture {
  /** If it differs from the name that it is bound to. */
  name: string | undefined;
  /** Undefined if it cannot be decided. */
  autouse: boolean | undefined;
  /** Its scope is wider than one test. */
  isShared: boolean;
  params: Value | undefined;
}

/** Reads a `pytestmark`, which is one mark or a list of them. */
export function marksIn(machine: Machine, value: Value | undefined): Mark[] {
  return (value ? optionsOf(value) : []).flatMap((option): Mark[] => {
    const contents = machine.contentsOf(option);
    if (contents)
      return [...contents.items, ...(contents.exact ? [] : [UNKNOWN])].flatMap((item) => marksIn(machine, item));
    const bare =
      option.kind === "external" && option.name.startsWith(MARK_PREFIX)
        ? option.name.slice(MARK_PREFIX.length)
        : undefined;
    const name = isA(machine, option, MARK) ? stringOf(fieldOf(machine, option, "name")) : bare;
    return [
      {
        name,
        args: itemsOf(machine, fieldOf(machine, option, "args")),
        option: (keyword) => fieldOf(machine, option, `=${keyword}`),
      },
    ];
  });
}

export function fixtureOf(machine: Machine, value: Value): Fixture | undefined {
  const marker = fieldOf(machine, value.kind === "descriptor" ? value.getter : value, FIXTURE_FIELD);
  if (!marker) return undefined;
  const autouse = fieldOf(machine, marker, "autouse");
  const scope = fieldOf(machine, marker, "scope");
  return {
    name: stringOf(fieldOf(machine, marker, "name")),
    autouse: autouse ? machine.truth(autouse) : false,
    isShared: scope !== undefined && stringOf(scope) !== "function",
    params: fieldOf(machine, marker, "params"),
  };
}

function applyMark(machine: Machine, mark: Value, target: Value): Value {
  const holder = target.kind === "descriptor" ? target.getter : target;
  const earlier = fieldOf(machine, holder, MARKS_FIELD);
  setField(machine, holder, MARKS_FIELD, listOf(machine, earlier ? [earlier, mark] : [mark]));
  return target;
}

/** A mark is both a decorator and a factory of marks with arguments. */
function callMark(machine: Machine, name: string, mark: Value, { positional, keywords }: Arguments): Value {
  const [target] = positional;
  if (target && positional.length === 1 && !keywords?.size && isDecoratable(target))
    return applyMark(machine, mark, target);
  const options = Object.fromEntries([...(keywords ?? [])].map(([keyword, value]) => [`=${keyword}`, value]));
  return machine.newInstance(external(MARK), { ...options, name: constant(name), args: listOf(machine, positional) });
}

function callAgain(call: Call): Value {
  const { machine, first: mark } = call;
  return callMark(machine, stringOf(fieldOf(machine, mark, "name")) ?? "", mark, dropArguments(call));
}

function fixture({ machine, first, keywords }: Call): Value {
  const marker = machine.newInstance(external(FIXTURE), Object.fromEntries(keywords ?? []));
  const decorator = native("fixture", (call) => {
    setField(call.machine, call.first.kind === "descriptor" ? call.first.getter : call.first, FIXTURE_FIELD, marker);
    return call.first;
  });
  return functionBehind(first) ? machine.call(decorator, { positional: [first] }) : decorator;
}

export const pytest: Library = {
  name: "pytest",
  functions: {
    ...each("pytest.fixture pytest.yield_fixture pytest_asyncio.fixture", { run: fixture }),
    ...each("skip fail xfail", RAISES, "pytest"),
    "pytest.param": {
      run: ({ machine, positional, keywords }) =>
        machine.newInstance(external(PARAMETER_SET), {
          ...Object.fromEntries(keywords ?? []),
          values: listOf(machine, positional),
        }),
    },
    "pytest.raises": expectsException(0),
  },
  recogniseFunction(name) {
    const mark = /^pytest\.mark\.(\w+)$/.exec(name)?.[1];
    return mark === undefined ? undefined : { run: (call) => callMark(call.machine, mark, external(name), call) };
  },
  classes: {
    [FIXTURE]: {},
    [PARAMETER_SET]: {},
    [MARK]: { methods: { __call__: { run: callAgain } } },
  },
};
