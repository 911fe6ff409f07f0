/** One `tsconfig.json` or `jsconfig.json`, with all that it extends. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { remember } from "../../model/cache.js";
import { listAt, readJsonWithComments, stringAt, stringsAt, tableAt, type Table } from "../config-files.js";
import { resolvePath } from "../paths.js";
import { perKey, type Workspace } from "../workspace.js";
import { compilerOptionsIn, type CompilerOptions } from "./compiler-options.js";
import { isTypeScript } from "./extensions.js";
import { npmPackages } from "./packages.js";
import { bestMatch, isRelative, mappedTargets, splitSpecifier, subpathTable } from "./specifiers.js";
import { majorInUse } from "./versions.js";
import { ModuleKind, ModuleResolutionKind } from "../../syntax/javascript/compiler-enums.js";

function readConfig(workspace: Workspace, file: string): Table | undefined {
  const config = readJsonWithComments(workspace, file);
  return config === undefined ? undefined : tableAt(config);
}

/** A value, and the file that wrote it, since its paths are relative to that file. */
interface Setting {
  value: unknown;
  file: string;
}

type Settings = Map<string, Setting>;

const FILE_LISTS = ["files", "include", "exclude"];

/** What the presets that are most often extended set, of the options that matter here. They are not installed. */
const PRESETS: [RegExp, Table][] = [
  [/^@tsconfig\/node(\d\d|-lts)\b/, { module: "nodenext", target: "es2022" }],
  [/^@tsconfig\/recommended\b/, { module: "commonjs", target: "es2016" }],
  [/^@tsconfig\/bun\b/, { module: "preserve", target: "esnext", verbatimModuleSyntax: true }],
  [
    /^(@vue\/tsconfig|@tsconfig\/svelte|astro\/tsconfigs)\b|\.(svelte-kit|nuxt)\//,
    { module: "esnext", verbatimModuleSyntax: true },
  ],
];

/** The defaults that matter here, where they are not ES5 and its CommonJS. `module` follows from `target`. */
function defaultsOf(major: number | undefined, module: unknown): Table {
  if (major !== undefined && major >= 6) return { target: "es2025", esModuleInterop: true };
  return typeof module === "string" && /^node(\d\d|next)$/i.test(module) ? { target: "es2022" } : {};
}

