/** The helpers that the configs of test runners are written with. */
import { concatenate, exactly, listOf } from "../../model/collections.js";
import { each, RETURNS_FIRST, type Behaviour, type ClassModel, type Library } from "../../model/library.js";
import type { Call, Machine } from "../../model/machine.js";
import {
  ANYTHING,
  constant,
  isInstanceOf,
  isNone,
  NONE,
  optionsOf,
  union,
  UNKNOWN,
  UNKNOWN_NAMES,
  type Value,
} from "../../model/values.js";
import { native } from "../../model/wrappers.js";
import { OBJECT, plainObject, propertiesOf } from "./standard-library/objects.js";

const VITEST = "vitest/config";
/** The start of the class names of lists that a library exports ready-made. */
export const READY_LIST = "runner-configs.List.";
const MAX_DEPTH = 8;

const LISTS = {
  vitestInclude: ["**/*.{test,spec}.?(c|m)[jt]s?(x)"],
  vitestExclude: ["**/node_modules/**", "**/.git/**"],
  jestMatch: ["**/__tests__/**/*.?([mc])[jt]s?(x)", "**/?(*.)+(spec|test).?([mc])[jt]s?(x)"],
  jestExtensions: "js mjs cjs jsx ts mts cts tsx json node".split(" "),
  jestIgnored: ["/node_modules/"],
  jestDirectories: ["node_modules"],
};

const texts = (machine: Machine, items: string[]) => listOf(machine, items.map(constant));
const givesList = (items: string[]): Behaviour => ({ run: ({ machine }) => texts(machine, items) });
const EMPTY_OBJECT: Behaviour = { run: ({ machine }) => plainObject(machine, {}) };

function readyList(items: string[]): ClassModel {
  return {
    methods: { __iter__: givesList(items) },
    missing: (machine, _, name) => machine.attribute(texts(machine, items), name),
  };
}

const isOpaque = (value: Value) => value.kind === "unknown" || value.kind === "external";
const isPlain = (value: Value) => isInstanceOf(value, OBJECT);
const isList = (value: Value) =>
  value.kind === "collection" || (value.kind === "instance" && value.type.name.startsWith(READY_LIST));

/** Vite's `mergeConfig`: objects merge, and lists are joined. */
function merge(machine: Machine, base: Value, override: Value, depth = 0): Value {
  if (base.kind === "union" || override.kind === "union")
    return union(optionsOf(base).flatMap((a) => optionsOf(override).map((b) => merge(machine, a, b, depth))));
  if (isNone(base) || isNone(override)) return isNone(base) ? override : base;
  if (isList(base) || isList(override)) {
    const contents = (value: Value) =>
      isOpaque(value) ? ANYTHING : isList(value) ? machine.iterate(value) : exactly([value]);
    return machine.newCollection("list", concatenate(contents(base), contents(override)));
  }
  if (isOpaque(override) || depth > MAX_DEPTH) return UNKNOWN;
  if (!isPlain(override) || !(isPlain(base) || isOpaque(base))) return override;
  const [a, b] = [propertiesOf(machine, base), propertiesOf(machine, override)];
  const valueIn = ({ entries, complete }: typeof a, name: string) => entries.get(name) ?? (complete ? NONE : UNKNOWN);
  const fields = [...new Set([...a.entries.keys(), ...b.entries.keys()])].map((name): [string, Value] => {
    const [first, second] = [valueIn(a, name), valueIn(b, name)];
    // The first alias that fits is used, so Vite puts the later ones first.
    const isReversed = name === "alias" && (isList(first) || isList(second));
    return [name, merge(machine, isReversed ? second : first, isReversed ? first : second, depth + 1)];
  });
  return plainObject(machine, {
    ...Object.fromEntries(fields),
    ...(a.complete && b.complete ? {} : { [UNKNOWN_NAMES]: UNKNOWN }),
  });
}

/** `next/jest` adds stubs for assets and ignores its own output, neither of which bears on tests. */
const nextJest = native("createJestConfig", ({ machine, positional: [config = plainObject(machine, {})] }: Call) =>
  native("jestConfig", (call) => (config.kind === "function" ? call.machine.call(config) : config)),
);

export const runnerConfigs: Library = {
  name: "runner-configs",
  aliases: { "next/jest.js": "next/jest", "ts-jest/utils": "ts-jest", "ts-jest/presets/index.js": "ts-jest/presets" },
  objects: {
    [`${VITEST}.configDefaults`]: `${VITEST}.Defaults`,
    [`${VITEST}.defaultInclude`]: `${READY_LIST}include`,
    [`${VITEST}.defaultExclude`]: `${READY_LIST}exclude`,
    "jest-config.defaults": "jest-config.Defaults",
    ...each("@nx/jest/preset @nrwl/jest/preset", "@nx/jest.Preset"),
    ...each(
      "defaults defaultsESM jsWithTs jsWithTsESM jsWithBabel jsWithBabelESM",
      "ts-jest.Preset",
      "ts-jest/presets",
    ),
  },
  functions: {
    ...each("defineConfig defineProject defineWorkspace", RETURNS_FIRST, VITEST),
    ...each("defineWorkersConfig defineWorkersProject", RETURNS_FIRST, "@cloudflare/vitest-pool-workers/config"),
    ...each(
      `vite.defineConfig jest.defineConfig cypress.defineConfig astro/config.getViteConfig
       @nuxt/test-utils/config.defineVitestProject`,
      RETURNS_FIRST,
    ),
    ...each(`vite.mergeConfig ${VITEST}.mergeConfig`, {
      run: ({ machine, first, second }: Call) => merge(machine, first, second),
    }),
    // It merges several configs by rules of its own.
    "@playwright/test.defineConfig": {
      run: ({ first, positional }: Call) => (positional.length > 1 ? UNKNOWN : first),
    },
    "next/jest": { run: () => nextJest },
    // It repeats the tsconfig's `paths`, which resolving follows anyway.
    "ts-jest.pathsToModuleNameMapper": EMPTY_OBJECT,
    ...each(
      `createDefaultPreset createDefaultEsmPreset createDefaultLegacyPreset createJsWithTsPreset createJsWithTsEsmPreset
       createJsWithBabelPreset createJsWithBabelEsmPreset`,
      EMPTY_OBJECT,
      "ts-jest",
    ),
    ...each("createCjsPreset createEsmPreset", EMPTY_OBJECT, "jest-preset-angular/presets"),
  },
  // Spreading one of these objects adds nothing, which leaves the same defaults in force.
  classes: {
    [`${READY_LIST}include`]: readyList(LISTS.vitestInclude),
    [`${READY_LIST}exclude`]: readyList(LISTS.vitestExclude),
    [`${VITEST}.Defaults`]: {
      properties: { include: givesList(LISTS.vitestInclude), exclude: givesList(LISTS.vitestExclude) },
    },
    "jest-config.Defaults": {
      properties: {
        testMatch: givesList(LISTS.jestMatch),
        moduleFileExtensions: givesList(LISTS.jestExtensions),
        testPathIgnorePatterns: givesList(LISTS.jestIgnored),
        moduleDirectories: givesList(LISTS.jestDirectories),
      },
    },
    "ts-jest.Preset": {},
    "@nx/jest.Preset": { properties: each("default nxPreset", RETURNS_FIRST) },
  },
};
