/** Whether the tests bring their own Redis, Supabase or the like. That says nothing of the project's other databases. */
import { posix } from "node:path";
import { stringAt } from "../../../project/config-files.js";
import { textMatches } from "../../../project/text-search.js";
import type { Store } from "../../../libraries/javascript/stores.js";
import { modulesLoadedBy } from "./awareness.js";
import { ciFiles } from "./ci-services.js";
import { callsItselfUnit, isUnitRun, TEST_ENV_FILES } from "./intent.js";
import { isMockedByHabit } from "./isolation.js";
import type { TestModules } from "./test-modules.js";

const REPLACES_FETCH =
  /\bfetch["'\]]*\s*=[^=>]|["']fetch["']|\bfetch\s*[:,}]|[fF]etch-?[mM]ock|[mM]ock-?[fF]etch|\bMockAgent\b|["'](msw|nock|@pollyjs|@mswjs)[/"']/;

/** The command's variables, and the scripts that lead to it. */
function commandText({ layout, run: { command, scriptName, source } }: TestModules): string {
  const { manifest } = layout.packageOf(source);
  const scripts = scriptName === undefined ? [] : [scriptName, `pre${scriptName}`];
  return [...Object.keys(command?.env ?? {}), ...scripts.map((name) => stringAt(manifest, "scripts", name))].join("\n");
}

export function providesStore(project: TestModules, file: string, store: Store): boolean {
  const { workspace, run } = project;
  const { inTests, standIns, inCi, drivers = [], usesFetch, variables, modules } = store;
  const anyHolds = (files: Iterable<string>, pattern: RegExp | undefined) =>
    pattern !== undefined && [...files].some((each) => textMatches(workspace, each, pattern));
  const own = [file, ...run.setupFiles, ...run.globalSetup].flatMap((each) => project.withHelpers(each));
  const configs = [
    ...TEST_ENV_FILES.map((name) => posix.join(run.rootDirectory, name)),
    // A manifest names every dependency.
    ...(run.configFile === undefined || run.configFile.endsWith("package.json") ? [] : [run.configFile]),
  ];
  const signs = [inTests, standIns, usesFetch ? REPLACES_FETCH : undefined];
  const command = [commandText(project), ...run.externalSetup].join("\n");
  const isMocked = (name: string) => project.isMockedUnasked({ external: name }) || project.remap(file, name);
  // Where no job starts the store and tests are used to mocking it, an address for all of them is a placeholder.
  const hasOnlyPlaceholder = (): boolean => {
    if (!variables || !modules || anyHolds(workspace.get(ciFiles), inCi) || run.globalSetup.length > 0) return false;
    const shared = [command, ...[...own, ...configs].map((each) => workspace.read(each) ?? "")].join("\n");
    return (
      !signs.some((sign) => anyHolds(project.withHelpers(file), sign) || sign?.test(shared.replace(variables, ""))) &&
      isMockedByHabit(project, modules)
    );
  };
  const isNamed = signs.some((sign) => sign?.test(command) === true || anyHolds([...own, ...configs], sign));
  return (
    (isNamed && !hasOnlyPlaceholder()) ||
    drivers.some(isMocked) ||
    anyHolds(modulesLoadedBy(project, file), standIns) ||
    (!isUnitRun(run) && !callsItselfUnit(workspace, file) && anyHolds(workspace.get(ciFiles), inCi))
  );
}
