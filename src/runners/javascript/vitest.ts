/** Vitest, from 1 to 5, with its projects and the workspace files of versions before 4. */
import { posix } from "node:path";
import { remember } from "../../model/cache.js";
import { locate, ROOT, UNKNOWN } from "../../project/commands/command.js";
import { stringAt } from "../../project/config-files.js";
import { fileAbove, fileIn } from "../../project/file-search.js";
import { isInside } from "../../project/paths.js";
import { textMatches } from "../../project/text-search.js";
import { parseArguments, type ParsedArguments } from "../arguments.js";
import {
  alternativesOf,
  concatenated,
  entriesOf,
  holdsFor,
  isExact,
  itemsOf,
  settingAt,
  textAt,
  textsOf,
  UNSURE,
  type Items,
} from "./data.js";
import { filterWords, normaliseOptions, pathFilter, withoutBooleans } from "./filters.js";
import { compileGlob, expandGlob, globMatcher, matchesWithin, startOf, type Matcher } from "./globs.js";
import {
  describeSetting,
  unknownCollector,
  unselected,
  withExtensions,
  type Collector,
  type Invocation,
  type JavaScriptReach,
  type JavaScriptRunner,
  type Miss,
  type Remap,
  type RunnerContext,
} from "./runner.js";
import { majorInUse } from "../../project/javascript/versions.js";

const EXTENSIONS = "ts mts cts js mjs cjs";
const CONFIGS = ["vitest.config", "vite.config"].flatMap((stem) => withExtensions(stem, EXTENSIONS));
const WORKSPACES = ["vitest.workspace", "vitest.projects"].flatMap((stem) =>
  withExtensions(stem, `${EXTENSIONS} json`),
);
const INCLUDE = ["**/*.{test,spec}.?(c|m)[jt]s?(x)"];
/** Not tests at run time, but run by `vitest bench` and `--typecheck`. */
const OTHER_MODES = ["**/*.{bench,benchmark}.?(c|m)[jt]s?(x)", "**/*.{test,spec}-d.?(c|m)[jt]s?(x)"];
const EXCLUDED_BEFORE_4 = [
  "**/dist/**",
  "**/cypress/**",
  "**/.{idea,git,cache,output,temp}/**",
  "**/{karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build,eslint,prettier}.config.*",
];
const OPTIONS = {
  valued: [
    "--config -c",
    "--root -r",
    "--testNamePattern -t",
    "--dir",
    "--project -p",
    "--exclude",
    "--workspace",
    "--environment",
    ..."--shard --reporter --outputFile --maxWorkers --retry --testTimeout --pool --mode".split(" "),
  ],
  flags: "--run --watch --coverage --ui --globals --passWithNoTests --typecheck --no-file-parallelism".split(" "),
};

/** A config that others are merged onto comes last. */
interface Project {
  layers: { data: unknown; file?: string }[];
  root: string | undefined;
  /** The folder that it may cover if its root is not known. */
  around: string;
  /** The names of the configs that list it, outermost first and without the root's. */
  containers?: string[];
  /** Their files. */
  listedIn?: string[];
  /** It inherits only by default, and the version is not known. */
  mayStandAlone?: boolean;
}

/** A config that lists projects, and the folder from which it names them. */
interface Container {
  project: Project;
  base: string;
  listFile?: string;
  /** From version 5 projects inherit by default, and may have projects of their own. */
  major: number;
  /** The configs that lead to it, and its own. */
  chain: readonly (string | undefined)[];
}

interface CommandLine {
  invocation: Invocation;
  args: ParsedArguments;
  filter: (path: string) => Miss | undefined;
}

function remapFor(aliases: unknown[]): Remap {
  const lists = aliases.map((alias) => itemsOf(alias));
  const tables = lists
    .flatMap(({ all }) => all)
    .map((item): Items<[unknown, unknown]> => {
      if (!entriesOf(item).all.some(([key]) => key === "find")) return entriesOf(item);
      const all: [unknown, unknown][] = [[settingAt(item, "find"), settingAt(item, "replacement")]];
      return { all, certain: all, open: settingAt(item, "find") === UNSURE };
    });
  const isOpen = [...lists, ...tables].some(({ open }) => open);
  const rules = tables.flatMap(({ all }) => all);
  return (specifier) => {
    for (const [find, replacement] of rules) {
      if (typeof find !== "string" && !(find instanceof RegExp)) continue;
      const name = typeof find === "string" && find.endsWith("/") ? find.slice(0, -1) : find;
      if (typeof name === "string" ? specifier !== name && !specifier.startsWith(`${name}/`) : !name.test(specifier))
        continue;
      return typeof replacement === "string" ? specifier.replace(find, replacement) : null;
    }
    return isOpen && !specifier.startsWith(".") ? null : undefined;
  };
}

