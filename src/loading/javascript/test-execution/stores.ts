/** Whether the tests bring their own Redis, Supabase or the like. That says nothing of the project's other databases. */
import { posix } from "node:path";
import { ciFiles } from "../../../project/ci-files.js";
import { stringAt } from "../../../project/config-files.js";
import { textMatches } from "../../../project/text-search.js";
import type { Store } from "../../../libraries/javascript/stores.js";
import { modulesLoadedBy } from "./awareness.js";
import { runsWithoutServer } from "./ci-services.js";
import { callsItselfUnit, isUnitRun, TEST_ENV_FILES } from "./intent.js";
import { isMockedByHabit } from "./isolation.js";
import type { TestModules } from "./test-modules.js";

const REPLACES_FETCH =
  /\bfetch["'\]]*\s*=[^=>]|["']fetch["']|\bfetch\s*[:,}]|[fF]etch-?[mM]ock|[mM]ock-?[fF]etch|\bMockAgent\b|["'](msw|nock|@pollyjs|@mswjs)[/"']/;

const TYPE_IMPORT = /^import type [^"']*["'].*?["']/gm;
const ANY_IMPORT = /^import [^"']*["'](?![^"']*(mock|memory|fake)).*?["']/gm;
const MAY_BRING_A_STORE =
  /services:|container:|docker|podman|uses:\s*\.\/|self-hosted|\b(make|just|task|nix) |\.sh\b|secrets\.\w*(REDIS|VALKEY|KV|ENV)|(redis|valkey)(?!_)/i;
const REMOTE_ADDRESS = /\brediss?:\/\/(?!([^\s@/]*@)?(localhost|127\.0\.0\.1)\b)/;

/** The command's variables, and the scripts that lead to it. */
function commandText({ layout, run: { command, scriptName, source } }: TestModules): string {
  const { manifest } = layout.packageOf(source);
  const scripts = scriptName === undefined ? [] : [scriptName, `pre${scriptName}`];
  return [...Object.keys(command?.env ?? {}), ...scripts.map((name) => stringAt(manifest, "scripts", name))].join("\n");
}

/** Test code without the mentions of a store's packages that say nothing of having the store. */
function withoutIdleMentions(text: string, { builtOn }: Store, onlyDials: boolean): string {
  const code = text.replace(onlyDials ? ANY_IMPORT : TYPE_IMPORT, "");
  const mocked = builtOn?.filter((name) => code.includes(`mock("${name}"`) || code.includes(`mock('${name}'`)) ?? [];
  return mocked.reduce((rest, name) => rest.replaceAll(name, ""), code);
}

/** If the file `onlyDials`, importing a client does not show that it wants a server. */
export function providesStore(project: TestModules, file: string, store: Store, onlyDials: boolean): boolean {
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
  const textOf = (each: string) => withoutIdleMentions(workspace.read(each) ?? "", store, onlyDials && each === file);
  const [ownTexts, shared] = [project.withHelpers(file).map(textOf), [command, ...[...own, ...configs].map(textOf)]];
  const isSaidIn = (texts: string[]) => signs.some((sign) => texts.some((text) => sign?.test(text)));
  const isLeftOutByCi = () => modules !== undefined && runsWithoutServer(project, MAY_BRING_A_STORE);
  const isStartedByCi = () => anyHolds(ciFiles(workspace), inCi) && !isLeftOutByCi();
  // An address for all tests is a placeholder if CI runs them without the store, or they are used to mocking it.
  const hasOnlyPlaceholder = (): boolean => {
    if (!variables || !modules || isStartedByCi() || run.globalSetup.length > 0) return false;
    if (isSaidIn([...ownTexts, ...shared.map((text) => text.replace(variables, ""))])) return false;
    return isMockedByHabit(project, modules) || (isLeftOutByCi() && !shared.some((text) => REMOTE_ADDRESS.test(text)));
  };
  return (
    (isSaidIn(shared) && !hasOnlyPlaceholder()) ||
    drivers.some(isMocked) ||
    anyHolds(modulesLoadedBy(project, file), standIns) ||
    (!isUnitRun(run) && !callsItselfUnit(workspace, file) && isStartedByCi())
  );
}
