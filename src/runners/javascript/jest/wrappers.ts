/** Commands that start Jest, most of them with a config that they build. */
import { posix } from "node:path";
import { absolute, locate } from "../../../project/commands/command.js";
import { isTable, valueAt, type Table } from "../../../project/config-files.js";
import { fileIn } from "../../../project/file-search.js";
import { isJavaScript } from "../../../project/javascript/extensions.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import type { Workspace } from "../../../project/workspace.js";
import type { ParsedArguments } from "../../arguments.js";
import { MORE_KEYS, settingAt, UNSURE } from "../data.js";
import { dependsOn, withExtensions, type Place, type RunnerContext } from "../runner.js";
import { configAt, configFor } from "./configs.js";
import type { JestConfig } from "./project.js";

interface JestWrapper {
  program: string;
  /** The first argument. The default is `test`. */
  command?: RegExp;
  applies?: (place: Place) => boolean;
  /** Undefined leaves the search to Jest. */
  config?: (context: RunnerContext, cwd: string, args: ParsedArguments) => JestConfig | undefined;
}

const CHOOSES_FILES =
  /\b(roots|rootDir(?!>)|testMatch|testRegex|projects|preset|moduleFileExtensions|\w+PathIgnorePatterns)\b/;

const isKnown = (data: unknown): data is Table | undefined =>
  data === undefined || (isTable(data) && !(MORE_KEYS in data));
const inManifest = (context: RunnerContext, cwd: string) => configAt(context, posix.join(cwd, "package.json"));

/** Later settings replace earlier ones. */
function overlaid(origin: string, directory: string, defaults: Table, layers: JestConfig[]): JestConfig {
  const given = layers.filter(({ data }) => data !== undefined);
  const data = given.reduce<unknown>(
    (all, layer) => (isKnown(all) && isKnown(layer.data) ? { ...all, ...layer.data } : UNSURE),
    defaults,
  );
  const choosing = given.findLast((layer) => isTable(layer.data) && CHOOSES_FILES.test(Object.keys(layer.data).join()));
  return { file: (choosing ?? given.at(-1))?.file, directory, data, origin: choosing?.file ?? origin };
}

/** The config that an option names, or else `jest.config.js`. */
function namedConfig(context: RunnerContext, cwd: string, written: string | undefined): JestConfig {
  const file = written === undefined ? fileIn(context.workspace, cwd, ["jest.config.js"]) : locate(cwd, written);
  return file === undefined ? { directory: cwd, data: written && UNSURE } : configAt(context, file);
}

/** A list is appended to the one that is there. */
function appended(base: unknown, more: unknown): unknown {
  if (!isKnown(base) || !isKnown(more)) return UNSURE;
  const given = Object.entries(more ?? {}).map(([key, value]): [string, unknown] => {
    const built = base?.[key];
    if (Array.isArray(built)) return [key, [built, value].flat()];
    return [key, isTable(built) && isTable(value) ? { ...built, ...value } : value];
  });
  return { ...base, ...Object.fromEntries(given) };
}

/** Create React App lets package.json replace some settings, where react-app-rewired adds to them. */
function reactScripts(context: RunnerContext, cwd: string, isRewired = false): JestConfig {
  const own = inManifest(context, cwd);
  const setup = fileIn(context.workspace, cwd, withExtensions("src/setupTests", "js ts tsx jsx"));
  const data = {
    roots: ["<rootDir>/src"],
    testMatch: ["<rootDir>/src/**/__tests__/**/*.{js,jsx,ts,tsx}", "<rootDir>/src/**/*.{spec,test}.{js,jsx,ts,tsx}"],
    setupFilesAfterEnv: setup === undefined ? [] : [absolute(setup)],
    testEnvironment: "jsdom",
  };
  const given = isTable(own.data) ? own.data : {};
  const origin = "testMatch" in given ? own.file : "react-scripts";
  return { ...own, data: isRewired ? appended(data, given) : { ...data, ...given }, origin };
}

