/** Imports that a bundler makes and the graph lacks. Any of them may enter a cycle at another place. */
import { posix } from "node:path";
import picomatch from "picomatch";
import { reachable, reversed } from "../../../model/graph.js";
import { stemOf } from "../../../project/javascript/extensions.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { isRelative, splitSpecifier } from "../../../project/javascript/specifiers.js";
import { folderOf, isInside, resolvePath } from "../../../project/paths.js";
import type { ModuleGraph, Node } from "./module-graph.js";
import type { Frame } from "./process.js";

/** Generated, or in another language, and likely to import the project's modules. */
const UNREAD =
  /^(virtual:|~)?.*\b(auto-routes|generated-(pages|layouts))$|^~(react-)?pages$|routeTree\.gen|\.(mdx|astro|coffee)$/;
const GLOB = /\bimport\.meta\.glob(Eager)?\b[^(]*\(\s*(\[[^\]]*\]|["'`][^"'`]*["'`])([^)]*)/g;
const CONTEXT = /\b(?:require\.context|webpackContext)\(\s*["'`]([^"'`]*)/g;
const COMPUTED = /\b(import|require)\(\s*(?:`([^`$]*)\$\{|["']([^"']*)["']\s*\+)/g;
const PLATFORMS = ["web", "native", "ios", "android", "browser"];

/** The modules from which imports lead to a cycle. */
export function modulesLeadingTo({ relevant }: ModuleGraph, cycle: readonly Node[], withDynamic = false): Node[] {
  const importers = reversed([...relevant], (node) => [
    ...[...node.imports, ...node.hostImports].map(({ target }) => target),
    ...node.required,
    ...(withDynamic ? node.dynamic : []),
  ]);
  return [...reachable(cycle, importers)];
}

/** Files such as `x.ios.js`, which a bundler may take in the place of `x.js`. */
export function platformTwins(graph: ModuleGraph, { path }: Node): Node[] {
  const stems = PLATFORMS.map((platform) => `${stemOf(path)}.${platform}`);
  return graph.allAt(stems.flatMap((stem) => [".js", ".jsx", ".ts", ".tsx"].map((extension) => stem + extension)));
}

type PathTest = (file: string) => boolean;

/** Where the static import starts that a module is waiting for, if there is one. */
function currentImportOf({ module, position }: Frame): number | undefined {
  const current = module.actions[position];
  return current?.kind === "import" ? current.statement?.start : undefined;
}

/** What a module has loaded by a pattern. One that starts with an alias may start anywhere. */
function patternsIn(graph: ModuleGraph, frame: Frame, isLate: boolean): PathTest[] {
  const { path } = frame.module.node;
  const text = graph.workspace.read(path) ?? "";
  const anchored = (written: string) =>
    (isRelative(written) ? resolvePath(folderOf(path), written) : undefined) ?? written.replace(/^[^/]*/, "**");
  const globs = [...text.matchAll(GLOB)].flatMap(([, eager, list = "", options = ""]) =>
    isLate || eager || options.includes("eager") ? (list.match(/(?<=["'`])[^"'`,!\s][^"'`]*(?=["'`])/g) ?? []) : [],
  );
  const computed = [...text.matchAll(COMPUTED)].flatMap(([, how, template, prefix]) =>
    isLate || how === "require" ? posix.dirname(`${template ?? prefix ?? ""}x`) : [],
  );
  // Vite moves a glob's imports to the top, and these stay in the body.
  const inBody = [...[...text.matchAll(CONTEXT)].map(([, folder = "."]) => folder), ...computed];
  return [
    ...globs.map((glob) => picomatch(anchored(glob))),
    ...(currentImportOf(frame) === undefined ? inBody : []).map(anchored).map((folder): PathTest => {
      return folder.startsWith("**") ? picomatch(`${folder}/**`) : (file) => isInside(folder, file);
    }),
  ];
}

/** What its imports that led nowhere may have loaded. */
function unresolvedIn(graph: ModuleGraph, frame: Frame): PathTest[] {
  const { node } = frame.module;
  const limit = currentImportOf(frame) ?? Infinity;
  const { dependencies } = javascriptLayout(graph.workspace).packageOf(node.path);
  const kept = new Set(graph.linker.runtimeImports(node.module));
  return graph.linker.tableOf(node.module).statements.flatMap((statement) => {
    const { specifier, start, bindings, typeOnly } = statement;
    if (start >= limit || typeOnly) return [];
    const target = graph.linker.targetOf(node.module, specifier)?.path;
    // A compiler that sees one file at a time keeps the import of a `const enum`.
    const isKeptAlone = !kept.has(statement) && bindings.some(({ usage }) => usage === "value");
    if (target !== undefined) return isKeptAlone ? (file: string) => file === target : [];
    if (!kept.has(statement)) return [];
    if (UNREAD.test(specifier)) return () => true;
    if (dependencies.has(splitSpecifier(specifier).name) || specifier.startsWith("node:")) return [];
    const path = isRelative(specifier) ? resolvePath(folderOf(node.path), specifier) : undefined;
    if (path !== undefined) return (file: string) => file.startsWith(`${path}.`) || file.startsWith(`${path}/index.`);
    // An alias that is not known: `@/a/b`, or `@a`.
    const tail = `/${stemOf(specifier).replace(/^[^/]*\/|^\W+/, "")}`;
    return (file: string) => `/${stemOf(file)}`.replace(/\/index$/, "").endsWith(tail);
  });
}

/** Those of the candidates that the modules of a replay may have imported unseen. `isLate` adds lazy imports. */
export function importedUnseen(
  graph: ModuleGraph,
  frames: readonly Frame[],
  candidates: readonly Node[],
  isLate: boolean,
): Node[] {
  const tests = frames.flatMap((frame) => [...patternsIn(graph, frame, isLate), ...unresolvedIn(graph, frame)]);
  const twins = new Set(frames.flatMap(({ module }) => platformTwins(graph, module.node)));
  return candidates.filter((node) => twins.has(node) || tests.some((test) => test(node.path)));
}
