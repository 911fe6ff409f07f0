/** How a framework or a tool says which of a project's files it loads. */
import picomatch from "picomatch";
import { remember } from "../model/cache.js";
import type { Role } from "../model/loaders.js";
import { shellText } from "../project/commands/command.js";
import { Workspace } from "../project/workspace.js";

/** Files that a tool finds by their paths. */
export interface Convention {
  /** Globs, from the folder of the package or the project. */
  files: readonly string[];
  /** What such a file says, where the path is not enough. */
  holds?: RegExp;
  role: Role;
  /** What the tool takes such a file for: "a route". */
  as: string;
  /** It opens the file by its path, so no other module can get in the way. */
  byPath?: boolean;
}

/** A command that a tool's config holds, to be run from the config's folder. */
export interface ConfiguredCommand {
  text: string;
  role: Role;
}

export interface Tool {
  name: string;
  /** The dependencies that show that a project uses it. None if projects use it without declaring it. */
  packages: readonly string[];
  loads?: readonly Convention[];
  /** Whether the project tells it to pass over a file. */
  skips?: (workspace: Workspace, file: string) => boolean;
  /** Its command that imports those files though it needs no database: "next build". */
  buildCommand?: string;
  /** A form of that command which imports nothing. */
  onlyCompiles?: RegExp;
  /** Asked of every file in the workspace, so it should look at the name first. */
  commandsIn?: (workspace: Workspace, file: string) => ConfiguredCommand[];
}

export function startingNode(path: string): ConfiguredCommand {
  return { text: shellText(["node", path]), role: "program" };
}

const matchers = new Map<Convention, RegExp[]>();

export function follows(convention: Convention, path: string): boolean {
  const compile = () => convention.files.map((glob) => picomatch.makeRe(glob, { dot: true }));
  return remember(matchers, convention, compile).some((pattern) => pattern.test(path));
}
