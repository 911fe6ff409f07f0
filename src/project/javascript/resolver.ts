/** What a specifier loads. As lenient as a bundler, since the author's tools are not known, and blind to `node_modules`. */
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { readJson, stringsAt, tableAt } from "../config-files.js";
import { isInside, resolvePath } from "../paths.js";
import { type Workspace } from "../workspace.js";
import { applyAliases } from "./bundlers/bundler.js";
import { bundlerLookups } from "./bundlers/index.js";
import { configOf, nearestConfig } from "./configs.js";
import {
  isDeclaration,
  isJavaScriptModule,
  isTypeScript,
  JAVASCRIPT_FIRST,
  sourcesBeside,
  stemOf,
  TYPESCRIPT_FIRST,
} from "./extensions.js";
import { sharedConditions } from "./launches.js";
import type { Outputs } from "./outputs.js";
import { npmPackages, type NpmPackage } from "./packages.js";
import {
  fillStar,
  installedPart,
  isInstalled,
  isRelative,
  mappedTargets,
  splitSpecifier,
  subpathTable,
  type LoadKind,
} from "./specifiers.js";
import type { CompilerConfig } from "./tsconfig.js";
import { isPresent } from "../file-search.js";

export type Target = { file: string } | { external: string } | undefined;

const ASSET = /\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|ttf|html|mdx?|txt|wasm|vue|svelte)$/;
/** A bundler hands over the file's text or address, and does not run it. */
const ASSET_QUERY = /\?(.*&)?(raw|url|inline|worker|sharedworker)\b/;

/** Where `paths`, and then `baseUrl`, send a bare specifier. */
export function aliasedPaths(config: CompilerConfig, specifier: string): string[] {
  const match = config.aliasFor(specifier);
  const mapped = match ? config.targetsOf(match.key).map((path) => fillStar(path, match.star)) : [];
  const based = config.baseUrl === undefined ? undefined : resolvePath(config.baseUrl, specifier);
  return based === undefined ? mapped : [...mapped, based];
}

/** `store.ts` becomes `store.native.ts`. */
function withSuffix(file: string, suffix: string): string {
  return file.replace(/(\.([cm]?[jt]sx?|json))?$/, (extension) => suffix + extension);
}

function firstOf<T>(items: Iterable<T>, find: (item: T) => string | undefined): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}