/** Create React App's config, after a file of the project has had its way with it. */
function patched(context: RunnerContext, base: JestConfig, file: string | undefined, keys: string[]): JestConfig {
  const text = file && context.workspace.read(file);
  // It may also move the application's folders, or leave the patching to another file.
  if (!text || /\b(appSrc|appPath|overrideJestConfig)\b|(require\(|from )["']\.[^"']*(jest|plugin|overrid)/i.test(text))
    return { ...base, data: UNSURE };
  const patch = CHOOSES_FILES.test(text) ? settingAt(context.readConfig(file), ...keys) : undefined;
  const data = appended(base.data, CHOOSES_FILES.test(text) && /\bjest\b/.test(text) ? (patch ?? UNSURE) : undefined);
  // Plugins and functions most often add aliases and set-up files.
  return { ...base, data: isTable(data) ? { ...data, moduleNameMapper: UNSURE, setupFiles: UNSURE } : data };
}

function craco(context: RunnerContext, cwd: string, args: ParsedArguments): JestConfig {
  const named = args.last("--config") ?? valueAt(context.readConfig(posix.join(cwd, "package.json")), "cracoConfig");
  const names = withExtensions("craco.config", "ts js cjs");
  const file = named === undefined ? fileIn(context.workspace, cwd, names) : locate(cwd, named);
  return patched(context, reactScripts(context, cwd), file, ["jest", "configure"]);
}

function tsdx(context: RunnerContext, cwd: string, args: ParsedArguments): JestConfig {
  const named = namedConfig(context, cwd, args.last("--config"));
  const defaults = { testMatch: ["<rootDir>/**/*.(spec|test).{ts,tsx,js,jsx}"] };
  return overlaid("tsdx", named.directory, defaults, [inManifest(context, cwd), named]);
}

/** For a wrapper whose config holds only where the project has none. */
function unlessConfigured(origin: string, data: Table): JestWrapper["config"] {
  return (context, cwd, args) =>
    args.has("--config") || configFor(context, cwd).file !== undefined ? undefined : { directory: cwd, data, origin };
}

const wordpress = unlessConfigured("wp-scripts", { preset: "@wordpress/jest-preset-default" });

const JEST_WRAPPERS: JestWrapper[] = [
  { program: "react-scripts", config: (context, cwd) => reactScripts(context, cwd) },
  { program: "craco", config: craco },
  {
    program: "react-app-rewired",
    config: (context, cwd) =>
      patched(context, reactScripts(context, cwd, true), fileIn(context.workspace, cwd, ["config-overrides.js"]), [
        "jest",
      ]),
  },
  {
    program: "vue-cli-service",
    command: /^test:unit$/,
    applies: (place) => dependsOn(place, "@vue/cli-plugin-unit-jest"),
  },
  {
    program: "d2-app-scripts",
    config(context, cwd, args) {
      const own = [namedConfig(context, cwd, args.last("--jestConfig")), inManifest(context, cwd)];
      return overlaid(
        "d2-app-scripts",
        cwd,
        { roots: ["./src"] },
        args.has("--cwd") ? [{ directory: cwd, data: UNSURE }] : own,
      );
    },
  },
  { program: "tsdx", applies: ({ workspace, cwd }) => (majorInUse(workspace, cwd, "tsdx") ?? 0) < 2, config: tsdx },
  { program: "dts", config: tsdx },
  {
    program: "kcd-scripts",
    config: unlessConfigured("kcd-scripts", {
      roots: ["<rootDir>/src"],
      testMatch: ["**/__tests__/**/*.+(js|jsx|ts|tsx)"],
      testPathIgnorePatterns: ["/__fixtures__/", "/fixtures/", "/__tests__/helpers/", "/__tests__/utils/", "__mocks__"],
    }),
  },
  {
    program: "wp-scripts",
    command: /^test-unit-(js|jest)$/,
    config(context, cwd, args) {
      const file = args.has("--config") ? undefined : fileIn(context.workspace, cwd, ["jest-unit.config.js"]);
      return file === undefined ? wordpress?.(context, cwd, args) : configAt(context, file);
    },
  },
];

export function jestWrapperOf(program: string, [first = ""]: readonly string[], place: Place): JestWrapper | undefined {
  return JEST_WRAPPERS.find(
    (wrapper) =>
      wrapper.program === program && (wrapper.command ?? /^test$/).test(first) && (wrapper.applies?.(place) ?? true),
  );
}

/** A script that only hands its arguments to Jest, as that of an ejected Create React App does. */
export function launchesJest(workspace: Workspace, cwd: string, word: string): boolean {
  const file = isJavaScript(word) ? locate(cwd, word) : undefined;
  const text = (file !== undefined && workspace.isFile(file) && workspace.read(file)) || "";
  if (!/\bjest\.run\(argv\)/.test(text) || !/\bargv = process\.argv\.slice\(2\);?\s/.test(text)) return false;
  const changes = text.match(/(?<!process\.)\bargv(\.(push|unshift|splice)\(.*| = .*)/g) ?? [];
  return !text.includes("chdir") && changes.every((change) => /process\.argv|--watch|--env/.test(change));
}