function findExtended(workspace: Workspace, file: string, written: string): string | undefined {
  let [directory, paths] = [posix.dirname(file), [written]];
  if (!isRelative(written) || written.includes("node_modules/")) {
    const { name, subpath } = splitSpecifier(written.replace(/^.*node_modules\//, ""));
    const owner = npmPackages(workspace).linked(file, name);
    if (!owner) return undefined;
    const named = subpath === "." ? [...stringsAt(owner.manifest, "tsconfig"), "tsconfig.json"] : [subpath];
    directory = owner.directory;
    paths = [...mappedTargets(subpathTable(owner.manifest.exports), subpath, "require"), ...named];
  }
  return paths
    .flatMap((path) => [path, `${path}.json`, `${path}/tsconfig.json`])
    .flatMap((path) => resolvePath(directory, path) ?? [])
    .find((path) => path.endsWith(".json") && workspace.isFile(path));
}

function settingsIn(table: Table, file: string): [string, Setting][] {
  return Object.entries(table).map(([name, value]) => [name, { value, file }]);
}

/** Compiler options, and `files`, `include` and `exclude`, which are inherited in the same way. */
function settingsOf(workspace: Workspace, file: string, extending: string[] = []): Settings {
  if (extending.includes(file)) return new Map();
  const config = readConfig(workspace, file) ?? {};
  const inherited = stringsAt(config, "extends").flatMap((written) => {
    const base = findExtended(workspace, file, written);
    if (base !== undefined) return [...settingsOf(workspace, base, [...extending, file])];
    return settingsIn(PRESETS.find(([name]) => name.test(written))?.[1] ?? {}, file);
  });
  const lists = settingsIn(config, file).filter(([name]) => FILE_LISTS.includes(name));
  return new Map([...inherited, ...settingsIn(tableAt(config, "compilerOptions"), file), ...lists]);
}

/** The compiler's globs have only `*`, `?` and `**`, so `[id]` and `(group)` are plain names. */
function globMatcher(globs: string[], list: "include" | "exclude"): (file: string) => boolean {
  const patterns = globs.flatMap((glob) => {
    const escaped = glob === "." ? "**" : glob.replace(/[()[\]{}!+@|]/g, "\\$&");
    const mayNameFolder = list === "exclude" || !/[*?][^/]*$/.test(glob);
    return mayNameFolder ? [escaped, `${escaped}/**`] : [escaped];
  });
  return picomatch(patterns, { dot: list === "exclude" });
}

export class CompilerConfig {
  readonly directory: string;
  /** All of its options as they are written, with the defaults that matter here. */
  readonly written: Table;
  /** For options that hold paths, use the fields below, which are workspace paths. */
  readonly options: CompilerOptions;
  readonly baseUrl: string | undefined;
  readonly outDir: string | undefined;
  readonly rootDir: string | undefined;
  /** Without `rootDir`, the output mirrors this config's folder, and not the deepest one that holds every input. */
  readonly isOwnRoot: boolean;
  readonly rootDirs: string[];
  /** The keys of `paths`. */
  readonly aliases: string[];
  /** The config files that it names as references. */
  readonly references: string[];
  /** Its `files` and the globs of its `include`. */
  readonly inputs: string[];
  readonly #settings: Settings;
  readonly #paths: Table;
  readonly #patterns: string[];
  readonly #targets = new Map<string, string[]>();
  #covers: ((file: string) => boolean) | undefined;

  constructor(
    workspace: Workspace,
    readonly file: string,
  ) {
    this.directory = posix.dirname(file);
    const implied = posix.basename(file).startsWith("jsconfig") ? { allowJs: true, noEmit: true } : {};
    const settings = [...settingsIn(implied, file), ...settingsOf(workspace, file)];
    // `null` unsets what was inherited.
    this.#settings = new Map([...new Map(settings)].filter(([, { value }]) => value !== null));
    const written = Object.fromEntries([...this.#settings].map(([name, { value }]) => [name, value]));
    const major = majorInUse(workspace, this.directory, "typescript");
    this.written = { ...defaultsOf(major, written.module), ...written };
    this.options = compilerOptionsIn(this.written);
    this.isOwnRoot = this.options.composite === true || (major ?? 0) >= 6;

    [this.baseUrl] = this.#pathsIn("baseUrl");
    [this.outDir] = this.#pathsIn("outDir");
    [this.rootDir] = this.#pathsIn("rootDir");
    this.rootDirs = this.#pathsIn("rootDirs");
    this.#paths = tableAt(written.paths);
    this.aliases = Object.keys(this.#paths);
    this.#patterns = this.aliases.filter((key) => key.includes("*"));
    this.references = listAt(readConfig(workspace, file), "references")
      .flatMap((reference) => this.#resolve(this.directory, stringAt(reference, "path")))
      .map((path) => (path.endsWith(".json") ? path : posix.join(path, "tsconfig.json")));
    const listsInputs = this.#settings.has("files") || this.#settings.has("include");
    this.inputs = listsInputs ? [...this.#pathsIn("files"), ...this.#pathsIn("include")] : [this.directory];
  }

  /** `moduleSuffixes`, unless Node runs the compiler's output, in which the specifiers stay as they are written. */
  get suffixes(): string[] {
    const { moduleSuffixes = [], module, moduleResolution, noEmit, emitDeclarationOnly } = this.options;
    if (moduleSuffixes.length === 0) return [];
    const isForNode =
      module === ModuleKind.CommonJS ||
      (module !== undefined && module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext);
    const emits = this.outDir !== undefined && !noEmit && !emitDeclarationOnly;
    const isBundled = moduleResolution === ModuleResolutionKind.Bundler || this.options.jsx !== undefined;
    return isForNode && emits && !isBundled ? [] : moduleSuffixes;
  }

  /** The config file that sets an option: this one, or one that it extends. */
  sourceOf(option: string): string {
    return this.#settings.get(option)?.file ?? this.file;
  }

  /** The key of `paths` that a specifier matches. */
  aliasFor(specifier: string): { key: string; star: string } | undefined {
    return Object.hasOwn(this.#paths, specifier) ? { key: specifier, star: "" } : bestMatch(this.#patterns, specifier);
  }

  targetsOf(alias: string): readonly string[] {
    return remember(this.#targets, alias, () =>
      this.#resolve(this.baseUrl ?? posix.dirname(this.sourceOf("paths")), this.#paths[alias]),
    );
  }

  /** It compiles files of this language at all. */
  accepts(file: string): boolean {
    return isTypeScript(file) || (this.options.allowJs ?? this.options.checkJs ?? false);
  }

  /** `files` or `include` names it. The compiler also takes in whatever those import. */
  covers(file: string): boolean {
    if (!this.#covers) {
      const listed = new Set(this.#pathsIn("files"));
      const isIncluded = globMatcher(
        this.inputs.filter((input) => !listed.has(input)),
        "include",
      );
      const isExcluded = globMatcher(this.#pathsIn(this.#settings.has("exclude") ? "exclude" : "outDir"), "exclude");
      this.#covers = (each) => listed.has(each) || (isIncluded(each) && !isExcluded(each));
    }
    return this.accepts(file) && this.#covers(file);
  }

  #pathsIn(name: string): string[] {
    return this.#resolve(posix.dirname(this.sourceOf(name)), this.#settings.get(name)?.value);
  }

  #resolve(base: string, written: unknown): string[] {
    return stringsAt(written).flatMap((path) => {
      const local = path.replace(/^\$\{configDir\}/, ".");
      return resolvePath(local === path ? base : this.directory, local) ?? [];
    });
  }
}

/** Undefined if the file is missing or broken. */
export const compilerConfig = perKey(
  (workspace, file: string) => readConfig(workspace, file) && new CompilerConfig(workspace, file),
);
