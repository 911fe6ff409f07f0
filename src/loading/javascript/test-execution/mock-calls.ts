/** The calls with which a file mocks modules. Runners hoist some above the imports, so they are read and not run. */
import { isBuiltin } from "node:module";
import type { Expression, ExpressionOf, Statement } from "../../../model/facts.js";
import { INTRINSIC } from "../../../model/javascript/facts.js";
import { contains } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { splitSpecifier } from "../../../project/javascript/specifiers.js";
import type { Target } from "../../../evaluator/javascript/run.js";
import type { TestModules } from "./test-modules.js";

export interface MockCall {
  method: string;
  /** It asks for the real module. */
  unmocks: boolean;
  target: Target;
  /** A factory, or options. */
  given?: Expression;
  start: number;
  /** It is a statement of the file's top level. */
  isAtTop: boolean;
  /** The start of the test in whose body it stands. */
  inTest?: number;
}

const UNMOCKS = ["unmock", "deepUnmock", "dontMock", "doUnmock", "unstable_unmockModule"];
const METHODS = ["mock", "doMock", "setMock", "unstable_mockModule", "module", ...UNMOCKS];
const MOCKING = new RegExp(String.raw`\.\s*(${METHODS.join("|")})\s*[(<]`);

type MethodCall = ExpressionOf<"call"> & { method: string };

function writtenCalls({ workspace }: TestModules, file: string): MethodCall[] {
  if (!MOCKING.test(workspace.read(file) ?? "")) return [];
  const { body, imports } = javascriptFacts(workspace, file);
  const renamed = imports.flatMap(({ bindings }) => bindings.filter(({ imported }) => /^(vi|jest)$/.test(imported)));
  const owners = ["vi", "vitest", "jest", ...renamed.map(({ local }) => local)];
  // Jest's calls can be chained.
  const isOwner = (value: Expression): boolean =>
    value.kind === "call" && value.callee.kind === "attribute"
      ? isOwner(value.callee.object)
      : owners.includes(dottedName(value)) || (value.kind === "attribute" && value.name === "jest");
  return expressionsIn(allStatements(body))
    .flatMap((call) => {
      if (call.kind !== "call" || call.callee.kind !== "attribute") return [];
      const { object, name: method } = call.callee;
      const isMocking =
        method === "module"
          ? /(^|\.)mock$/.test(dottedName(object) ?? "")
          : METHODS.includes(method) && isOwner(object);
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

function testsIn(body: Statement[]): Expression[] {
  const declares = (callee: Expression): boolean =>
    callee.kind === "call" ? declares(callee.callee) : /^(it|test)(\.(only|each|for))*$/.test(dottedName(callee) ?? "");
  return expressionsIn(allStatements(body)).filter((each) => each.kind === "call" && declares(each.callee));
}

/** In source order. Undefined if one names a module that cannot be worked out. */
export function mockCallsIn(project: TestModules, file: string): MockCall[] | undefined {
  const calls: MockCall[] = [];
  let tests: Expression[] | undefined;
  for (const { method, args, start } of writtenCalls(project, file)) {
    const specifier = specifierIn(args[0]?.value);
    const target = specifier === undefined ? undefined : project.resolve(file, specifier);
    const unmocks = UNMOCKS.includes(method);
    const { body } = javascriptFacts(project.workspace, file);
    const isAtTop = body.some((statement) => statement.kind === "expression" && statement.start === start);
    const inTest = isAtTop
      ? undefined
      : (tests ??= testsIn(body)).find((test) => contains(test, { start, end: start }))?.start;
    if (target && !isUnresolvedAlias(project, file, target))
      calls.push({ method, unmocks, target, given: args[1]?.value, start, isAtTop, inTest });
    // A hook that undoes a list of mocks leaves nothing new in force.
    else if (!unmocks || isAtTop) return undefined;
  }
  return calls;
}
