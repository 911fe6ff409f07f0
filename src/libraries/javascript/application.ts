/** What a web framework or a bundler may ask about a package, to say how it starts the application in it. */
import type { NpmPackage } from "../../project/javascript/packages.js";
import { Workspace } from "../../project/workspace.js";
import type { Tool } from "../tool.js";

export interface ApplicationStart {
  file: string;
  /** What the same process always loads first. */
  after: string[];
  /** What it may load before even that: each is one possible order. */
  rivals: string[][];
}

export interface Application {
  readonly workspace: Workspace;
  readonly owner: NpmPackage;
  path(...names: string[]): string;
  /** The modules that exist at these paths, which need no extension. */
  modulesAt(...paths: string[]): string[];
  /** Without tests, stories and hidden files. */
  modulesIn(folder: string): string[];
  configs(...stems: string[]): string[];
  configText(...stems: string[]): string;
  /** The modules that a config's setting names, as a path, a list or a table. */
  modulesNamedIn(config: string, ...keys: string[]): string[];
}

export interface JavaScriptTool extends Tool {
  starts?: (application: Application) => ApplicationStart[];
  /** Its components import modules where we cannot see, and so in an order that we do not know. */
  hidesImports?: boolean;
}
