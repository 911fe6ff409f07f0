/** What a project's subclass of `DiscoverRunner` ends up asking its base class to load. */
import { listOf } from "../../../model/collections.js";
import { argument, callMethod, type Call, type Machine } from "../../../model/machine.js";
import {
  constant,
  isNone,
  NONE,
  optionsOf,
  stringOf,
  UNKNOWN,
  type ClassValue,
  type Value,
} from "../../../model/values.js";
import { UNKNOWN as UNKNOWN_TEXT } from "../../../project/commands/command.js";
import type { Selection } from "../../../runners/python/django.js";
import { DEFAULT_PATTERN } from "../../../runners/python/unittest.js";
import { stringsOf, stubClass } from "./stubs.js";

/** The default of `--pattern`, once the class has had its say in the parser. */
function defaultPattern(machine: Machine, type: ClassValue): Value {
  let pattern: Value = constant(DEFAULT_PATTERN);
  const parser = stubClass(machine, {
    set_defaults: (call) => void (pattern = argument(call, undefined, "pattern") ?? pattern),
    add_argument(call) {
      if (call.positional.some((name) => stringOf(name) === "--pattern"))
        pattern = argument(call, undefined, "default") ?? NONE;
      return undefined;
    },
  });
  callMethod(machine, type, "add_arguments", machine.newInstance(parser));
  return pattern;
}

function labelsIn(machine: Machine, value: Value): string[] {
  if (isNone(value)) return [];
  const contents = machine.contentsOf(value);
  const labels = (contents?.items ?? []).flatMap((item) => stringsOf(item) ?? UNKNOWN_TEXT);
  return contents?.exact ? labels : [...labels, UNKNOWN_TEXT];
}

/**
 * Makes the runner and calls `run_tests`, as the `test` command does unless `isDirect`.
 * An unknown pattern or label comes back as the mark for unknown text.
 */
export function selectionsOf(machine: Machine, runner: ClassValue, given: Selection, isDirect = false): Selection[] {
  const selections: Selection[] = [];
  const selfOf = (call: Call) => call.positional[0] ?? UNKNOWN;
  const labelsOf = (call: Call) => argument(call, 1, "test_labels") ?? (call.open ? UNKNOWN : NONE);

  const base = stubClass(machine, {
    __init__(call) {
      machine.setAttribute(selfOf(call), "pattern", argument(call, 1, "pattern") ?? (call.open ? UNKNOWN : NONE));
      return NONE;
    },
    run_tests: (call) => callMethod(machine, selfOf(call), "build_suite", labelsOf(call)),
    build_suite(call) {
      for (const option of optionsOf(machine.attribute(selfOf(call), "pattern"))) {
        const pattern = isNone(option) ? DEFAULT_PATTERN : (stringOf(option) ?? UNKNOWN_TEXT);
        const isOwn = pattern !== (given.pattern ?? DEFAULT_PATTERN);
        const patternSource = isOwn ? `set by \`TEST_RUNNER\` ${runner.qualifiedName}` : given.patternSource;
        for (const labels of optionsOf(labelsOf(call))) {
          selections.push({ ...given, labels: labelsIn(machine, labels), pattern, patternSource });
        }
      }
      return undefined;
    },
  });
  const type: ClassValue = { ...runner, mro: [...runner.mro.filter(({ kind }) => kind === "class"), base] };
  type.mro[0] = type;

  const keywords = new Map<string, Value>();
  if (given.pattern !== undefined) keywords.set("pattern", constant(given.pattern));
  else if (!isDirect) keywords.set("pattern", defaultPattern(machine, type));
  const instance = machine.newInstance(type);
  machine.call(machine.attribute(instance, "__init__"), { positional: [], keywords, open: !isDirect });
  callMethod(machine, instance, "run_tests", listOf(machine, given.labels.map(constant), "tuple"));
  return selections;
}
