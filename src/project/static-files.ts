/** The scripts among a Django project's static files that its authors did not write. It looks only near the file. */
import { posix } from "node:path";
import { allStatements } from "../model/walk.js";
import { ancestorsOf, folderOf, isInside, pathFrom, pathIn } from "./paths.js";
import { pythonFacts } from "./python/facts.js";
import { staticPaths } from "./python/static-values.js";
import { perKey, type Workspace } from "./workspace.js";

export type StaticOrigin = "collected" | "vendored" | "built";

const STATIC_FOLDER = /^(static|assets)([_-]?(files|root|src))?$/;

const VENDORED_PATH =
  /(^|\/)(_?vendor(s|ed)?|third[_-]?party|bower_components|libs?\/[^/]+)\/|[-_.@]v?\d+\.\d+(\.\d+)?[./-]/i;
const LICENCE_FILE = /^(licen[cs]e|copying)\b/i;

const BUILT_PATH =
  /(^|\/)(dist|build|(webpack_)?bundles?|CACHE)\/|[./-](min|bundle|chunk)\.\w+$|[.-](?=[a-f]*\d)[\da-f]{8,}\.\w+$/;
const BUILT_TEXT = /^\/\/[#@] sourceMappingURL=|\b__webpack_require__\b/m;
const MINIFIED_LINE_LENGTH = 250;

function subfolders(workspace: Workspace, folder: string): string[] {
  return [...workspace.entries(folder)].flatMap(([name, type]) =>
    type === "directory" && !/^(\.|node_modules$)/.test(name) ? pathIn(folder, name) : [],
  );
}

function isPythonFolder(workspace: Workspace, folder: string): boolean {
  return ["__init__.py", "manage.py", "apps.py"].some((name) => workspace.entries(folder).has(name));
}

function settingsFilesOf(workspace: Workspace, site: string): string[] {
  const near = [site, ...subfolders(workspace, site)];
  const packages = near
    .slice(1)
    .flatMap((folder) => subfolders(workspace, folder).filter((it) => /settings$/.test(it)));
  return [...near, ...packages]
    .flatMap((folder) => [...workspace.entries(folder).keys()].map((name) => pathIn(folder, name)))
    .filter((file) => /(settings|conf).*\.py$/.test(pathFrom(site, file)) && workspace.read(file)?.includes("STATIC"));
}

interface Site {
  /** Where `collectstatic` and django-compressor write. */
  outputs: string[];
  sources: string[];
}

/** Every value that the settings beside a `manage.py` may give. */
const siteAt = perKey((workspace, site: string): Site => {
  const files = settingsFilesOf(workspace, site);
  const foldersIn = (setting: RegExp) =>
    files.flatMap((file) =>
      allStatements(pythonFacts(workspace, file).body).flatMap((statement) =>
        statement.kind === "assign" &&
        statement.value &&
        statement.targets.some((target) => target.kind === "name" && setting.test(target.name))
          ? staticPaths(workspace, file, statement.value, site)
          : [],
      ),
    );
  return { outputs: foldersIn(/^(STATIC|COMPRESS)_ROOT$/), sources: foldersIn(/^STATICFILES_DIRS$/) };
});

/** Static files often lie beside the folder that has `manage.py`. */
const sitesIn = perKey((workspace, folder: string): Site[] =>
  [folder, ...subfolders(workspace, folder)]
    .filter((each) => workspace.entries(each).has("manage.py"))
    .map((each) => siteAt(workspace, each)),
);

function hasAdminCopy(workspace: Workspace, folder: string): boolean {
  return (
    workspace.entries(folder).has("admin") &&
    !/(^|\/)contrib\/admin\/static$/.test(folder) &&
    ["admin/js/core.js", "admin/css/base.css"].every((name) => workspace.isFile(pathIn(folder, name)))
  );
}

function isCollected(workspace: Workspace, file: string, sites: Site[]): boolean {
  return ancestorsOf(file).some((folder) => {
    const isCopy = hasAdminCopy(workspace, folder);
    if (isCopy && isInside(pathIn(folder, "admin"), file)) return true;
    const isOutput =
      isCopy ||
      workspace.entries(folder).has("staticfiles.json") ||
      sites.some(({ outputs }) => outputs.includes(folder));
    // Some projects collect into the folder where they write their own.
    const holdsSources = () =>
      folder === "." ||
      isPythonFolder(workspace, folder) ||
      sites.some(({ sources }) => sources.some((source) => isInside(folder, source))) ||
      (posix.basename(folder) === "static" && workspace.entries(folderOf(folder)).has("__init__.py"));
    return isOutput && !holdsSources();
  });
}

/** The comment that a released library opens with. */
function hasBanner(text: string): boolean {
  const [opening = ""] = /^\s*(\/\*[^]*?\*\/|(\/\/.*\s*)+)/.exec(text.slice(0, 4000)) ?? [];
  return (
    /^\s*\/\*!/.test(opening) ||
    (/\bv\d+\.\d+|\b\d+\.\d+\.\d+/.test(opening) && /licen[cs]e|copyright|\(c\)|©/i.test(opening))
  );
}

export function staticOrigin(workspace: Workspace, file: string): StaticOrigin | undefined {
  if (!/\.[cm]?js$/.test(file)) return undefined;
  const folders = ancestorsOf(file);
  const sites = folders.flatMap((folder) => sitesIn(workspace, folder));
  if (isCollected(workspace, file, sites)) return "collected";

  const top = folders.findLast(
    (folder) =>
      sites.some(({ sources, outputs }) => folder !== "." && [...sources, ...outputs].includes(folder)) ||
      (STATIC_FOLDER.test(posix.basename(folder)) && (sites.length > 0 || isPythonFolder(workspace, folderOf(folder)))),
  );
  if (top === undefined) return undefined;
  const path = pathFrom(top, file);
  if (VENDORED_PATH.test(path)) return "vendored";
  if (BUILT_PATH.test(path) || workspace.isFile(`${file}.map`)) return "built";

  const isLicensed = (folder: string) => [...workspace.entries(folder).keys()].some((name) => LICENCE_FILE.test(name));
  const text = workspace.read(file) ?? "";
  if (folders.slice(0, folders.indexOf(top)).some(isLicensed) || hasBanner(text)) return "vendored";
  const isMinified = text.length / text.split("\n").length > MINIFIED_LINE_LENGTH;
  return isMinified || BUILT_TEXT.test(text) ? "built" : undefined;
}
