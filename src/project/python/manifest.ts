/** What `pyproject.toml`, `setup.cfg` and `setup.py` say about the package in a folder. */
import { posix } from "node:path";
import type { Expression } from "../../model/facts.js";
import { allStatements, dottedName, expressionsIn } from "../../model/walk.js";
import { linesOf, listAt, readIni, readToml, stringAt, stringsAt, tableAt, valueAt } from "../config-files.js";
import { resolvePath } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import { staticStrings } from "./static-values.js";

export interface Manifest {
  /** The distribution's name, as written. */
  name: string | undefined;
  /** It says how to build the package. */
  builds: boolean;
  /** It says that there is nothing to build. */
  disowned: boolean;
  /** The folders that hold its top-level packages, where it names any. */
  sourceFolders: string[];
  /** The top-level packages and modules that it lists. */
  packages: string[];
  /** Dotted names of the modules behind its commands. */
  scriptModules: string[];
  requirements: string[];
  /** Version specifiers for Python. */
  python: string[];
  classifiers: string[];
}

type Part = Partial<Omit<Manifest, "builds" | "disowned">>;

function fromPyproject(toml: unknown): Part {
  const tool = (...keys: string[]) => valueAt(toml, "tool", ...keys);
  const wheel = [tool("hatch", "build"), tool("hatch", "build", "targets", "wheel")];
  const paths = [
    ...wheel.flatMap((table) => stringsAt(table, "packages")),
    ...listAt(tool("poetry", "packages")).map((entry) =>
      posix.join(stringAt(entry, "from") ?? ".", stringAt(entry, "include")?.split("/")[0] ?? "."),
    ),
  ];
  const scripts = [
    valueAt(toml, "project", "scripts"),
    valueAt(toml, "project", "gui-scripts"),
    tool("poetry", "scripts"),
  ];
  const groups = [
    valueAt(toml, "project", "optional-dependencies"),
    valueAt(toml, "dependency-groups"),
    tool("pdm", "dev-dependencies"),
  ];
  return {
    name: stringAt(toml, "project", "name") ?? stringAt(tool("poetry", "name")),
    sourceFolders: [
      ...paths.map((path) => posix.dirname(path)),
      ...wheel.flatMap((table) => stringsAt(table, "sources")),
      ...[
        tool("setuptools", "package-dir", ""),
        tool("setuptools", "packages", "find", "where"),
        tool("pdm", "build", "package-dir"),
        tool("uv", "build-backend", "module-root"),
        tool("maturin", "python-source"),
      ].flatMap((value) => stringsAt(value)),
    ],
    packages: [
      ...paths.map((path) => posix.basename(path)),
      ...[
        tool("setuptools", "packages"),
        tool("setuptools", "packages", "find", "include"),
        tool("setuptools", "py-modules"),
        tool("flit", "module", "name"),
        tool("uv", "build-backend", "module-name"),
      ].flatMap((value) => stringsAt(value)),
    ],
    scriptModules: scripts.flatMap((table) => stringsAt(Object.values(tableAt(table)))),
    requirements: [
      valueAt(toml, "project", "dependencies"),
      tool("uv", "dev-dependencies"),
      ...groups.flatMap((table) => Object.values(tableAt(table))),
      ...Object.values(tableAt(tool("hatch", "envs"))).map((env) => valueAt(env, "dependencies")),
    ].flatMap((list) => stringsAt(list)),
    python: [...stringsAt(toml, "project", "requires-python"), ...stringsAt(tool("poetry", "dependencies", "python"))],
    classifiers: stringsAt(toml, "project", "classifiers"),
  };
}

function fromSetupCfg(ini: unknown): Part {
  const lines = (section: string, key: string) => linesOf(stringAt(ini, section, key));
  return {
    name: stringAt(ini, "metadata", "name"),
    sourceFolders: [
      ...lines("options", "package_dir").flatMap((line) => /^=\s*(.*)/.exec(line)?.[1] ?? []),
      ...lines("options.packages.find", "where"),
    ],
    packages: [...lines("options", "packages"), ...lines("options", "py_modules")]
      .flatMap((line) => line.split(/\s*,\s*/))
      .filter((name) => !name.endsWith(":")),
    scriptModules: lines("options.entry_points", "console_scripts"),
    requirements: [
      ...lines("options", "install_requires"),
      ...lines("options", "tests_require"),
      ...stringsAt(Object.values(tableAt(ini, "options.extras_require"))).flatMap(linesOf),
    ],
    python: lines("options", "python_requires"),
    classifiers: lines("metadata", "classifiers"),
  };
}

export function isSetupScript(workspace: Workspace, file: string): boolean {
  return workspace.isFile(file) && /\b(setuptools|distutils|skbuild)\b/.test(workspace.read(file) ?? "");
}

function fromSetupScript(workspace: Workspace, file: string): Part {
  const calls = expressionsIn(allStatements(pythonFacts(workspace, file).body)).filter((each) => each.kind === "call");
  const argumentsOf = (name: RegExp) =>
    calls.flatMap(({ callee, args }) => (name.test(dottedName(callee) ?? "") ? args : []));
  const keywords = new Map(argumentsOf(/(^|\.)setup$/).map(({ name, value }) => [name, value]));
  const strings = (value: Expression | undefined) =>
    (value ? staticStrings(workspace, file, value) : []).filter((text) => text !== undefined);
  const entry = (keyword: string, key: string) => {
    const table = keywords.get(keyword);
    const entries = table?.kind === "mapping" ? table.entries : [];
    return strings(entries.find((each) => each.key?.kind === "constant" && each.key.value === key)?.value);
  };
  const given = (...names: string[]) => names.flatMap((name) => strings(keywords.get(name)));
  return {
    name: given("name")[0],
    sourceFolders: entry("package_dir", ""),
    packages: given("packages", "py_modules"),
    scriptModules: entry("entry_points", "console_scripts"),
    requirements: given("install_requires", "tests_require", "extras_require").flatMap(linesOf),
    python: given("python_requires"),
    classifiers: given("classifiers"),
  };
}

export function readManifest(workspace: Workspace, directory: string): Manifest {
  const toml = readToml(workspace, posix.join(directory, "pyproject.toml"));
  const script = posix.join(directory, "setup.py");
  const hasScript = isSetupScript(workspace, script);
  const parts = [
    fromPyproject(toml),
    fromSetupCfg(readIni(workspace, posix.join(directory, "setup.cfg"))),
    hasScript ? fromSetupScript(workspace, script) : {},
  ];
  const all = (key: Exclude<keyof Part, "name">) => parts.flatMap((part) => part[key] ?? []);
  return {
    name: parts.find(({ name }) => name !== undefined)?.name,
    builds: hasScript || valueAt(toml, "build-system") !== undefined,
    disowned: [valueAt(toml, "tool", "poetry", "package-mode"), valueAt(toml, "tool", "uv", "package")].includes(false),
    sourceFolders: all("sourceFolders")
      .flatMap((folder) => resolvePath(directory, folder) ?? [])
      .filter((folder) => workspace.isDirectory(folder)),
    packages: [...new Set(all("packages").flatMap((name) => /^[\p{L}\d_]+/u.exec(name)?.[0] ?? []))],
    scriptModules: all("scriptModules").flatMap((target) => /([\p{L}\d_.]+)\s*:/u.exec(target)?.[1] ?? []),
    requirements: all("requirements"),
    python: all("python"),
    classifiers: all("classifiers"),
  };
}
