/** What each JavaScript test runner tells the analysis about one start of it. */
import { ROOT, UNKNOWN, type Command } from "../../project/commands/command.js";
import { npmPackages } from "../../project/javascript/packages.js";
import { isInside, pathIn } from "../../project/paths.js";
import type { Workspace } from "../../project/workspace.js";
import type { OptionTable } from "../arguments.js";

export type RunnerName =
  | "jest"
  | "vitest"
  | "mocha"
  | "node:test"
  | "playwright"
  | "cypress"
  | "ava"
  | "bun"
  | "jasmine"
  | "karma"
  | "angular";

/** A command that starts a runner, or the one that a config file or a dependency implies. */
export interface Invocation extends Omit<Command, "argv" | "words" | "hasUnknownFolder"> {
  program: string;
  /** What follows the program. A path or an option's value may hold `UNKNOWN`, and does not make it `opaque`. */
  args: string[];
}

/** Why a run never loads a file. The `setting` is a phrase for messages, with where it comes from. */
export interface Miss {
  cause: "pattern" | "outside" | "shellGlob" | "notRecursive" | "filtered" | "ignored";
  setting: string;
}

/** `possible` depends on something that is not known, and `excluded` is left out on purpose. */
export type JavaScriptReach = "collected" | "possible" | "excluded" | Miss;

/** Paths are absolute, under `ROOT`. Null is a replacement that is not known, and undefined is none. */
export type Remap = (specifier: string) => string | null | undefined;

/** One project of one invocation. */
export interface Collector {
  projectName?: string;
  configFile?: string;
  /** Other configs that it is made from. */
  baseConfigs?: string[];
  rootDirectory: string;
  /** The files and folders where it starts to look. */
  starts: string[];
  /** The path need not exist. */
  reach: (path: string) => JavaScriptReach;
  /** A quick test, which is true of every path that it collects. Most files are no tests, and are spared the rest. */
  mayCollect?: (path: string) => boolean;
  /** As written, relative to `rootDirectory` or absolute under `ROOT`. */
  setupFiles?: string[];
  globalSetup?: string[];
  environment?: string;
  preset?: string;
  automock?: boolean;
  /** Jest's `extensionsToTreatAsEsm`. Undefined if they are not known. */
  esmExtensions?: string[];
  /** Jest compiles nothing, and so hoists nothing. */
  isUntransformed?: boolean;
  roots?: string[];
  /** Jest's `moduleDirectories`, then `modulePaths`. A bare name is given as its folder in the root. */
  moduleDirectories?: string[];
  remap?: Remap;
  /** Whether its config has the compiler check a path as a test of types. */
  typeTests?: (path: string) => boolean;
  isFullyKnown: boolean;
}

export interface RunnerContext {
  workspace: Workspace;
  /** A config of any format as plain data. `UNSURE` if it is missing or cannot be read. */
  readConfig: (file: string) => unknown;
  /** The same for a function that fills in the object that it is given. The object starts with some unknown settings. */
  fillConfig: (file: string, unknownSettings: readonly string[]) => unknown;
}

/** Where a command runs. */
export interface Place {
  workspace: Workspace;
  cwd: string;
}

export function dependsOn({ workspace, cwd }: Place, name: string): boolean {
  return npmPackages(workspace).of(pathIn(cwd, "package.json")).dependencies.has(name);
}

export interface JavaScriptRunner {
  name: RunnerName;
  /** Its name in messages. */
  title: string;
  /** The modules from which a test file takes this runner's functions. */
  modules?: RegExp;
  /** The names of files that can only be its configs. */
  configNames?: RegExp;
  /** The arguments that start it with a config, if not `--config`. */
  configArguments?: (path: string) => string[];
  options?: OptionTable;
  /** It puts all its tests into one page. */
  isInBrowser?: true;
  /** It has a say only about files that take `test` from these runners, or from nowhere. */
  runsOnly?: readonly (RunnerName | "globals")[];
  starts: (program: string, args: readonly string[], place: Place) => boolean;
  collectors: (context: RunnerContext, invocation: Invocation) => Collector[];
}

/** A run that may load anything in a folder. */
export function unknownCollector(rootDirectory: string, configFile?: string): Collector {
  return {
    rootDirectory,
    configFile,
    starts: [rootDirectory],
    reach: (path) => (isInside(rootDirectory, path) ? "possible" : { cause: "outside", setting: rootDirectory }),
    remap: () => null,
    isFullyKnown: false,
  };
}

/** Another command, or a person, runs the projects that a command does not select. */
export function unselected({ reach }: Collector): Collector["reach"] {
  return (path) => (reach(path) === "collected" ? "excluded" : reach(path));
}

/** "`testMatch` in jest.config.js (`*.test.js`)" */
export function describeSetting(name: string, origin: string | undefined, values: readonly string[]): string {
  const shown =
    values.map((value) => `\`${value.replace(`${ROOT}/`, "").replaceAll(UNKNOWN, "…")}\``).join(", ") || "empty";
  return `${origin === undefined ? `its default ${name}` : `${name} in ${origin}`} (${shown})`;
}

export function withExtensions(stem: string, extensions: string): string[] {
  return extensions.split(" ").map((extension) => `${stem}.${extension}`);
}
