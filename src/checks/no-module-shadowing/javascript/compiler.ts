/** What `baseUrl` and `paths` put before `node_modules`. */
import { builtinModules } from "node:module";
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { compiler } from "../../../syntax/javascript/compiler.js";
import { allConfigs, configOf } from "../../../project/javascript/configs.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import type { ImportSite } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { aliasedPaths } from "../../../project/javascript/resolver.js";
import { isInstalled, splitSpecifier } from "../../../project/javascript/specifiers.js";
import type { CompilerConfig } from "../../../project/javascript/tsconfig.js";
import { ancestorsOf } from "../../../project/paths.js";
import type { Workspace } from "../../../project/workspace.js";
import { specifiersThrough, type SearchPath } from "./search-path.js";

/** `moduleResolution: "node"`, whose name in the compiler is deprecated. */
const NODE_10 = 2;

interface Alias {
  key: string;
  target: string;
}

/** The aliases that could match a builtin or a dependency, by the folder that they lead into. Most, like `@/*`, cannot. */
function riskyAliases(workspace: Workspace): Map<string, Alias[]> {
  const { packages } = javascriptLayout(workspace);
  const names = new Set([...builtinModules, ...packages.flatMap(({ dependencies }) => [...dependencies])]);
  for (const { name = "" } of packages) names.delete(name);
  const verdicts = new Map<string, boolean>();
  const isRisky = (key: string) =>
    remember(verdicts, key, () => {
      const [prefix = ""] = key.split("*");
      return [...names].some((name) => `${name}/`.startsWith(prefix) || prefix.startsWith(`${name}/`));
    });

  const byFolder = new Map<string, Alias[]>();
  const add = (key: string, target: string) => {
    const known = remember(byFolder, posix.dirname(target.replace(/\*.*/s, "*")), () => []);
    if (!known.some((each) => each.key === key && each.target === target)) known.push({ key, target });
  };
  for (const config of allConfigs(workspace)) {
    if (config.baseUrl !== undefined) add("*", posix.join(config.baseUrl, "*"));
    for (const key of config.aliases.filter(isRisky)) for (const target of config.targetsOf(key)) add(key, target);
  }
  return byFolder;
}

/** Asks the compiler itself, since its answer turns on `moduleResolution` and on the importer's format. */
function compilerFinds(
  workspace: Workspace,
  config: CompilerConfig,
  site: Pick<ImportSite, "file" | "how" | "specifier">,
): string | undefined {
  const { convertCompilerOptionsFromJson, resolveModuleName, ModuleKind } = compiler();
  const absolute = (path: string) => posix.join("/", path);
  const options = {
    ...convertCompilerOptionsFromJson(config.written, absolute(config.directory)).options,
    baseUrl: config.baseUrl === undefined ? undefined : absolute(config.baseUrl),
    paths: Object.fromEntries(config.aliases.map((key) => [key, config.targetsOf(key).map(absolute)])),
    pathsBasePath: "/",
  };
  const host = {
    fileExists: (path: string) => !isInstalled(path) && workspace.isFile(path.slice(1)),
    readFile: (path: string) => workspace.read(path.slice(1)),
  };
  const isEsm = site.how === "import" && javascriptLayout(workspace).formatOf(site.file) === "esm";
  const mode = isEsm ? ModuleKind.ESNext : ModuleKind.CommonJS;
  const found = resolveModuleName(site.specifier, absolute(site.file), options, host, undefined, undefined, mode);
  return found.resolvedModule?.resolvedFileName.slice(1);
}

/** `"*": ["node_modules/*", …]` gives packages the first turn, and the old algorithm prefers types to JavaScript. */
function prefersPackage(workspace: Workspace, config: CompilerConfig, specifier: string, file: string): boolean {
  const layout = javascriptLayout(workspace);
  const { dependencies } = layout.packageOf(file);
  const { name } = splitSpecifier(specifier);
  const first = aliasedPaths(config, specifier).find(
    (path) => isInstalled(path) || layout.javascriptAt(path) !== undefined,
  );
  if (first !== undefined && isInstalled(first) && dependencies.has(name)) return true;
  const isOld = config.options.moduleResolution?.valueOf() === NODE_10;
  return isOld && !isTypeScript(file) && dependencies.has(`@types/${name}`);
}

export function compilerSearchPaths(workspace: Workspace, file: string): SearchPath[] {
  const aliases = ancestorsOf(file).flatMap((folder) => workspace.get(riskyAliases).get(folder) ?? []);
  return aliases.flatMap(({ key, target }) =>
    specifiersThrough(key, target, file).map((specifier) => ({
      specifier,
      isNamed: key.startsWith(splitSpecifier(specifier).name),
      settingFor(site) {
        const config = configOf(workspace, site.file);
        if (!config || (config.aliasFor(specifier)?.key ?? "*") !== key) return undefined;
        if (compilerFinds(workspace, config, { ...site, specifier }) !== file) return undefined;
        if (prefersPackage(workspace, config, specifier, file)) return undefined;
        const used = config.aliases.includes(key) ? "paths" : "baseUrl";
        return `\`${used}\` in ${config.sourceOf(used)}`;
      },
    })),
  );
}
