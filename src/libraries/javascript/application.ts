/** What a web framework or a bundler may ask about a package, to say how it starts the application in it. */
import type { Host, Shaking } from "../../model/javascript/hosts.js";
import type { Location } from "../../model/location.js";
import type { Command } from "../../project/commands/command.js";
import type { NpmPackage } from "../../project/javascript/packages.js";
import { Workspace } from "../../project/workspace.js";
import type { Tool } from "../tool.js";

/** How a tool runs an application. */
export interface Manner extends Shaking {
  /** Without it, the command decides. With neither, it is `bundler`. */
  host?: Host;
  command?: Command;
  /** Whatever it loads with `import()` runs in the same page. */
  loadsLazily?: boolean;
  /** What such a part shares with the rest goes into a chunk, which may run in that part's order. */
  reordersChunks?: boolean;
  /** Those of some modules that the tool may import where the source has no import. */
  importsUnseen?: (modules: readonly string[]) => string[];
  /** The tool may take imports out of this module. */
  rewrites?: (file: string) => boolean;
}

export interface ApplicationStart extends Manner {
  file: string;
  /** What the same process always loads first. */
  after: string[];
  /** What it may load before even that: each is one possible order. */
  rivals: string[][];
}

export interface Application {
  readonly workspace: Workspace;
  readonly owner: NpmPackage;
  /** Those that run in the package's folder, or below it. */
  readonly commands: readonly Command[];
  /** Some command's text matches. */
  runs(pattern: RegExp): boolean;
  path(...names: string[]): string;
  /** The modules that exist at these paths, which need no extension. */
  modulesAt(...paths: string[]): string[];
  /** Without tests, stories and hidden files. */
  modulesIn(folder: string): string[];
  configs(...stems: string[]): string[];
  configText(...stems: string[]): string;
  /** Undefined if the setting is certainly absent. */
  settingIn(config: string, ...keys: string[]): unknown;
  /** The texts in a config's setting, which is one, a list or a table. */
  textsIn(config: string, ...keys: string[]): string[];
}

/** A declaration at the top level of a module. */
export interface Origin {
  file: string;
  name: string;
}

/** A program that has loaded. */
export interface Program {
  readonly workspace: Workspace;
  /** The entry point, and what it imports itself. */
  readonly entryFiles: readonly string[];
  /** Where a name, or a member of a namespace as in `a.B`, is declared. */
  originOf(file: string, name: string): Origin | undefined;
}

export interface JavaScriptTool extends Tool {
  starts?: (application: Application) => ApplicationStart[];
  /** Its components import modules where we cannot see, and so in an order that we do not know. */
  hidesImports?: boolean;
  /** What it throws if a read, which nothing else minds, gives `undefined`. */
  refusals?: (program: Program) => (read: Location) => string | undefined;
}

/** Modules that run one after another. */
export function inOrder(files: readonly string[], manner: Manner, rivals: string[][] = []): ApplicationStart[] {
  return files.map((file, position) => ({ ...manner, file, after: files.slice(0, position), rivals }));
}

/** Modules that share a process, of which any may run first, as may the others. */
export function inAnyOrder(files: readonly string[], manner: Manner, others: string[] = []): ApplicationStart[] {
  const rivals = [...files, ...others].map((file) => [file]);
  return files.map((file) => ({ ...manner, file, after: [], rivals }));
}
