/** The modules that a file mocks. Runners hoist those calls above the imports, so they are read and not run. */
import { isBuiltin } from "node:module";
import type { Expression, ExpressionOf } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { contains } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { splitSpecifier } from "../../../project/javascript/specifiers.js";
import type { Target } from "../../../evaluator/javascript/run.js";
import { keyOf, type TestModules } from "./test-modules.js";

export type ModuleMock = { target: Target } & (
  | { kind: "automatic" | "actual" }
  /** It is in force for only part of the file. */
  | { kind: "unknown" }
  /** `given` is a factory, or Vitest's options. */
  | { kind: "given"; file: string; given: Expression }
);

/** By `keyOf` the target. */
export type ModuleMocks = Map<string, ModuleMock>;

const MOCKING = /\.\s*(mock|unmock|doMock|setMock|unstable_mockModule|module)\s*[(<]/;
const LATE_METHODS = ["doMock", "setMock", "unstable_mockModule", "module"];

type MockCall = ExpressionOf<"call"> & { method: string };

function mockCallsIn({ workspace }: TestModules, file: string): MockCall[] {
  if (!MOCKING.test(workspace.read(file) ?? "")) return [];
  const { body, imports } = javascriptFacts(workspace, file);
  const renamed = imports.flatMap(({ bindings }) => bindings.filter(({ imported }) => /^(vi|jest)$/.test(imported)));
  const owners = ["vi", "vitest", "jest", ...renamed.map(({ local }) => local)];
  // Jest's calls can be chained.
  const isOwner = (value: Expression): boolean =>
    value.kind === "call" && value.callee.kind === "attribute"
      ? isOwner(value.callee.object)
      : owners.includes(dottedName(value));
  return expressionsIn(allStatements(body))
    .flatMap((call) => {
      if (call.kind !== "call" || call.callee.kind !== "attribute") return [];
      const { object, name: method } = call.callee;
      const isMocking =
        method === "module"
          ? /(^|\.)mock$/.test(dottedName(object) ?? "")
          : MOCKING.test(`.${method}(`) && isOwner(object);
      return isMocking ? [{ ...call, method }] : [];
    })
    .sort((a, b) => a.end - b.end);
}

/** Also from `import("x")` and `require.resolve("x")`. */
function specifierIn(written: Expression | undefined): string | undefined {
  if (
    written?.kind === "call" &&
    [INTRINSIC.dynamicImport, "require.resolve"].includes(dottedName(written.callee) ?? "")
  )
    return specifierIn(written.args[0]?.value);
  return written?.kind === "constant" && typeof written.value === "string" ? written.value : undefined;
}

/** It looks like an alias that was not worked out, so it may stand for any module. */
function isUnresolvedAlias({ layout }: TestModules, file: string, target: Target): boolean {
  if ("module" in target || isBuiltin(target.external) || /\.(?![cm]?[jt]sx?$)\w+$/.test(target.external)) return false;
  const { name } = splitSpecifier(target.external);
  return /^([~#$]|@\/|src\/|unknown$)/.test(target.external) && !layout.packageOf(file).dependencies.has(name);
}

/** Whether a mock that is not hoisted comes in time for anything that the file loads. */
function loadsAfter(modules: TestModules, file: string, call: MockCall, target: Target): boolean {
  const { workspace } = modules;
  const { specifiers, body } = javascriptFacts(workspace, file);
  const text = workspace.read(file) ?? "";
  if (/resetModules|isolateModules|\b(import|require)\(\s*[^\s"']|\b(import|require)\([^)]*\?/.test(text)) return true;
  const isAtTop = (start: number): boolean =>
    body.some((statement) => statement.kind === "require" && contains(statement, { start, end: start }));
  const early = specifiers.filter(({ how, start }) => how === "import" || (start < call.start && isAtTop(start)));
  const cached = new Set(
    early.flatMap(({ specifier, typeOnly }) => (typeOnly ? [] : keyOf(modules.resolve(file, specifier)))),
  );
  cached.delete(keyOf(target));
  return specifiers.some(
    (loaded) => !early.includes(loaded) && !cached.has(keyOf(modules.resolve(file, loaded.specifier))),
  );
}

/** A factory that makes no mention of any real module. */
export function standsAlone({ workspace }: TestModules, mock: ModuleMock | undefined): boolean {
  if (mock?.kind !== "given") return mock?.kind === "unknown";
  const { file, given } = mock;
  if (given.kind !== "lambda" || given.definition.parameters.length > 0) return false;
  return !/\b(import|require)(Actual|Mock)?\s*[(<]|\.\.\.\w*actual/i.test(
    workspace.read(file)?.slice(given.start, given.end) ?? "",
  );
}

/**
 * Adds the mocks of a test file, or of a helper, which may run them at any time.
 * False if one names a module that cannot be worked out.
 */
export function addModuleMocks(modules: TestModules, file: string, isTestFile: boolean, mocks: ModuleMocks): boolean {
  const { body } = javascriptFacts(modules.workspace, file);
  for (const call of mockCallsIn(modules, file)) {
    const specifier = specifierIn(call.args[0]?.value);
    if (specifier === undefined) return false;
    const target = modules.resolve(file, specifier);
    if (isUnresolvedAlias(modules, file, target)) return false;

    const key = keyOf(target);
    const given = call.args[1]?.value;
    // Vitest hoists a call from anywhere to the top of the file, and Jest only to the top of its block.
    const isAtTop = body.some((statement) => statement.kind === "expression" && statement.start === call.start);
    if (LATE_METHODS.includes(call.method) || (!isAtTop && modules.run.runner !== "vitest")) {
      const counts = call.method !== "unmock" && (!isTestFile || loadsAfter(modules, file, call, target));
      if (counts) mocks.set(key, { kind: "unknown", target });
    } else if (mocks.get(key)?.kind !== "unknown" || call.method === "unmock") {
      const kind = call.method === "unmock" ? "actual" : "automatic";
      mocks.set(key, given ? { kind: "given", target, file, given } : { kind, target });
    }
  }
  return true;
}
