/** How each runner applies a module mock: when, and to which ways of loading a module. */
import { posix } from "node:path";
import { stringAt } from "../../../project/config-files.js";
import { isTypeScript } from "../../../project/javascript/extensions.js";
import { isLoadedAsCommonJs } from "./built-packages.js";
import type { MockCall } from "./mock-calls.js";
import type { Request, TestModules } from "./test-modules.js";

const ESM_METHODS = ["unstable_mockModule", "unstable_unmockModule"];
const REWRITES_REQUIRE = /plugin-commonjs|plugin-require|vite-require|cjs-?(to-?|2)esm/i;

/** Jest takes the file for an ES module, if Node lets it have any. */
function mayBeNativeEsm({ run, layout }: TestModules, file: string): boolean {
  const extension = posix.extname(file);
  if (extension === ".js") return layout.packageOf(file).manifest.type === "module";
  return extension === ".mjs" || (run.esmExtensions?.includes(extension) ?? true);
}

function isNativeEsm(project: TestModules, file: string): boolean {
  const { workspace, layout, run } = project;
  const { command, scriptName, source, rootDirectory, esmExtensions, isUntransformed } = run;
  if (!mayBeNativeEsm(project, file) || (esmExtensions === undefined && !/\.m?js$/.test(file))) return false;
  const starts = [
    command?.env.NODE_OPTIONS,
    ...(command?.argv ?? []),
    scriptName && stringAt(layout.packageOf(source).manifest, "scripts", scriptName),
    workspace.read(posix.join(rootDirectory, ".npmrc")),
  ];
  return isUntransformed === true || starts.some((text) => text?.includes("--experimental-vm-modules"));
}

/** Whether the runner moves a call above the file's imports. */
export function isHoisted(
  project: TestModules,
  file: string,
  { method, isAtTop }: Pick<MockCall, "method" | "isAtTop">,
): boolean {
  const { runner, isUntransformed } = project.run;
  if (!["mock", "unmock", "deepUnmock"].includes(method)) return false;
  // Vitest hoists a call from anywhere to the top of the file, and Jest only to the top of its block.
  return runner === "vitest" || (runner === "jest" && isAtTop && !isUntransformed && !isNativeEsm(project, file));
}

/** Why the runner never lets a mock that was made with this method answer a request, if it does not. */
export function refusalOf(
  project: TestModules,
  method: string,
  { importer, how, target }: Request,
): string | undefined {
  const { runner, configFile } = project.run;
  if (runner === "vitest") {
    if (how === "import" && isLoadedAsCommonJs(project, importer))
      return `${importer} is loaded from its package's CommonJS build, and Vitest does not mock require()`;
    const isNodes =
      how === "require" && !REWRITES_REQUIRE.test((configFile && project.workspace.read(configFile)) ?? "");
    // Node's `require` would not find the source of a TypeScript module at all.
    return isNodes && !("module" in target && isTypeScript(target.module.path))
      ? `Vitest does not mock what ${importer} loads with require()`
      : undefined;
  }
  if (runner !== "jest") return undefined;
  const file = "module" in target ? target.module.path : undefined;
  if (ESM_METHODS.includes(method)) {
    const isRequired = how === "require" || (how === "import" && !mayBeNativeEsm(project, importer));
    return isRequired && (file === undefined || !mayBeNativeEsm(project, file))
      ? `Jest runs ${importer} as CommonJS, which only jest.mock reaches`
      : undefined;
  }
  // An import of a CommonJS module goes through `require`.
  return how !== "require" && file !== undefined && isNativeEsm(project, importer) && isNativeEsm(project, file)
    ? "in Jest's ESM mode only jest.unstable_mockModule, before an import(), replaces an ES module"
    : undefined;
}
