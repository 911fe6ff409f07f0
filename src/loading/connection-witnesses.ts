/** Who is shown to load a module though they have no use for the database that it connects to. */
import { hasRole, hasSign, isStart, type FileLoader } from "../model/loaders.js";
import { stringAt } from "../project/config-files.js";
import { javascriptLayout } from "../project/javascript/layout.js";
import { isInside } from "../project/paths.js";
import { pythonLayout } from "../project/python/layout.js";
import { textMatches } from "../project/text-search.js";
import type { Workspace } from "../project/workspace.js";
import { javascriptTools } from "../libraries/javascript/tools.js";
import { filesLoading } from "./bystanders.js";
import { isDatabaseTest } from "./database-tests.js";
import { exportedNames } from "./javascript/imports.js";
import { pathMeansDatabase } from "./javascript/test-execution/intent.js";
import { testsSufferingFrom } from "./javascript/test-execution/unit-tests.js";
import { importersIn, loadersOf } from "./loaders.js";
import { applicationLoaders } from "./python/applications.js";
import { runsLoading } from "./python/test-runs/runs.js";

/** `npm init` gives an application a `main` too. */
function publishedNpmPackage(workspace: Workspace, file: string, loaders: FileLoader[]): string | undefined {
  const { manifest, name } = javascriptLayout(workspace).packageOf(file);
  const isLibrary = stringAt(manifest, "scripts", "start") === undefined && exportedNames(workspace, file).length > 0;
  const isEntry = hasSign(loaders, "export") || (hasSign(loaders, "main") && isLibrary);
  const isStarted = loaders.some((loader) => isStart(loader) && loader.evidence !== "assumed");
  return isEntry && !isStarted && manifest.private !== true ? name : undefined;
}

/** A monorepo's own packages often lack `private` too. */
function isReleased(workspace: Workspace, file: string): boolean {
  const { manifest } = javascriptLayout(workspace).packageOf(file);
  const scripts = ["prepublishOnly", "prepack", "release"].map((name) => stringAt(manifest, "scripts", name));
  return [manifest.files, manifest.publishConfig, ...scripts].some((sign) => sign !== undefined);
}

function shippedPythonPackage(workspace: Workspace, file: string, loaders: FileLoader[]): string | undefined {
  const { topPackages, files } = pythonLayout(workspace).projectOf(file);
  const shipped = loaders.some(isStart) ? undefined : topPackages.find(({ path }) => path === file);
  // An application may have a manifest too, but it has no consumers.
  const isServed = (each: string) =>
    shipped?.directories?.some((folder) => isInside(folder, each)) && applicationLoaders(workspace, each).length > 0;
  return shipped && !files.some(isServed) ? shipped.name : undefined;
}

/** A `conftest.py` that imports the connecting module itself gives the tests its database on purpose. */
function isTakenByTestSetup(workspace: Workspace, module: string): boolean {
  return importersIn(loadersOf(workspace, module)).some((each) => hasRole(loadersOf(workspace, each), "testSetup"));
}

function onlyCompiles(workspace: Workspace, file: string, command: string): boolean {
  const pattern = javascriptTools.find(({ buildCommand }) => buildCommand === command)?.onlyCompiles;
  const buildScript = () => stringAt(javascriptLayout(workspace).packageOf(file).manifest, "scripts", "build");
  return pattern?.test(buildScript() ?? "") ?? false;
}

/** A command that cannot be worked out is still there to run the files that declare tests. */
function isCollectedTest(workspace: Workspace, file: string, loaders: FileLoader[]): boolean {
  const tests = loaders.filter(({ role }) => role === "test");
  if (tests.length === 0 || hasSign(tests, "runner")) return tests.length > 0;
  return textMatches(workspace, file, /^\s*(async )?def test/m) && runsLoading(workspace, file).length > 0;
}

function witnessAt(workspace: Workspace, file: string, module: string, needsRelease: boolean): string | undefined {
  const loaders = loadersOf(workspace, file);
  const isPython = file.endsWith(".py");
  const command = loaders.find(({ alsoIn }) => alsoIn)?.alsoIn;
  if (command && !onlyCompiles(workspace, file, command))
    return `\`${command}\` loads it${file === module ? "" : ` through ${file}`}`;
  const published = (isPython ? shippedPythonPackage : publishedNpmPackage)(workspace, file, loaders);
  if (published !== undefined && (!needsRelease || isReleased(workspace, file)))
    return `whoever imports ${published} loads it`;
  const isUnitTest =
    isPython &&
    file !== module &&
    isCollectedTest(workspace, file, loaders) &&
    !pathMeansDatabase(file) &&
    !isDatabaseTest(workspace, file) &&
    !isTakenByTestSetup(workspace, module);
  return isUnitTest ? `the test ${file} loads it` : undefined;
}

/**
 * A clause: "`next build` loads it through app/page.tsx". With `needsRelease`, an npm package has consumers
 * only if its manifest prepares for a release.
 */
export function connectionWitness(workspace: Workspace, module: string, needsRelease = false): string | undefined {
  for (const file of filesLoading(workspace, module)) {
    const witness = witnessAt(workspace, file, module, needsRelease);
    if (witness !== undefined) return witness;
  }
  const [test, ...others] = module.endsWith(".py") ? [] : testsSufferingFrom(workspace, module);
  return test && `the test ${test}${others.length > 0 ? ", among others," : ""} loads it`;
}
