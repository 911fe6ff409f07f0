/** Files of which an import without an extension can load only one: `x.js`, `x.ts`, `x.tsx` and `x/index.ts`. */
import { posix } from "node:path";
import { hasRole, isStart } from "../../../model/loaders.js";
import { configOf } from "../../../project/javascript/configs.js";
import { compiledName, isTypeScript, stemOf } from "../../../project/javascript/extensions.js";
import {
  fileLoadedBy,
  importedSpecifiers,
  importSitesIn,
  javascriptImportersOf,
  sitesNaming,
  type ImportSite,
} from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { resolvePath } from "../../../project/paths.js";
import { textMatches } from "../../../project/text-search.js";
import type { Workspace } from "../../../project/workspace.js";
import { entryLoaders } from "../../../loading/javascript/entries.js";
import { pathLoaders } from "../../../loading/javascript/loaders.js";
import { loadersOf } from "../../../loading/loaders.js";
import type { Problem } from "../problem.js";
import { isPreferredConfig } from "./config-twins.js";
import { jestPrefers } from "./jest.js";
import {
  asksForMissingName,
  exportsName,
  holdsNoCode,
  isOutOfDate,
  mayExport,
  namesTakenAt,
  onlyReexports,
} from "./syntax.js";
import { importsOf, isMistakenFor, spellsOut } from "./victims.js";
import { ModuleKind } from "../../../syntax/javascript/compiler-enums.js";
import { isOwnFile } from "../../../project/file-search.js";

/** The extensions that an import may leave out, in the order of Node, Jest and Vite. */
export const IMPLIED = [".js", ".ts", ".jsx", ".tsx"];

/** In these routers `posts.tsx` is the layout around `posts/index.tsx`. */
const FILE_ROUTER = /^@(remix-run|react-router|solidjs)\/|^@tanstack\/.*(router|start)|^solid-start$/;

export const COMPILED = /\b__esModule\b|^\/\/# sourceMappingURL=/m;

/** The path by which a file is imported when all that can be is left out. */
export function importPathOf(file: string): string {
  return stemOf(file).replace(/\/index$/, "");
}

function isUnimported(workspace: Workspace, ...files: string[]): boolean {
  return files.every((file) => javascriptImportersOf(workspace, file).length === 0);
}

/** A program or a runner's set-up is named by its whole path, so its twin never gets in the way. */
function isOnlyStarted(workspace: Workspace, file: string): boolean {
  const loaders = loadersOf(workspace, file);
  return isUnimported(workspace, file) && (loaders.some(isStart) || hasRole(loaders, "testSetup"));
}

/** Only JavaScript asks for the JavaScript file, and by its whole name. Nothing asks for the other. */
function isPassedOver(workspace: Workspace, source: string, output: string): boolean {
  const sites = importsOf(workspace, output);
  return (
    sites.length > 0 &&
    sites.every((site) => !isTypeScript(site.file) && spellsOut(site, output)) &&
    isUnimported(workspace, source) &&
    !textMatches(workspace, output, COMPILED)
  );
}

/** Node's ES modules, and the compiler when it follows them, never guess an extension or an index file. */
function needsFullPaths(workspace: Workspace, file: string): boolean {
  const layout = javascriptLayout(workspace);
  if (layout.packageOf(file).manifest.type !== "module") return false;
  const { module = 0 } = layout.compilerOptionsOf(file);
  const { Node16, NodeNext } = ModuleKind;
  if (isTypeScript(file) && (module < Node16 || module > NodeNext)) return false;
  return javascriptImportersOf(workspace, file).every((importer) =>
    importSitesIn(workspace, importer).every(
      (site) => fileLoadedBy(workspace, site) !== file || stemOf(site.specifier) !== site.specifier,
    ),
  );
}

