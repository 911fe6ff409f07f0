/** Where a workspace's JavaScript and TypeScript lives, and what each specifier loads. */
import { posix } from "node:path";
import type { ts } from "ts-morph";
import { remember } from "../../model/cache.js";
import type { ProjectModule } from "../../model/modules.js";
import { perWorkspace, type Workspace } from "../workspace.js";
import { configOf } from "./configs.js";
import { isJavaScript, isJavaScriptModule } from "./extensions.js";
import { findFormat, type ModuleFormat } from "./format.js";
import { sharedConditions } from "./launches.js";
import { Outputs } from "./outputs.js";
import { npmPackages, type NpmPackage } from "./packages.js";
import { Resolver } from "./resolver.js";
import { isRelative, type LoadKind } from "./specifiers.js";

export type { ModuleFormat, NpmPackage };

/** `external` is the bare specifier, without `node:`. Undefined is a path that names nothing, or an asset. */
export type JavaScriptResolution = { module: ProjectModule } | { external: string } | undefined;

type Resolutions = Record<LoadKind, Map<string, JavaScriptResolution>>;

const NO_OPTIONS: ts.CompilerOptions = {};

export class JavaScriptLayout {
  /** With components, and without declaration files. */
  readonly files: readonly string[];
  /** Outer ones first. The workspace root is always one. */
  readonly packages: NpmPackage[];
  readonly #outputs: Outputs;
  readonly #resolver: Resolver;
  readonly #modules = new Map<string, ProjectModule>();
  readonly #packages = new Map<string, NpmPackage>();
  readonly #formats = new Map<string, ModuleFormat>();
  readonly #resolutions = new Map<string, Resolutions>();
  /** Files of one folder, type and config resolve alike, so they share their answers. */
  readonly #resolutionsByKind = new Map<string, Resolutions>();

  constructor(private readonly workspace: Workspace) {
    this.files = workspace.files().filter(isJavaScriptModule);
    this.packages = npmPackages(workspace).all;
    this.#outputs = new Outputs(workspace);
    this.#resolver = new Resolver(workspace, this.#outputs);
  }

  /** The project holds it, as opposed to git ignoring it. */
  isOwn(file: string): boolean {
    return this.#outputs.isOwn(file);
  }

  packageOf(file: string): NpmPackage {
    return remember(this.#packages, file, () => npmPackages(this.workspace).of(file));
  }

  moduleOf(file: string): ProjectModule {
    return remember(this.#modules, file, () => ({ path: file, name: file, file }));
  }

  /** Empty if no config compiles the file. */
  compilerOptionsOf(file: string): ts.CompilerOptions {
    return configOf(this.workspace, file)?.options ?? NO_OPTIONS;
  }

  /** The format that runs, after any compiling. */
  formatOf(file: string): ModuleFormat {
    return remember(this.#formats, file, () => findFormat(this.workspace, file));
  }

  resolve(importerFile: string, specifier: string, how: LoadKind): JavaScriptResolution {
    const known = remember(this.#resolutions, importerFile, () => {
      const config = configOf(this.workspace, importerFile)?.file;
      const isOutput = this.sourceOf(importerFile) !== undefined;
      const kind = [posix.dirname(importerFile), posix.extname(importerFile), config, isOutput].join("\0");
      return remember(this.#resolutionsByKind, kind, (): Resolutions => ({ import: new Map(), require: new Map() }));
    });
    return remember(known[how], specifier, () => {
      const target = this.#resolver.resolve(importerFile, specifier, how);
      return target && "file" in target ? { module: this.moduleOf(target.file) } : target;
    });
  }

  /** The file that a specifier loads in a process with these conditions, if that is not the one that `resolve` gives. */
  fileUnder(conditions: readonly string[], importer: string, specifier: string): string | undefined {
    const shared = sharedConditions(this.workspace, this.packageOf(importer).directory);
    if (isRelative(specifier) || conditions.join() === shared.join()) return undefined;
    const how = this.formatOf(importer) === "esm" ? "import" : "require";
    const target = new Resolver(this.workspace, this.#outputs, conditions).resolve(importer, specifier, how);
    const usual = this.resolve(importer, specifier, how);
    const file = target && "file" in target ? target.file : undefined;
    return usual && "module" in usual && usual.module.path === file ? undefined : file;
  }

  /** The module that a path in a command or a config stands for, trying extensions, index files and `sourceOf`. */
  javascriptAt(path: string): string | undefined {
    const file = this.#resolver.fileAt(path);
    return file !== undefined && isJavaScript(file) ? file : undefined;
  }

  /** The file that is built into a path, which need not exist. */
  sourceOf(outputPath: string): string | undefined {
    return this.#outputs.sourceOf(outputPath);
  }

  /** Where the compiler writes a file, if a config with an `outDir` covers it. */
  outputOf(file: string): string | undefined {
    return this.#outputs.outputOf(file);
  }
}

export const javascriptLayout = perWorkspace((workspace) => new JavaScriptLayout(workspace));
