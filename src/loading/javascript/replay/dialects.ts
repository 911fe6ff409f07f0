/** How a module with `import` and `export` behaves in a cycle, which depends on the tool that runs it. */
import type { Host } from "../../../model/javascript/hosts.js";
import { programName } from "../../../project/commands/command.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { rangeIn } from "../../../project/javascript/packages.js";
import { targetsIn } from "../../../project/javascript/specifiers.js";
import { versionInUse } from "../../../project/javascript/versions.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { ModuleKind, ModuleResolutionKind, ScriptTarget } from "../../../syntax/javascript/compiler-enums.js";

/** What reading a `const`, a `let` or a `class` too early does. With `either`, bundlers differ. */
export type Unset = "throws" | "undefined" | "either";

export interface Dialect {
  /** For a read from another module. */
  readonly exported: Unset;
  /** For `export default` of an expression, where that differs. */
  readonly exportedDefault?: Unset;
  /** For a read by one of its own functions. */
  readonly local: Unset;
  /** Each import becomes a `require` where it stands, and each exported variable a property of `exports`. */
  readonly isCompiled: boolean;
  /** `export *` copies the names that are there at that moment, and nothing of a module exists before it starts. */
  readonly copiesStars: boolean;
  /** `import * as` copies the names of a CommonJS module. */
  readonly copiesNamespaces: boolean;
  readonly hoistsFunctions: boolean;
  /** A module that awaits lets its siblings load meanwhile. */
  readonly suspends: boolean;
  /** Undefined if that depends on plugins or on a version. */
  readonly emitsMetadata: boolean | undefined;
  readonly inlinesConstEnums: boolean;
  /** The members of any `enum` may be replaced by their values. */
  readonly inlinesEnums?: boolean;
}

const NATIVE: Dialect = {
  exported: "throws",
  local: "throws",
  isCompiled: false,
  copiesStars: false,
  copiesNamespaces: false,
  hoistsFunctions: true,
  suspends: true,
  emitsMetadata: false,
  inlinesConstEnums: false,
};
const BUNDLED: Dialect = { ...NATIVE, exported: "either", local: "either" };
const ESBUILD_COMMONJS: Dialect = { ...NATIVE, copiesStars: true, suspends: false };
const VITEST: Dialect = { ...ESBUILD_COMMONJS, exported: "undefined", emitsMetadata: undefined };
const COMPILED: Dialect = { ...VITEST, isCompiled: true };

/** Before 5.5, tsc exports a function where it is declared. A range that allows a later version may have got one. */
function hasOldCompiler(workspace: Workspace, file: string): boolean {
  const range = versionInUse(workspace, javascriptLayout(workspace).packageOf(file).directory, "typescript");
  return /^([\^~]?[1-4]\.|~?5\.[0-4]\.)[\w.-]*$/.test(range ?? "");
}

function isNativeEsm(workspace: Workspace, file: string): boolean {
  return /\.m[jt]s$/.test(file) || javascriptLayout(workspace).packageOf(file).manifest.type === "module";
}

function compiledBy(workspace: Workspace, file: string, base: Dialect, isTsc: boolean): Dialect {
  const options = javascriptLayout(workspace).compilerOptionsOf(file);
  const { module = ModuleKind.CommonJS, target, isolatedModules, verbatimModuleSyntax } = options;
  const usesVar = isTypeScript(file) && base.isCompiled && (target === undefined || target < ScriptTarget.ES2015);
  return {
    ...base,
    local: usesVar ? "undefined" : base.local,
    copiesNamespaces: base.isCompiled && (options.esModuleInterop === true || module >= ModuleKind.Node16),
    hoistsFunctions: !(isTsc && base.isCompiled && hasOldCompiler(workspace, file)),
    emitsMetadata: options.emitDecoratorMetadata === true && (base !== BUNDLED || undefined),
    inlinesConstEnums: !isolatedModules && !verbatimModuleSyntax,
  };
}

