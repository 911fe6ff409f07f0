/** Finds the folders that are on a project's `sys.path`, whichever of its files is running. */
import { posix } from "node:path";
import { nearest } from "../../model/nearest.js";
import { ancestorsOf, resolvePath } from "../paths.js";
import { SettingsError } from "../settings.js";
import { stored, type Workspace } from "../workspace.js";
import type { ProjectFolder } from "./folders.js";
import type { PythonInvocation } from "./invocations.js";
import { pathEditsOf } from "./path-edits.js";
import type { PathEntry } from "./project.js";
import { wordsOf, type PytestConfig } from "./pytest-config.js";
import { isStandardModule } from "./stdlib.js";

/** Files that run at start-up, so that their changes to `sys.path` hold for the rest of the project. */
const START_UP_FILE = /(^|\/)(manage|[aw]sgi|conftest|run_?tests?\w*|__init__|\w*settings\w*(\/\w+)?)\.py$/;

export function configuredEntries(workspace: Workspace): PathEntry[] | undefined {
  return workspace.settings.pythonRoots?.map((written) => {
    const directory = resolvePath(".", written);
    if (directory === undefined || !workspace.isDirectory(directory)) {
      const match = nearest(directory ?? written, new Set(workspace.files().flatMap(ancestorsOf)));
      const problem = `has ${JSON.stringify(written)}, which is no folder of the workspace`;
      throw new SettingsError("pythonRoots", problem, { value: written, match });
    }
    return { directory, first: true, cause: "setting" };
  });
}

export function declaredEntries(
  workspace: Workspace,
  { directory, files, manifest }: ProjectFolder,
  pytest: PytestConfig[],
  invocations: PythonInvocation[],
): PathEntry[] {
  const entries = (base: string, paths: string[], rest: Omit<PathEntry, "directory">): PathEntry[] =>
    paths
      .flatMap((path) => resolvePath(base, path) ?? [])
      .filter((path) => workspace.isDirectory(path))
      .map((path) => ({ directory: path, ...rest }));
  const manage = posix.join(directory, "manage.py");
  const all = [
    ...files.filter((file) => START_UP_FILE.test(file)).flatMap((file) => pathEditsOf(workspace, file, directory)),
    ...entries(directory, workspace.isFile(manage) ? ["."] : [], { first: true, cause: "manage", source: manage }),
    ...pytest.flatMap((config) =>
      entries(posix.dirname(config.file), wordsOf(config.values.pythonpath), {
        first: true,
        cause: "pytest",
        source: config.file,
      }),
    ),
    ...invocations.flatMap(({ command: { cwd, env, source } }) =>
      entries(cwd, env.PYTHONPATH?.split(":").filter(Boolean) ?? [], { first: true, cause: "environment", source }),
    ),
    ...entries(directory, ["."], { first: true, cause: "folder" }),
    ...entries(".", manifest.sourceFolders, { first: false, cause: "packaging" }),
    ...entries(directory, ["src"], { first: false, cause: "inferred" }),
  ];
  return [...all.filter(({ first }) => first), ...all.filter(({ first }) => !first)];
}

/** The folder above the outermost package that holds a file, which is the file's own folder if there is none. */
export function folderAbovePackages(workspace: Workspace, file: string): string {
  let folder = posix.dirname(file);
  while (folder !== "." && workspace.entries(folder).has("__init__.py")) folder = posix.dirname(folder);
  return folder;
}

export const importedMembers = stored("imported members", (workspace, file): [top: string, member: string][] => {
  const imports = (workspace.read(file) ?? "").matchAll(/^\s*(?:from|import) (\w+)(?:\.| import )(\w+)/gm);
  return [...imports].map(([, top = "", member = ""]) => [top, member]);
});

/** A package that imports its own modules by its bare name shows that the folder above it is on the path. */
export function inferredEntries(workspace: Workspace, { files }: ProjectFolder, known: PathEntry[]): PathEntry[] {
  const roots = new Set(known.map(({ directory }) => directory));
  const inferred: PathEntry[] = [];
  for (const file of files) {
    const directory = folderAbovePackages(workspace, file);
    if (roots.has(directory) || directory === posix.dirname(file)) continue;
    const [name = ""] = posix.relative(`/${directory}`, `/${file}`).split("/");
    const isTaken = known.some((root) =>
      [name, `${name}.py`].some((each) => workspace.entries(root.directory).has(each)),
    );
    if (isTaken || isStandardModule(name, undefined)) continue;
    const members = workspace.entries(posix.join(directory, name));
    if (
      importedMembers(workspace, file).some(
        ([top, member]) => top === name && (members.has(member) || members.has(`${member}.py`)),
      )
    ) {
      roots.add(directory);
      inferred.push({ directory, first: false, cause: "inferred", source: file });
    }
  }
  return inferred;
}