export class Resolver {
  readonly #files = new Map<string, string | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly outputs: Outputs,
    /** In the place of those that the commands of an importer's package add. */
    private readonly conditions?: readonly string[],
  ) {}

  resolve(importer: string, written: string, how: LoadKind): Target {
    if (ASSET_QUERY.test(written) || written === "" || written.startsWith("/")) return undefined;
    const specifier = written.replace(/\?.*/s, "");
    const target = isRelative(specifier) ? this.#relative(importer, specifier) : this.#bare(importer, specifier, how);
    if (!target) return undefined;
    if ("external" in target) return ASSET.test(target.external) ? undefined : target;
    return isJavaScriptModule(target.file) || target.file.endsWith(".json") ? target : undefined;
  }

  /** The file that a path loads, trying extensions and index files. Build output stands for its source. */
  fileAt(path: string, importer = ""): string | undefined {
    return isInstalled(path) ? undefined : (this.#asFile(path, importer) ?? this.#asFolder(path, importer));
  }

  #asFile(path: string, importer: string): string | undefined {
    const fromTypeScript = isTypeScript(importer);
    const fromOutput = this.outputs.sourceOf(importer) !== undefined;
    const suffixes = (importer && configOf(this.workspace, importer)?.suffixes) || [];
    const key = [path, fromTypeScript, fromOutput, ...suffixes].join("\0");
    return remember(this.#files, key, () => this.#probe(path, fromTypeScript, fromOutput, suffixes));
  }

  #probe(path: string, fromTypeScript: boolean, fromOutput: boolean, suffixes: readonly string[]): string | undefined {
    const extensions = fromTypeScript ? TYPESCRIPT_FIRST : JAVASCRIPT_FIRST;
    const named = fromTypeScript ? [...sourcesBeside(path), path] : [path, ...sourcesBeside(path)];
    // Vue CLI and Nuxt try `.vue` too, after the others.
    const plain = [...named, ...[...extensions, ".vue"].map((extension) => path + extension)];
    const suffixed =
      suffixes.length === 0 ? [] : plain.flatMap((file) => suffixes.map((suffix) => withSuffix(file, suffix)));
    const candidates = [...suffixed, ...plain];
    const exists = (file: string) => isPresent(this.workspace, file);
    const found = candidates.find((file) => exists(file) && this.outputs.isOwn(file) && !isDeclaration(file));
    // Committed output imports itself, not its sources.
    if (found !== undefined && (isTypeScript(found) || fromOutput)) return found;
    return (
      this.outputs.sourceOf(found ?? (stemOf(path) === path ? `${path}.js` : path)) ?? found ?? candidates.find(exists)
    );
  }

  #asFolder(folder: string, importer: string): string | undefined {
    const manifest = readJson(this.workspace, posix.join(folder, "package.json"));
    const entries = ["main", "module", "source", "types"].flatMap((field) => stringsAt(manifest, field));
    return firstOf([...entries.flatMap((entry) => [entry, `${entry}/index`]), "index"], (entry) => {
      const path = resolvePath(folder, entry);
      return path === undefined || isInstalled(path) ? undefined : this.#asFile(path, importer);
    });
  }

  #relative(importer: string, specifier: string): Target {
    const path = resolvePath(posix.dirname(importer), specifier);
    if (path === undefined) return undefined;
    const installed = installedPart(path);
    if (installed !== undefined) return { external: installed };
    const namesFolder = /(^|\/)\.{0,2}$/.test(specifier);
    const file =
      (namesFolder ? this.#asFolder(path, importer) : this.fileAt(path, importer)) ?? this.#inRootDirs(importer, path);
    return file === undefined ? undefined : { file };
  }

  #inRootDirs(importer: string, path: string): string | undefined {
    const roots = configOf(this.workspace, importer)?.rootDirs ?? [];
    const own = roots
      .filter((root) => isInside(root, path))
      .sort()
      .at(-1);
    if (own === undefined) return undefined;
    return firstOf(roots, (root) => this.fileAt(posix.join(root, posix.relative(own, path)), importer));
  }

  #bare(importer: string, specifier: string, how: LoadKind): Target {
    if (specifier.startsWith("node:") || isBuiltin(specifier)) return { external: specifier.replace(/^node:/, "") };
    const aliased = this.#aliased(importer, specifier);
    if (aliased !== undefined) return { file: aliased };

    const own = npmPackages(this.workspace).of(importer);
    if (!specifier.startsWith("#")) return this.#inPackage(importer, specifier, how);
    for (const target of mappedTargets(tableAt(own.manifest, "imports"), specifier, how, this.#conditions(importer))) {
      if (!isRelative(target)) return this.#inPackage(importer, target, how);
      const file = this.#below(own, target, importer);
      if (file !== undefined) return { file };
    }
    return undefined;
  }

  #aliased(importer: string, specifier: string): string | undefined {
    const own = npmPackages(this.workspace).of(importer);
    const { name, subpath } = splitSpecifier(specifier);
    // A file that no config compiles may still be given its aliases by a bundler, but not at a dependency's cost.
    const nearest = own.dependencies.has(name) ? undefined : nearestConfig(this.workspace, importer);
    const paths = [...new Set([configOf(this.workspace, importer), nearest])].flatMap((config) =>
      config ? aliasedPaths(config, specifier) : [],
    );
    const installedAt = own.dependencies.has(name) ? paths.findIndex(isInstalled) : -1;
    const file = firstOf(installedAt < 0 ? paths : paths.slice(0, installedAt), (path) => this.fileAt(path, importer));
    if (file !== undefined && isDeclaration(file)) return undefined;
    if (file !== undefined || own.dependencies.has(name)) return file;
    // SvelteKit defines its alias in a generated config.
    const inLib = () => (name === "$lib" ? this.#below(own, `src/lib/${subpath}`, importer) : undefined);
    return this.#bundled(importer, specifier) ?? inLib();
  }

  /** Where the bundlers' configs send a specifier, if they agree. A server's and a browser's may not. */
  #bundled(importer: string, specifier: string): string | undefined {
    const found = bundlerLookups(this.workspace, importer).flatMap(({ aliases, searchPaths }) => {
      const aliased = applyAliases(aliases, specifier);
      if (aliased === null) return [undefined];
      const paths = aliased ?? searchPaths.flatMap(({ folder }) => resolvePath(folder, specifier) ?? []);
      return firstOf([paths].flat(), (path) => this.fileAt(path, importer)) ?? [];
    });
    const [file] = found;
    return file !== undefined && !isDeclaration(file) && new Set(found).size === 1 ? file : undefined;
  }

  #inPackage(importer: string, specifier: string, how: LoadKind): Target {
    const packages = npmPackages(this.workspace);
    const { name, subpath } = splitSpecifier(specifier);
    const own = packages.of(importer);
    const owner = own.name === name && own.manifest.exports ? own : packages.linked(importer, name);
    if (!owner) return { external: specifier.replace(/^node:/, "") };

    const { exports } = owner.manifest;
    const targets = exports
      ? mappedTargets(subpathTable(exports), subpath, how, this.#conditions(importer))
      : [subpath];
    const file =
      firstOf(targets, (target) => this.#below(owner, target, importer)) ??
      // It is built in a way that is not known here, or published from its output folder.
      (targets.length > 0 ? this.#below(owner, `src/${subpath}`, importer) : undefined);
    return file === undefined ? { external: specifier } : { file };
  }

  #below({ directory }: NpmPackage, target: string, importer: string): string | undefined {
    const path = resolvePath(directory, target);
    if (path === undefined) return undefined;
    const file = /(^|\/)\.$/.test(target) ? this.#asFolder(path, importer) : this.fileAt(path, importer);
    return file !== undefined && isDeclaration(file) ? undefined : file;
  }

  #conditions(importer: string): string[] {
    const { directory } = npmPackages(this.workspace).of(importer);
    const added = this.conditions ?? sharedConditions(this.workspace, directory);
    return [...added, ...(configOf(this.workspace, importer)?.options.customConditions ?? [])];
  }
}