/** Other packages of the workspace get what its own build made of it, and that may have lost the dead zone. */
const isBuiltLibrary = stored("is a built library", (workspace, directory): boolean => {
  const { packages } = javascriptLayout(workspace);
  const { name, manifest } = packages.find((each) => each.directory === directory) ?? {};
  const entries = targetsIn([manifest?.main, manifest?.module, manifest?.exports]);
  return (
    name !== undefined &&
    entries.some((entry) => /\b(dist|build|lib|out|esm?)\/.*js$/.test(entry ?? "")) &&
    packages.some((each) => rangeIn(each, name) !== undefined)
  );
});

/** Each file is compiled by itself, to a module that runs as it is written. */
function runAsWritten(workspace: Workspace, file: string, emitsMetadata: true | undefined): Dialect {
  const layout = javascriptLayout(workspace);
  if (isBuiltLibrary(workspace, layout.packageOf(file).directory)) return dialectOf(workspace, file, "bundler");
  return { ...NATIVE, emitsMetadata: layout.compilerOptionsOf(file).emitDecoratorMetadata === true && emitsMetadata };
}

export function dialectOf(workspace: Workspace, file: string, host: Host): Dialect {
  const isEsm = javascriptLayout(workspace).formatOf(file) === "esm";
  switch (host) {
    case "vitest":
      return VITEST;
    case "tsx":
      return isNativeEsm(workspace, file) ? NATIVE : ESBUILD_COMMONJS;
    case "jest":
      // Whether Jest compiles these or runs them as they are depends on its transforms. Either way this much holds.
      return compiledBy(workspace, file, isNativeEsm(workspace, file) ? BUNDLED : COMPILED, false);
    case "bundler":
      return compiledBy(workspace, file, isEsm ? BUNDLED : COMPILED, false);
    case "esm-bundler":
      return compiledBy(workspace, file, BUNDLED, false);
    case "angular":
      // Its compiler takes the decorators out, and esbuild sees all the files at once.
      return { ...BUNDLED, inlinesConstEnums: true, inlinesEnums: true };
    case "browser":
      return runAsWritten(workspace, file, undefined);
    case "webpack":
      return { ...runAsWritten(workspace, file, undefined), exportedDefault: "either", inlinesEnums: true };
    case "bun":
      return runAsWritten(workspace, file, true);
    case "node-stripping":
      return NATIVE;
    case "node":
      // In a package that is not ESM, only Node's own detection or a loader can run ESM.
      if (isEsm && isTypeScript(file) && !isNativeEsm(workspace, file))
        return compiledBy(workspace, file, BUNDLED, false);
      return compiledBy(workspace, file, isEsm ? NATIVE : COMPILED, true);
  }
}

/** Launchers and runners that compile each file by itself, and not as tsc would. Babel's output counts as Jest's. */
const HOSTS_BY_PROGRAM = new Map<string, Host>([
  ["tsx", "tsx"],
  ["esno", "tsx"],
  ["vite-node", "vitest"],
  ["babel-node", "jest"],
  ["jiti", "jest"],
  ["jest", "jest"],
  ["playwright", "jest"],
  ["vitest", "vitest"],
  ["cypress", "bundler"],
  ["bun", "bun"],
]);

export function hostNamedIn(argv: readonly string[]): Host | undefined {
  const hosts = argv.flatMap(
    (word) => HOSTS_BY_PROGRAM.get(programName(word.replace(/^--\w+=|\/(esm|cjs)$/g, ""))) ?? [],
  );
  // Bun also starts other launchers, and installed programs, which ask for Node.
  const startsInstalled = /\bbun (run )?(?!(run|test)\b)\w[\w:-]*( |$)/.test(argv.join(" "));
  return hosts.find((host) => host !== "bun") ?? (startsInstalled ? undefined : hosts[0]);
}

/** What would run a module that no command names. */
export function likelyHost(workspace: Workspace, file: string): Host {
  const layout = javascriptLayout(workspace);
  const isBundled = layout.compilerOptionsOf(file).moduleResolution === ModuleResolutionKind.Bundler;
  return isBundled || (layout.formatOf(file) === "esm" && !isNativeEsm(workspace, file)) ? "bundler" : "node";
}