function collectorOf(
  { workspace }: RunnerContext,
  { layers, root, around }: Project,
  line: CommandLine,
  isOnly: boolean,
): Collector {
  const { args, invocation } = line;
  const configFile = layers.find(({ file }) => file)?.file;
  const given = (...keys: string[]) =>
    layers.map(({ data }) => settingAt(data, "test", ...keys)).filter((value) => value !== undefined);
  const list = (name: string, fallback: string[] = []): Items<string> => {
    const parts = given(name).map((value) => textsOf(value, fallback));
    return parts.length === 0 ? textsOf(fallback) : concatenated(parts.reverse());
  };
  const writtenDir = (isOnly ? args.last("--dir") : undefined) ?? given("dir")[0];
  if (root === undefined) return unknownCollector(around, configFile);
  // A relative `dir` starts from the folder of the command, not from the root.
  const directory = writtenDir === undefined ? root : locate(invocation.cwd, writtenDir);
  if (directory === undefined) return unknownCollector(root, configFile);

  const [include, exclude, inSource] = [list("include", INCLUDE), list("exclude"), list("includeSource")];
  const [setupFiles, globalSetup] = [list("setupFiles"), list("globalSetup")];
  const matchers = new Map<string, Matcher>();
  const matches = (globs: string[], path: string) =>
    globs.some((glob) => !glob.startsWith("!") && remember(matchers, glob, () => globMatcher(directory, glob))(path));
  const leftOut = [
    ...exclude.all,
    ...args.all("--exclude"),
    ...include.all.filter((glob) => /^!(?!\()/.test(glob)).map((glob) => glob.slice(1)),
  ]
    .filter((glob) => !glob.startsWith("!"))
    .map((glob) => globMatcher(directory, glob));
  const isOld = given("exclude").length === 0 && (majorInUse(workspace, root, "vitest") ?? Infinity) < 4;
  const includedIn = (mode: string) => given(mode, "include").flatMap((value) => textsOf(value).all);
  const typeTests = includedIn("typecheck");
  const otherModes = [...OTHER_MODES, ...includedIn("benchmark"), ...typeTests];
  const originOf = (name: string) => layers.find(({ data }) => settingAt(data, "test", name) !== undefined)?.file;
  const below = directory === "." ? "" : ` under ${directory}/`;
  const unmatched: Miss = {
    cause: "pattern",
    setting: describeSetting("`include`", originOf("include"), include.all) + below,
  };
  const startName = writtenDir === undefined ? "`root`" : "`dir`";
  const startOrigin = args.has("--dir") ? invocation.source : configFile;
  const outside: Miss = { cause: "outside", setting: describeSetting(startName, startOrigin, [directory]) };
  const closed = { ...include, open: false };

  const reach = (path: string): JavaScriptReach => {
    if (leftOut.some((matcher) => matchesWithin(matcher, path))) return "excluded";
    const isIncluded = holdsFor(isInside(directory, path) ? include : closed, (all) => matches(all, path));
    if (isIncluded === false) {
      const hasOwnTests = () => workspace.isFile(path) && textMatches(workspace, path, /import\.meta\.vitest/);
      if ((inSource.open || matches(inSource.all, path)) && hasOwnTests())
        return inSource.open ? "possible" : "collected";
      if (matches(otherModes, path)) return "possible";
      return isInside(directory, path) ? unmatched : outside;
    }
    const byDefault = isOld ? EXCLUDED_BEFORE_4.filter((glob) => matches([glob], path)) : [];
    if (byDefault.length > 0) return { cause: "ignored", setting: describeSetting("`exclude`", undefined, byDefault) };
    return line.filter(path) ?? (isIncluded && !exclude.open ? "collected" : "possible");
  };

  const aliases = layers.flatMap(({ data }) => [settingAt(data, "test", "alias"), settingAt(data, "resolve", "alias")]);
  const remap = remapFor(aliases);
  const name = settingAt(layers[0]?.data, "test", "name");
  return {
    projectName: textAt(name) ?? textAt(name, "label"),
    configFile,
    baseConfigs: layers.flatMap(({ file }) => file ?? []),
    rootDirectory: root,
    starts: [directory, ...include.all.flatMap((glob) => startOf(directory, glob) ?? [])],
    reach,
    mayCollect: inSource.all.length > 0 ? undefined : (path) => matches(include.certain, path),
    typeTests: typeTests.length > 0 ? (path) => matches(typeTests, path) : undefined,
    setupFiles: setupFiles.all,
    globalSetup: globalSetup.all,
    environment: args.last("--environment") ?? textAt(given("environment")[0]),
    remap(specifier) {
      const found = remap(specifier);
      // Vite reads `/src` as a path from its root.
      return found?.startsWith("/") && !found.startsWith(ROOT) ? posix.join(ROOT, root, found) : found;
    },
    isFullyKnown: [include, exclude, setupFiles, globalSetup].every(isExact) && !aliases.includes(UNSURE),
  };
}

function rootOf(base: string, data: unknown): string | undefined {
  return locate(base, settingAt(data, "test", "root") ?? settingAt(data, "root") ?? ".");
}

function layerAt({ readConfig }: RunnerContext, file: string | undefined): Project["layers"][number] {
  return { file, data: file === undefined ? UNSURE : readConfig(file) };
}

function nameOf({ readConfig }: RunnerContext, { layers: [own], around }: Project): string {
  const name = settingAt(own?.data, "test", "name");
  const manifest = readConfig(posix.join(around, "package.json"));
  return textAt(name) ?? textAt(name, "label") ?? stringAt(manifest, "name") ?? posix.basename(around);
}

function projectsAt(context: RunnerContext, container: Container, path: string): Project[] {
  const { workspace } = context;
  const { major, chain } = container;
  const { containers = [], listedIn = [] } = container.project;
  const isFolder = workspace.isDirectory(path);
  if (!isFolder && !/\.[cm]?[jt]s$/.test(path)) return [];
  const [folder, file] = isFolder ? [path, fileIn(workspace, path, CONFIGS)] : [posix.dirname(path), path];
  const layers = file === undefined ? [] : [layerAt(context, file)];
  const data = layers[0]?.data;
  const root = major < 5 ? locate(folder, settingAt(data, "test", "root") ?? ".") : rootOf(folder, data);
  const project = { layers, root, around: folder, containers, listedIn };
  // A config that lists itself is a project too.
  const listed = major < 5 || chain.includes(file) ? undefined : settingAt(data, "test", "projects");
  if (listed === undefined || root === undefined || file === undefined) return [project];
  const inner = { ...project, containers: [...containers, nameOf(context, project)], listedIn: [...listedIn, file] };
  const nested = projectsOf(
    context,
    { project: inner, base: root, listFile: file, major, chain: [...chain, file] },
    listed,
  );
  return alternativesOf(listed).includes(undefined) ? [project, ...nested] : nested;
}

function projectsOf(context: RunnerContext, container: Container, listed: unknown): Project[] {
  const { project: main, base, listFile, major } = container;
  const entries = itemsOf(listed);
  const globs = entries.all.filter((entry) => typeof entry === "string").map((glob) => glob.replace("<rootDir>", "."));
  const leftOut = globs.filter((glob) => glob.startsWith("!")).map((glob) => globMatcher(base, glob.slice(1)));
  const fromFiles = globs
    .flatMap((glob) => (glob.startsWith("!") ? [] : expandGlob(context.workspace, base, glob)))
    .filter((path) => !leftOut.some((matches) => matches(path)))
    .flatMap((path) => projectsAt(context, container, path));
  const inline = entries.all
    .filter((entry) => typeof entry !== "string")
    .map((data): Project => {
      const parent = settingAt(data, "extends") ?? major >= 5;
      const inherited =
        parent === true ? main.layers : parent === false ? [] : [layerAt(context, locate(base, parent))];
      const root = rootOf(base, data);
      const mayStandAlone = major === Infinity && settingAt(data, "extends") === undefined;
      return { ...main, layers: [{ data, file: listFile }, ...inherited], root, around: root ?? base, mayStandAlone };
    });
  return [...fromFiles, ...inline, ...(entries.open ? [{ layers: [], root: undefined, around: base }] : [])];
}

function projectCollector(context: RunnerContext, project: Project, line: CommandLine): Collector {
  const collector = collectorOf(context, project, line, false);
  if (!project.mayStandAlone) return collector;
  const alone = collectorOf(context, { ...project, layers: project.layers.slice(0, 1) }, line, false);
  const reach = (path: string): JavaScriptReach => {
    const found = collector.reach(path);
    return typeof found === "object" && typeof alone.reach(path) === "string" ? "possible" : found;
  };
  return { ...collector, starts: [...collector.starts, ...alone.starts], reach };
}

/** A nested project is called `outer (inner)`, and is selected with the config that lists it too. */
function isSelected(context: RunnerContext, project: Project, patterns: string[]): boolean {
  const names: string[] = [];
  for (const name of [...(project.containers ?? []), nameOf(context, project)])
    names.push(names.length > 0 ? `${names.at(-1) ?? ""} (${name})` : name);
  const selects = (pattern: string) =>
    names.some(compileGlob(pattern.replace(/[()[\]{}]/g, "\\$&"), { bash: true, nocase: true }));
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  if (patterns.some((pattern) => pattern.startsWith("!") && selects(pattern.slice(1)))) return false;
  return wanted.length === 0 || wanted.some((pattern) => pattern.includes(UNKNOWN) || selects(pattern));
}

function collectors(context: RunnerContext, invocation: Invocation): Collector[] {
  const { workspace, readConfig } = context;
  // tsdx's own short options take no value.
  const words =
    invocation.program === "tsdx" ? invocation.args.slice(1).filter((word) => !/^-[wcu]$/.test(word)) : invocation.args;
  const args = parseArguments(withoutBooleans(normaliseOptions(words), OPTIONS), OPTIONS);
  const mode = /^(run|watch|dev|related|bench|list|typecheck|init|doctor)$/.test(args.positional[0] ?? "")
    ? args.positional.shift()
    : "";
  if (mode === "bench" || mode === "init" || mode === "doctor") return [];
  const start = locate(invocation.cwd, args.last("--root") ?? ".");
  if (start === undefined) return [unknownCollector(invocation.cwd)];
  const major = majorInUse(workspace, invocation.cwd, "vitest") ?? majorInUse(workspace, start, "vitest");
  const search = (major ?? Infinity) < 5 ? fileAbove : fileIn;
  const file = args.has("--config") ? locate(start, args.last("--config")) : search(workspace, start, CONFIGS);
  const data = file === undefined ? args.has("--config") && UNSURE : readConfig(file);
  const root = args.has("--root") ? start : rootOf(start, data);
  const main: Project = { layers: [{ data, file }], root, around: start };

  const filter = pathFilter(workspace, invocation, mode === "related" ? [] : filterWords(args), (word) => {
    const part = posix
      .normalize(word.replace(/:\d+$/, ""))
      .replace(/^(\.\.?(\/|$))+/, "")
      .toLowerCase();
    return (path) => path.toLowerCase().includes(part);
  });
  const line = { invocation, args, filter };
  const base = root ?? start;
  let listed = args.last("--workspace") ?? settingAt(data, "test", "projects") ?? settingAt(data, "test", "workspace");
  let listFile = typeof listed === "string" ? locate(base, listed) : undefined;
  if (listed === undefined && (major ?? 0) < 4)
    listFile = fileIn(workspace, file === undefined ? base : posix.dirname(file), WORKSPACES);
  if (listFile !== undefined) listed = readConfig(listFile);
  if (listed === undefined) return [collectorOf(context, main, line, true)];

  const rootSetup = textsOf(settingAt(data, "test", "globalSetup")).all.flatMap((path) => locate(base, path) ?? []);
  const container = {
    project: main,
    base: listFile === undefined ? base : posix.dirname(listFile),
    listFile: listFile ?? file,
    // Only versions before 4 read a workspace file.
    major: major ?? (listFile === undefined ? Infinity : 3),
    chain: [file],
  };
  return projectsOf(context, container, listed).map((project) => {
    const collector = projectCollector(context, project, line);
    const isRun = isSelected(context, project, args.all("--project"));
    return {
      ...collector,
      baseConfigs: [file ?? [], listFile ?? [], project.listedIn ?? [], collector.baseConfigs ?? []].flat(),
      globalSetup: [...rootSetup.map((path) => posix.join(ROOT, path)), ...(collector.globalSetup ?? [])],
      reach: isRun ? collector.reach : unselected(collector),
    };
  });
}

export const vitest: JavaScriptRunner = {
  name: "vitest",
  title: "Vitest",
  modules: /^(vitest|@effect\/vitest|@fast-check\/vitest)$/,
  configNames: /^vitest([.-][\w-]+)*\.config([.-][\w-]+)*\.[cm]?[jt]s$/,
  options: OPTIONS,
  starts: (program, args, { workspace, cwd }) =>
    program === "vitest" ||
    (program === "tsdx" && args[0] === "test" && (majorInUse(workspace, cwd, "tsdx") ?? 0) >= 2),
  collectors,
};
