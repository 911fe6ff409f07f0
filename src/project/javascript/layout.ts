/** Where a workspace's JavaScript and TypeScript lives, and what each specifier loads. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import type { ProjectModule } from "../../model/modules.js";
import { perWorkspace, stored, type Workspace } from "../workspace.js";
import type { CompilerOptions } from "./compiler-options.js";
import { configOf } from "./configs.js";
import { isJavaScript, isJavaScriptModule } from "./extensions.js";
import { findFormat, type ModuleFormat } from "./format.js";
import { sharedConditions } from "./launches.js";
import { Outputs } from "./outputs.js";
import { npmPackages, type NpmPackage } from "./packages.js";
import { Resolver, type Target } from "./resolver.js";
import { isRelative, type LoadKind } from "./specifiers.js";
import { isOwnFile } from "../file-search.js";
import { folderOf } from "../paths.js";

export type { ModuleFormat, NpmPackage };

/** `external` is the bare specifier, without `node:`. Undefined is a path that names nothing, or an asset. */
export type JavaScriptResolution = { module: ProjectModule } | { external: string } | undefined;

const NO_OPTIONS: CompilerOptions = {};

/** What all resolving shares. Whoever uses it depends on every path that it has tried. */
const sharedResolver = perWorkspace((workspace) => {
  const outputs = new Outputs(workspace);
  return { outputs, resolver: new Resolver(workspace, outputs), answers: new Map<string, Target>() };
});

/** `request` is a `LoadKind`, a space and a specifier. */
const targetOf = stored("resolution", (workspace, importer, request): Target => {
  const { outputs, resolver, answers } = sharedResolver(workspace);
  // Files of one folder, type and config resolve alike, so they share their answers.
  const config = configOf(workspace, importer)?.file;
  const isOutput = outputs.sourceOf(importer) !== undefined;
  const key = [folderOf(importer), posix.extname(importer), config, isOutput, request].join("\0");
  const space = request.indexOf(" ");
  return remember(answers, key, () =>
    resolver.resolve(importer, request.slice(space + 1), request.slice(0, space) as LoadKind),
  );
});

const fileAt = stored("JavaScript at a path", (workspace, path) => sharedResolver(workspace).resolver.fileAt(path));
const sourceOf = stored("source of an output", (workspace, path) => sharedResolver(workspace).outputs.sourceOf(path));
const outputOf = stored("output of a source", (workspace, file) => sharedResolver(workspace).outputs.outputOf(file));
const formatOf = stored("module format", findFormat);
const moduleFiles = stored("JavaScript files", (workspace) => workspace.files().filter(isJavaScriptModule));
const modulesByFile = perWorkspace(() => new Map<string, ProjectModule>());

/** A view, which holds nothing itself, so that its users depend only on what they ask of it. */
export class JavaScriptLayout {
  constructor(private readonly workspace: Workspace) {}

  /** With components, and without declaration files. */
  get files(): readonly string[] {
    return moduleFiles(this.workspace);
  }

  /** Outer ones first. The workspace root is always one. */
  get packages(): NpmPackage[] {
    return npmPackages(this.workspace).all;
  }

  /** The project holds it, as opposed to git ignoring it. */
  isOwn(file: string): boolean {
    return isOwnFile(this.workspace, file);
  }

  packageOf(file: string): NpmPackage {
    return npmPackages(this.workspace).of(file);
  }

  moduleOf(file: string): ProjectModule {
    const modules = modulesByFile(this.workspace);
    return modules.get(file) ?? remember(modules, file, () => ({ path: file, name: file, file }));
  }

  /** Empty if no config compiles the file. */
  compilerOptionsOf(file: string): CompilerOptions {
    return configOf(this.workspace, file)?.options ?? NO_OPTIONS;
  }

  /** The format that runs, after any compiling. */
  formatOf(file: string): ModuleFormat {
    return formatOf(this.workspace, file);
  }

  resolve(importerFile: string, specifier: string, how: LoadKind): JavaScriptResolution {
    const target = targetOf(this.workspace, importerFile, `${how} ${specifier}`);
    return target && "file" in target ? { module: this.moduleOf(target.file) } : target;
  }

  /** The file that a specifier loads in a process with these conditions, if that is not the one that `resolve` gives. */
  fileUnder(conditions: readonly string[], importer: string, specifier: string): string | undefined {
    const shared = sharedConditions(this.workspace, this.packageOf(importer).directory);
    if (isRelative(specifier) || conditions.join() === shared.join()) return undefined;
    const how = this.formatOf(importer) === "esm" ? "import" : "require";
    const target = new Resolver(this.workspace, sharedResolver(this.workspace).outputs, conditions).resolve(
      importer,
      specifier,
      how,
    );
    const usual = this.resolve(importer, specifier, how);
    const file = target && "file" in target ? target.file : undefined;
    return usual && "module" in usual && usual.module.path === file ? undefined : file;
  }

  /** The module that a path in a command or a config stands for, trying extensions, index files and `sourceOf`. */
  javascriptAt(path: string): string | undefined {
    const file = fileAt(this.workspace, path);
    return file !== undefined && isJavaScript(file) ? file : undefined;
  }

  /** The file that is built into a path, which need not exist. */
  sourceOf(outputPath: string): string | undefined {
    return sourceOf(this.workspace, outputPath);
  }

  /** Where the compiler writes a file, if a config with an `outDir` covers it. */
  outputOf(file: string): string | undefined {
    return outputOf(this.workspace, file);
  }
}

export function javascriptLayout(workspace: Workspace): JavaScriptLayout {
  return new JavaScriptLayout(workspace);
}