/** Both are meant to be there, and nothing can get one in place of the other. */
export function isHarmlessPair(workspace: Workspace, winner: string, loser: string): boolean {
  if (onlyReexports(workspace, winner, loser) || onlyReexports(workspace, loser, winner)) return true;
  // Tools open these by path.
  if (hasRole(pathLoaders(workspace, loser), "test", "data") && isUnimported(workspace, winner, loser)) return true;
  if (posix.dirname(winner) === posix.dirname(loser)) return false;

  const { dependencies } = javascriptLayout(workspace).packageOf(winner);
  if (/(^|\/)routes\//.test(winner) && [...dependencies].some((name) => FILE_ROUTER.test(name))) return true;
  const isLauncher = entryLoaders(workspace, winner).some(isStart);
  return (isLauncher && isUnimported(workspace, winner)) || needsFullPaths(workspace, winner);
}

function javaScriptBeside(workspace: Workspace, file: string): string | undefined {
  const output = [compiledName(file), compiledName(file, true)].find((each) => workspace.isFile(each));
  if (output === undefined || jestPrefers(workspace, file, output) || isPreferredConfig(workspace, file))
    return undefined;
  const isOwn = javascriptLayout(workspace).isOwn(output);
  // A stub that registers a loader and then hands over to the source.
  if (isOwn && importSitesIn(workspace, output).some((site) => fileLoadedBy(workspace, site) === file))
    return undefined;
  if (isOwn && isHarmlessPair(workspace, output, file)) return undefined;

  const config = configOf(workspace, file);
  const emitsInPlace =
    config && config.outDir === undefined && !config.options.noEmit && !config.options.emitDeclarationOnly;
  return emitsInPlace && !isOutOfDate(workspace, file, output) ? undefined : output;
}

export function siblingTwin(workspace: Workspace, file: string): Problem | undefined {
  const extension = posix.extname(file);
  const stem = stemOf(file);
  const path = importPathOf(file);
  const isImplied = IMPLIED.includes(extension);
  const output = isTypeScript(file) ? javaScriptBeside(workspace, file) : undefined;
  if (output !== undefined) {
    const specifier = `./${posix.basename(isImplied ? path : output)}`;
    const isLatent =
      [file, output].every((each) => isOnlyStarted(workspace, each)) || isPassedOver(workspace, file, output);
    return { messageId: "hiddenByJavaScript", data: { specifier, other: output }, isLatent };
  }
  if (!isImplied) return undefined;

  const rivals = [
    ...(path === stem ? [] : IMPLIED.map((each) => path + each)),
    ...(extension.endsWith("x") ? [file.slice(0, -1)] : []),
    ...(extension === ".jsx" ? [`${stem}.ts`] : []),
  ].filter((each) => workspace.isFile(each));
  // Output that lies beside its source is that source's affair.
  const other = rivals.find((each) => javascriptLayout(workspace).isOwn(each)) ?? rivals[0];
  if (other === undefined || isHarmlessPair(workspace, other, file) || holdsNoCode(workspace, file)) return undefined;
  const data = { specifier: `./${posix.basename(path)}`, other };
  const isCopy = posix.dirname(other) === posix.dirname(file) && workspace.read(other) === workspace.read(file);
  return { messageId: "hiddenByFile", data, isLatent: isCopy || !isMistakenFor(workspace, other, file) };
}

/** `x/index.js` beside an `x.json`, or `x/index.ts` beside an `x.d.ts`, once an import wants what only the index has. */
export function hiddenIndex(workspace: Workspace, file: string): Problem | undefined {
  const path = importPathOf(file);
  const other = `${path}${isTypeScript(file) ? ".d.ts" : ".json"}`;
  if (path === stemOf(file) || !workspace.isFile(other) || !isOwnFile(workspace, other)) return undefined;
  if (IMPLIED.some((extension) => workspace.isFile(path + extension))) return undefined;
  const specifier = `./${posix.basename(path)}`;
  const isLetDown = (site: ImportSite) => {
    if (resolvePath(posix.dirname(site.file), site.specifier) !== path) return false;
    if (isTypeScript(file))
      return (
        isTypeScript(site.file) &&
        asksForMissingName(workspace, site, other) &&
        !asksForMissingName(workspace, site, file)
      );
    const isLost = (name: string) => exportsName(workspace, file, name) && !mayExport(workspace, other, name);
    return site.how === "require" && namesTakenAt(workspace, site).some(isLost);
  };
  const isMissed = importedSpecifiers(workspace)
    .filter((each) => each.startsWith(".") && each.endsWith(specifier.slice(1)))
    .some((each) => [...sitesNaming(workspace, each)].some(isLetDown));
  return isMissed ? { messageId: "hiddenByFile", data: { specifier, other } } : undefined;
}
