/** Jest: what one project's config collects. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { absolute, locate } from "../../../project/commands/command.js";
import { fileIn } from "../../../project/file-search.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { isInside } from "../../../project/paths.js";
import { majorInUse } from "../../../project/javascript/versions.js";
import { entriesOf, holdsFor, isExact, itemsOf, regExpOf, settingAt, textAt, textsOf, UNSURE } from "../data.js";
import { compileGlob, startOf, type Matcher } from "../globs.js";
import {
  describeSetting,
  withExtensions,
  type Collector,
  type JavaScriptReach,
  type Miss,
  type Remap,
  type RunnerContext,
} from "../runner.js";
import { installedPreset } from "./presets.js";

export interface JestConfig {
  file?: string;
  directory: string;
  data: unknown;
  /** Where its settings come from, if not from `file`. */
  origin?: string;
  /** For a project that is written inside another config: that config's `rootDir`. */
  parentRoot?: string;
}

interface CommandLine {
  settings: Record<string, unknown>;
  source: string;
  filter: (path: string) => Miss | undefined;
}

const OUTPUT_FOLDER = /^\/?(dist|build|lib|out|coverage)$/;

function defaultsFor(major = Infinity): Record<string, string[] | undefined> {
  const extension = major < 30 ? "[jt]s?(x)" : "?([mc])[jt]s?(x)";
  return {
    testMatch: [`**/__tests__/**/*.${extension}`, `**/?(*.)+(spec|test).${extension}`],
    moduleFileExtensions: `js mjs cjs jsx ts tsx${major < 30 ? "" : " mts cts"}`.split(" "),
    roots: ["<rootDir>"],
    moduleDirectories: ["node_modules"],
  };
}

export function withRootDir(root: string, written: string, escape = (path: string) => path): string {
  return written.startsWith("<rootDir>")
    ? posix.join(escape(absolute(root)), written.slice("<rootDir>".length))
    : written;
}

function readPreset({ workspace, readConfig }: RunnerContext, root: string, preset: unknown) {
  if (preset === undefined) return {};
  if (typeof preset !== "string") return { data: UNSURE };
  const installed = installedPreset(preset);
  if (installed) return { data: installed };
  const written = withRootDir(root, preset);
  const linked = javascriptLayout(workspace).packages.find(({ name }) => name === written)?.directory;
  const path = linked ?? (/^[./]/.test(written) ? locate(root, written) : undefined);
  const file =
    path && (workspace.isFile(path) ? path : fileIn(workspace, path, withExtensions("jest-preset", "json js cjs mjs")));
  return { file, data: file ? readConfig(file) : UNSURE };
}

/** The last glob that has an opinion decides, and globs that only exclude start from everything. */
const globParts = new Map<string, Matcher[]>();

/** Vue CLI wrote two globs as one, which the Jest of its day took. */
function partsOf(glob: string): Matcher[] {
  return glob.split(/\|(?=\*\*\/)/).map((part) => compileGlob(part, { dot: true }));
}

function matchesGlobs(globs: string[], path: string): boolean {
  let kept = globs.length > 0 && globs.every((glob) => glob.startsWith("!"));
  for (const glob of globs) {
    const matches = remember(globParts, glob, () => partsOf(glob)).some((part) => part(path));
    if (matches !== glob.startsWith("!")) kept = matches;
  }
  return kept;
}

function esmExtensionsOf(written: ReturnType<typeof textsOf>, preset = ""): string[] | undefined {
  if (!isExact(written)) return undefined;
  return written.all.length === 0 && /-esm\b/.test(preset) ? [".jsx", ".ts", ".tsx", ".mts"] : written.all;
}

function remapFor(root: string, mappers: unknown[]): Remap {
  const tables = mappers.map(entriesOf);
  const rules = tables.flatMap(({ all, certain }) =>
    all.map((entry) => ({ pattern: regExpOf(entry[0]), target: certain.includes(entry) ? entry[1] : UNSURE })),
  );
  return (specifier) => {
    for (const { pattern, target } of rules) {
      const groups = pattern?.exec(specifier);
      if (!groups) continue;
      const [first] = itemsOf(target).certain;
      if (typeof first !== "string") return null;
      return withRootDir(
        root,
        first.replace(/\$(\d+)/g, (_, index: string) => groups[Number(index)] ?? ""),
      );
    }
    return tables.some(({ open }) => open) && !specifier.startsWith(".") ? null : undefined;
  };
}

function rootOf({ data, directory, parentRoot }: JestConfig, { settings }: CommandLine): string | undefined {
  const written = settings.rootDir ?? settingAt(data, "rootDir");
  if (written === undefined) return directory;
  return typeof written === "string" ? locate(directory, withRootDir(parentRoot ?? directory, written)) : undefined;
}

