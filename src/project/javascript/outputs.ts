/** Between source files and what they are built into, whether or not a build has run. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { remember } from "../../model/cache.js";
import { isOwnFile, pathsBelow } from "../file-search.js";
import { ancestorsOf, isInside } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { allConfigs, configOf, configsAround } from "./configs.js";
import { compiledName, isJavaScript, stemOf, TYPESCRIPT_FIRST } from "./extensions.js";
import { npmPackages } from "./packages.js";
import type { CompilerConfig } from "./tsconfig.js";
import { JsxEmit } from "../../syntax/javascript/compiler-enums.js";

/** Where bundlers and Babel are usually told to write, in configs that are programs and so are not read. */
const USUAL_OUTPUT = /^(dist|build|out|lib|esm?|cjs)\/((?:esm?|[cm]js|commonjs|node|types)\/)?(.+)/;

export class Outputs {
  readonly #roots = new Map<CompilerConfig, string>();
  readonly #sources = new Map<string, string | undefined>();
  readonly #outputs = new Map<string, string | undefined>();
  #byOutDir: Map<string, CompilerConfig[]> | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** The project holds it, as opposed to git ignoring it. */
  isOwn(file: string): boolean {
    return isOwnFile(this.workspace, file);
  }

  outputOf(file: string): string | undefined {
    return remember(this.#outputs, file, () => this.#findOutput(file));
  }

  sourceOf(output: string): string | undefined {
    return remember(this.#sources, output, () => this.#throughConfigs(output) ?? this.#byConvention(output));
  }

  #findOutput(file: string): string | undefined {
    const emits = (config?: CompilerConfig): config is CompilerConfig & { outDir: string } =>
      config?.outDir !== undefined && config.covers(file) && isInside(this.#rootOf(config), file);
    const config = [configOf(this.workspace, file)].find(emits) ?? configsAround(this.workspace, file).find(emits);
    if (!config) return undefined;
    const name = compiledName(file, config.options.jsx === JsxEmit.Preserve);
    return posix.join(config.outDir, posix.relative(this.#rootOf(config), name));
  }

  #throughConfigs(output: string): string | undefined {
    for (const outDir of ancestorsOf(output)) {
      for (const config of this.#configsByOutDir().get(outDir) ?? []) {
        // The version of TypeScript, which decides the default root, may not be known.
        const roots = config.rootDir === undefined ? [this.#rootOf(config), config.directory] : [config.rootDir];
        const source = this.#find(roots, posix.relative(outDir, output), output);
        if (source !== undefined && config.accepts(source)) return source;
      }
    }
    return undefined;
  }

  #byConvention(output: string): string | undefined {
    if (this.isOwn(output)) return undefined;
    const { directory } = npmPackages(this.workspace).of(output);
    const [, folder, format = "", rest] = USUAL_OUTPUT.exec(posix.relative(directory, output)) ?? [];
    if (rest === undefined) return undefined;
    const roots = [posix.join(directory, "src"), ...(folder === "lib" ? [] : [directory])];
    return this.#find(roots, format + rest, output) ?? this.#find(roots, rest, output);
  }

  #find(roots: string[], path: string, output: string): string | undefined {
    const stem = stemOf(path);
    if (stem === path) return undefined;
    const candidates = roots
      .flatMap((root) => TYPESCRIPT_FIRST.map((extension) => posix.join(root, stem + extension)))
      .filter((file) => file !== output && isJavaScript(file) && this.isOwn(file));
    return candidates.find((file) => compiledName(file).endsWith(path)) ?? candidates[0];
  }

  #configsByOutDir(): Map<string, CompilerConfig[]> {
    if (!this.#byOutDir) {
      this.#byOutDir = new Map();
      for (const config of allConfigs(this.workspace)) {
        if (config.outDir !== undefined) remember(this.#byOutDir, config.outDir, () => []).push(config);
      }
    }
    return this.#byOutDir;
  }

  /** `rootDir`, which defaults to the deepest folder that holds every input. */
  #rootOf(config: CompilerConfig): string {
    return remember(this.#roots, config, () => {
      if (config.rootDir !== undefined) return config.rootDir;
      if (config.isOwnRoot) return config.directory;
      let common: string | undefined;
      const bases = config.inputs.map((input) => picomatch.scan(input).base || ".");
      for (const file of bases.flatMap((base) => [base, ...pathsBelow(this.workspace, base)])) {
        if (!isJavaScript(file) || !this.isOwn(file) || !config.covers(file)) continue;
        common ??= posix.dirname(file);
        while (!isInside(common, file)) common = posix.dirname(common);
      }
      return common ?? config.directory;
    });
  }
}
