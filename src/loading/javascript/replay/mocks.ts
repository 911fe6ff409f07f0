/** The modules that a test file or a set-up file mocks. */
import type { ExpressionOf } from "../../../model/facts.js";
import { dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import { stored, type Workspace } from "../../../project/workspace.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";

const MOCKS_A_MODULE = /\.(mock|doMock|setMock|unstable_mockModule)$|\bmock\.module$/;
const HOISTED_MOCK = /^(vi|jest)\.mock$/;
const MAY_LOAD = /\b(import|require|await)|MockFromModule/;
const UNDOES_A_MOCK = /\.(unmock|doUnmock|dontMock)\b/;
const LOADS_ORIGINAL = /\b(?:import|require)Actual\b[^"'`]*["'`]([^"'`]+)/g;

function mocksIn(workspace: Workspace, path: string): { call: ExpressionOf<"call">; target: string }[] {
  if (!/mock/i.test(workspace.read(path) ?? "")) return [];
  return expressionsIn(statementsInScope(javascriptFacts(workspace, path).body)).flatMap((call) => {
    if (call.kind !== "call" || !MOCKS_A_MODULE.test(dottedName(call.callee) ?? "")) return [];
    const written = call.args[0]?.value;
    // Vitest also takes `import("./x")`.
    const named = written?.kind === "call" ? written.args[0]?.value : written;
    const target = named?.kind === "constant" ? pathNamed(workspace, path, String(named.value)) : undefined;
    return target === undefined ? [] : { call, target };
  });
}

function pathNamed(workspace: Workspace, importer: string, specifier: string): string | undefined {
  return linkerOf(workspace).targetOf(javascriptLayout(workspace).moduleOf(importer), specifier)?.path;
}

export const pathsMockedIn = stored("paths mocked", (workspace, path): string[] =>
  mocksIn(workspace, path).map(({ target }) => target),
);

/** Those whose place a factory takes before any import runs, without loading anything itself. */
export const pathsStubbedIn = stored("paths stubbed", (workspace, path): string[] => {
  const text = workspace.read(path) ?? "";
  if (UNDOES_A_MOCK.test(text)) return [];
  const originals = [...text.matchAll(LOADS_ORIGINAL)].map(([, named = ""]) => pathNamed(workspace, path, named));
  return mocksIn(workspace, path).flatMap(({ call, target }) => {
    const factory = call.args[1]?.value;
    const isStub =
      HOISTED_MOCK.test(dottedName(call.callee) ?? "") &&
      factory?.kind === "lambda" &&
      factory.definition.parameters.length === 0 &&
      !MAY_LOAD.test(text.slice(factory.start, factory.end));
    return isStub && !originals.includes(target) ? target : [];
  });
});
