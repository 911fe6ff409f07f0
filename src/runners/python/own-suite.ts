/** What a program's own calls to unittest's loader put in a suite. */
import { dottedName } from "../../model/walk.js";
import { calleeName, type CallFacts } from "./program-words.js";

const LOADS_TESTS = /^(loadTestsFrom\w+|makeSuite|findTestCases)$/;
const HOLDS_TESTS = /^(TestSuite|(Text|XML|HTML|TAP)TestRunner)$/;
/** These find tests that the program does not import by name. */
const SEARCHES = /^(loadTestsFromNames?|discover|import_module|__import__|exec|eval|load_module|exec_module)$/;
const TAKES_MODULE = /^(loadTestsFromModule|findTestCases|main|TestProgram|globals|getmembers|__subclasses__)$/;

/** `named` is the classes that the code names. `modules` is whole modules: itself, or those that it imports. */
export type SuiteContents = "named" | "modules" | "anything";

/** Undefined if the calls put no suite together, or leave that to `discover`. */
export function suiteBuiltBy(calls: readonly CallFacts[]): SuiteContents | undefined {
  const some = (pattern: RegExp) =>
    calls.some((call) => pattern.test(calleeName(call) ?? "") && dottedName(call.callee) !== "main");
  if (!some(LOADS_TESTS) && (!some(HOLDS_TESTS) || some(/^discover$/))) return undefined;
  if (some(SEARCHES)) return "anything";
  return some(TAKES_MODULE) ? "modules" : "named";
}