/** Undefined if not even its folder is known. */
export function jestProject(context: RunnerContext, config: JestConfig, line: CommandLine): Collector | undefined {
  const root = rootOf(config, line);
  if (root === undefined) return undefined;
  const presetName = line.settings.preset ?? settingAt(config.data, "preset");
  const preset = readPreset(context, root, presetName);
  const layers = [
    { data: line.settings, origin: line.source },
    { data: config.data, origin: config.origin ?? config.file ?? line.source },
    { data: preset.data, origin: preset.file ?? textAt(presetName) },
  ];
  const defaults = defaultsFor(majorInUse(context.workspace, root, "jest"));
  // Early versions took every file in the folders of this name.
  const testFolder = textAt(config.data, "testDirectoryName");
  if (testFolder !== undefined) defaults.testMatch = [...(defaults.testMatch ?? []), `**/${testFolder}/**`];
  const layerOf = (name: string) => layers.find(({ data }) => settingAt(data, name) !== undefined);
  const setting = (name: string) => settingAt(layerOf(name)?.data, name);
  const list = (name: string) => textsOf(setting(name), defaults[name]);
  const miss = (cause: Miss["cause"], name: string): Miss => ({
    cause,
    setting: describeSetting(`\`${name}\``, layerOf(name)?.origin, list(name).all),
  });
  /** A preset's items come first, and are kept. */
  const joined = (name: string) =>
    textsOf(
      [preset.data, name in line.settings ? line.settings : config.data].flatMap((data) => {
        const { all, open } = textsOf(settingAt(data, name));
        return open ? [...all, UNSURE] : all;
      }),
    );
  const paths = (written: string[]) => written.flatMap((path) => locate(root, withRootDir(root, path)) ?? []);

  // Jest refuses both at once, so one that is known rules out the other.
  const usesRegex = list("testRegex").all.length > 0 || (list("testRegex").open && setting("testMatch") === undefined);
  const patternName = usesRegex ? "testRegex" : "testMatch";
  const [patterns, roots, extensions] = [list(patternName), list("roots"), list("moduleFileExtensions")];
  const escapeGlob = (path: string) => path.replace(/[!()*?[\]{}]/g, "\\$&");
  const globOf = (glob: string) =>
    glob.replace(/^(!?)(.*)$/s, (_, not: string, rest: string) => not + withRootDir(root, rest, escapeGlob));
  const search = (source: string, path: string) =>
    regExpOf(source.replaceAll("<rootDir>", absolute(root)))?.exec(absolute(path));
  const matches = (written: string[], path: string) =>
    usesRegex ? written.some((source) => search(source, path)) : matchesGlobs(written.map(globOf), absolute(path));
  const ignores = [
    { name: "testPathIgnorePatterns", items: list("testPathIgnorePatterns") },
    { name: "modulePathIgnorePatterns", items: joined("modulePathIgnorePatterns") },
  ];
  const negated = usesRegex ? [] : patterns.all.filter((glob) => glob.startsWith("!"));

  const exclusionOf = (path: string): JavaScriptReach | undefined => {
    const hits = ignores.flatMap(({ name, items }) =>
      items.all.flatMap((source) => {
        const hit = search(source, path);
        // `dist` was meant for the folder, and also matches `distance.test.js`.
        const isAccident =
          hit && OUTPUT_FOLDER.test(source) && /[a-z]/.test(hit.input.charAt(hit.index + hit[0].length));
        return hit ? [isAccident ? miss("ignored", name) : ("excluded" as const)] : [];
      }),
    );
    return hits.includes("excluded") ? "excluded" : hits[0];
  };

  const reach = (path: string): JavaScriptReach => {
    const isInRoots =
      roots.open && isInside(root, path)
        ? undefined
        : holdsFor({ ...roots, open: false }, (all) => paths(all).some((folder) => isInside(folder, path)));
    const exclusion = isInside(root, path) || isInRoots !== false ? exclusionOf(path) : undefined;
    if (exclusion === "excluded") return exclusion;
    if (isInRoots === false) return miss("outside", !layerOf("roots") && layerOf("rootDir") ? "rootDir" : "roots");
    const isMatch = holdsFor(patterns, (all) => matches(all, path));
    if (isMatch === false)
      return negated.length > 0 && !matches(negated, path) ? "excluded" : miss("pattern", patternName);
    const isSeen = holdsFor(extensions, (all) => all.includes(posix.extname(path).slice(1)));
    if (isSeen === false) return miss("pattern", "moduleFileExtensions");
    const isCertain = isInRoots && isMatch && isSeen && !ignores.some(({ items }) => items.open);
    return exclusion ?? line.filter(path) ?? (isCertain ? "collected" : "possible");
  };

  const setups = [joined("setupFiles"), joined("setupFilesAfterEnv")];
  const globalSetup = list("globalSetup");
  const mappers = [config.data, preset.data].map((data) => settingAt(data, "moduleNameMapper"));
  const written = (texts: string[]) => texts.map((text) => withRootDir(root, text));
  const transforms = entriesOf(setting("transform"));
  const automock = setting("automock") ?? false;
  return {
    projectName: textAt(setting("displayName")) ?? textAt(setting("displayName"), "name"),
    configFile: config.file,
    baseConfigs: preset.file ? [preset.file] : [],
    rootDirectory: root,
    starts: [
      ...paths(roots.all),
      ...(usesRegex ? [] : patterns.all.flatMap((glob) => startOf(root, globOf(glob)) ?? [])),
    ],
    reach,
    mayCollect: (path) => matches(patterns.certain, path),
    setupFiles: written(setups.flatMap(({ all }) => all)),
    globalSetup: written(globalSetup.all),
    environment: textAt(setting("testEnvironment")),
    preset: textAt(presetName),
    automock: automock === true,
    esmExtensions: esmExtensionsOf(list("extensionsToTreatAsEsm"), textAt(presetName)),
    isUntransformed:
      presetName === undefined &&
      isExact(transforms) &&
      transforms.all.length === 0 &&
      setting("transform") !== undefined,
    roots: paths(roots.all),
    moduleDirectories: [
      // A bare name is looked for in every folder above the importer, of which the root is one.
      ...written(list("moduleDirectories").certain).flatMap((name) => locate(root, name) ?? []),
      ...paths(list("modulePaths").certain),
    ],
    remap: remapFor(root, mappers),
    isFullyKnown:
      [patterns, roots, globalSetup, ...setups, ...mappers.map(entriesOf), ...ignores.map(({ items }) => items)].every(
        isExact,
      ) && typeof automock === "boolean",
  };
}
