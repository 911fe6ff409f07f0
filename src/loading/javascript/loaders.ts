/** Whether a script's top level runs because something imports it, or because someone meant to run it. */
import { javascriptFacts } from "../../project/javascript/facts.js";
import { fileLoadedBy, javascriptImportersOf } from "../../project/javascript/importers.js";
import type { Workspace } from "../../project/workspace.js";
import { javascriptInterpreter } from "../../evaluator/javascript/interpreter.js";
import { entryEvidence } from "./entries.js";
import { javascriptRunsCollecting, javascriptTestRuns } from "./test-runs/runs.js";

/** A `testedProgram` is imported by its tests alone. */
export type ScriptRole = "module" | "test" | "program" | "testedProgram" | "setup";

const TEST_NAME = /[.-](test|spec)\.\w+$|(^|\/)__tests__\//;
/** Only the compiler reads these. */
const TYPE_TEST = /\.(test-d|spec-d|tst)\.\w+$|(^|\/)_*(type[_-]?tests?|test-d|dtslint)_*\//;
const SETUP_NAME = /(^|[/.])(global[.-]?)?(setup|teardown)([.-]?(tests?|env))?\.\w+$/i;
/** Next, Remix, React Router, SvelteKit, Nuxt and Astro import these, in a build too. */
const LOADED_BY_A_FRAMEWORK =
  /(^|\/)(pages|routes|server\/api)\/|(^|\/)app\/(.*\/)?(page|layout|route|root|sitemap)\.\w+$|(^|\/)(hooks\.server|entry\.server|middleware)\.\w+$/;
const PROGRAM_FOLDER = /(^|\/)(scripts?|bin|tools|seeds?|seeders|examples?|samples?|(__)?fixtures(__)?)\//;
const PROGRAM_NAME = /(^|\/)(seed([.-].*)?|migrate|main|server|worker|cli)\.\w+$/;

const findSetupFiles = (workspace: Workspace): Set<string> =>
  new Set(javascriptTestRuns(workspace).flatMap(({ setupFiles, globalSetup }) => [...setupFiles, ...globalSetup]));

function isTest(workspace: Workspace, file: string): boolean {
  return TEST_NAME.test(file) || javascriptRunsCollecting(workspace, file).length > 0;
}

export function isTypeTest(workspace: Workspace, file: string): boolean {
  return TYPE_TEST.test(file) && javascriptRunsCollecting(workspace, file).length === 0;
}

function isSetup(workspace: Workspace, file: string): boolean {
  if (workspace.get(findSetupFiles).has(file)) return true;
  // A config that cannot be read may name it.
  return SETUP_NAME.test(file) && /test|e2e|global/i.test(file) && javascriptImportersOf(workspace, file).length === 0;
}

/** The importers whose import the compiler keeps. */
function loadersOf(workspace: Workspace, file: string): string[] {
  const { layout, linker } = javascriptInterpreter(workspace);
  return javascriptImportersOf(workspace, file).filter((importer) => {
    const kept = new Set(linker.runtimeImports(layout.moduleOf(importer)).map(({ specifier }) => specifier));
    return javascriptFacts(workspace, importer).specifiers.some(
      ({ specifier, how, typeOnly }) =>
        (how === "import" ? kept.has(specifier) : !typeOnly) &&
        fileLoadedBy(workspace, { file: importer, specifier, how: how === "require" ? how : "import" }) === file,
    );
  });
}

function hasExports(workspace: Workspace, file: string): boolean {
  const interpreter = javascriptInterpreter(workspace);
  const module = interpreter.layout.moduleOf(file);
  const { exports, stars } = interpreter.linker.tableOf(module);
  if (stars.length > 0 || [...exports.values()].some(({ typeOnly }) => !typeOnly)) return true;
  return interpreter.load(module).timeline.some(({ kind }) => kind === "export" || kind === "replace");
}

function looksLikeAProgram(workspace: Workspace, file: string): boolean {
  const evidence = entryEvidence(workspace, file).map(({ kind }) => kind);
  if (evidence.some((kind) => kind !== "main" && kind !== "export")) return true;
  if (!hasExports(workspace, file)) return true;
  if (evidence.includes("export") || LOADED_BY_A_FRAMEWORK.test(file)) return false;
  const startsAServer = /^[\w .]*\.listen\(/m.test(workspace.read(file) ?? "");
  return evidence.includes("main") || startsAServer || PROGRAM_FOLDER.test(file) || PROGRAM_NAME.test(file);
}

export function roleOf(workspace: Workspace, file: string): ScriptRole {
  if (isSetup(workspace, file)) return "setup";
  const loaders = loadersOf(workspace, file);
  if (loaders.length === 0) {
    if (isTest(workspace, file)) return "test";
    return looksLikeAProgram(workspace, file) ? "program" : "module";
  }
  if (loaders.every((loader) => isSetup(workspace, loader))) return "setup";
  const isTested = loaders.every((loader) => isTest(workspace, loader));
  return isTested && looksLikeAProgram(workspace, file) ? "testedProgram" : "module";
}
