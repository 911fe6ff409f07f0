/** A project as the TypeScript compiler sees it. Nothing here asks the analyzer, which is what is being measured. */
import { execFileSync } from "node:child_process";
import path from "node:path";
import ts from "typescript";

const JAVASCRIPT = /(?<!\.d)\.[cm]?[jt]sx?$/;
const TEST = /\.(test|spec)\.\w+$/;
/** Code that is run on purpose, or that only tests use. */
const SIDE_CODE =
  /(^|\/)(tests?|__\w+__|e2e|cypress|mocks?|scripts?|bin|tools|seeds?|migrations?|examples?|docs|fixtures|templates|prisma)\//;

export function descendants(root: ts.Node, enters: (node: ts.Node) => boolean = () => true): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    found.push(node);
    if (enters(node)) node.forEachChild(visit);
  };
  root.forEachChild(visit);
  return found;
}

export class Checkout {
  readonly sources: ts.SourceFile[];
  readonly checker: ts.TypeChecker;
  readonly #options = new Map<string, ts.CompilerOptions>();
  readonly #resolved = new Map<string, ts.ResolvedModuleWithFailedLookupLocations>();

  constructor(readonly root: string) {
    const listed = execFileSync("git", ["ls-files", "-z"], { cwd: root, encoding: "utf8", maxBuffer: Infinity });
    const files = listed.split("\0").flatMap((file) => (JAVASCRIPT.test(file) ? path.join(root, file) : []));
    const options = { allowJs: true, noLib: true, types: [], jsx: ts.JsxEmit.Preserve, module: ts.ModuleKind.Preserve };
    const host = ts.createCompilerHost(options, true);
    host.resolveModuleNameLiterals = (names, importer) => names.map(({ text }) => this.#resolve(text, importer));
    const program = ts.createProgram(files, options, host);
    this.sources = files.flatMap((file) => program.getSourceFile(file) ?? []);
    this.checker = program.getTypeChecker();
  }

  get tests(): ts.SourceFile[] {
    return this.sources.filter(({ fileName }) => TEST.test(fileName));
  }

  /** The application's own modules: they export something, and are no tests or scripts. */
  get modules(): ts.SourceFile[] {
    return this.sources.filter(
      (source) => !TEST.test(source.fileName) && !SIDE_CODE.test(this.pathOf(source)) && /^export /m.test(source.text),
    );
  }

  pathOf(node: ts.Node): string {
    return path.relative(this.root, node.getSourceFile().fileName);
  }

  /** The project's file that a specifier names. */
  targetOf(specifier: ts.StringLiteralLike): ts.SourceFile | undefined {
    const name = this.#resolve(specifier.text, specifier.getSourceFile().fileName).resolvedModule?.resolvedFileName;
    return this.sources.find(({ fileName }) => fileName === name);
  }

  /** Where a name is declared, past any imports and re-exports. */
  declarationOf(name: ts.Node): ts.Declaration | undefined {
    const symbol = this.checker.getSymbolAtLocation(name);
    const isAlias = symbol !== undefined && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
    const actual = isAlias ? this.checker.getAliasedSymbol(symbol) : symbol;
    // Of a function's overloads, the last has the body.
    return actual?.declarations?.findLast(ts.isFunctionLike) ?? actual?.valueDeclaration;
  }

  #resolve(specifier: string, importer: string): ts.ResolvedModuleWithFailedLookupLocations {
    const folder = path.dirname(importer);
    const key = `${folder}\0${specifier}`;
    const known = this.#resolved.get(key);
    if (known) return known;
    const found = ts.resolveModuleName(specifier, importer, this.#optionsIn(folder), ts.sys);
    const own = found.resolvedModule?.isExternalLibraryImport ? { resolvedModule: undefined } : found;
    this.#resolved.set(key, own);
    return own;
  }

  #optionsIn(folder: string): ts.CompilerOptions {
    const config = ts.findConfigFile(folder, (file) => ts.sys.fileExists(file)) ?? "";
    const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic: () => undefined };
    const options = this.#options.get(config) ?? {
      ...(config ? ts.getParsedCommandLineOfConfigFile(config, {}, host)?.options : {}),
      moduleResolution: ts.ModuleResolutionKind.Bundler,
    };
    this.#options.set(config, options);
    return options;
  }
}
