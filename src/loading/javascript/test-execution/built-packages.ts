/** A workspace's package that tests load as `tsc` built it, where the evaluator reads its source. */
import { posix } from "node:path";
import { remember } from "../../../model/cache.js";
import { readJson, stringAt } from "../../../project/config-files.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { likelySpecifiers } from "../../../project/javascript/importers.js";
import type { NpmPackage } from "../../../project/javascript/layout.js";
import type { TestModules } from "./test-modules.js";

const BUILDS_WITH_TSC = /^(?:(?:rm -rf|rimraf) \S+ && )?tsc(?: (?:-p|--project|-b|--build) (\S+\.json))?$/;
const OFFERS_ANOTHER_FORM = /(?<!\.d)\.[cm]?tsx?"|\.mjs"|\besm?\b/;
const MAY_LEAD_TO_SOURCE = /tsconfig-?paths|TsPaths|commonjs|mergeConfig|conditions/i;

function isTakenAsCommonJs(project: TestModules, { directory, manifest, name }: NpmPackage): boolean {
  const { workspace, layout, run } = project;
  const own = layout.packageOf(posix.join(run.rootDirectory, "package.json"));
  const build = BUILDS_WITH_TSC.exec(stringAt(manifest, "scripts", "build") ?? "");
  if (name === undefined || !build || own.directory === directory || !own.dependencies.has(name)) return false;
  const tsconfig = readJson(workspace, posix.join(directory, build[1] ?? "tsconfig.json"));
  const config = (run.configFile && workspace.read(run.configFile)) ?? "";
  const bySource = `/${posix.basename(directory)}/src`;
  return (
    stringAt(tsconfig, "compilerOptions", "module")?.toLowerCase() === "commonjs" &&
    (manifest.main ?? manifest.exports) !== undefined &&
    manifest.module === undefined &&
    !OFFERS_ANOTHER_FORM.test(JSON.stringify([manifest.main, manifest.exports])) &&
    !MAY_LEAD_TO_SOURCE.test(config) &&
    !config.includes(name) &&
    run.remap(name, run.source) === undefined &&
    !config.includes(bySource) &&
    ![...run.files].some((file) => likelySpecifiers(workspace, file).some((path) => path.includes(bySource)))
  );
}

const verdicts = new WeakMap<TestModules, Map<string, boolean>>();

export function isLoadedAsCommonJs(project: TestModules, file: string): boolean {
  if (!isTypeScript(file) || project.isTestCode(file)) return false;
  const known = verdicts.get(project) ?? new Map<string, boolean>();
  verdicts.set(project, known);
  const owner = project.layout.packageOf(file);
  return remember(known, owner.directory, () => isTakenAsCommonJs(project, owner));
}
