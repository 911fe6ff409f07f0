import type { Program } from "oxc-parser";
import { attempt } from "../../model/attempt.js";
import type { SyntaxProblem } from "../../model/facts.js";
import type { JavaScriptFacts } from "../../model/javascript/facts.js";
import { isComponent, splitComponent, type Component } from "./components.js";
import { withoutFlowTypes } from "./flow.js";
import { droppingBodies, keepBody, type Finish } from "./lower/bodies.js";
import { lowerComponent } from "./lower/components.js";
import { Lowering, MAX_NESTING } from "./lower/context.js";
import { lowerExpression } from "./lower/expressions.js";
import { lowerModule } from "./lower/modules.js";
import { lowerStatements } from "./lower/statements.js";
import { nativeTree, type Language, type SourceType } from "./native-parser.js";
import { mayNestDeeply } from "./nesting.js";
import { standardErrors } from "./standard.js";
import { firstSyntaxError, tolerantTree } from "./tolerant-parser.js";

/** The code in a file, as a parser gets it. */
interface Source {
  name: string;
  text: string;
  /** A JavaScript file, and no component or JSON. */
  isPlain: boolean;
  component?: Component;
}

/** The compiler reads much of Flow. It would keep an import of nothing but types, which Babel drops. */
const IMPORTS_TYPES = /^import\s*\{\s*type(of)?\s+[\w$]/m;
/** The native parser still takes this early form of import attributes. */
const IMPORT_ASSERTION = /["']\s*assert\s*\{/;

export function emptyFacts(syntaxError?: SyntaxProblem): JavaScriptFacts {
  const facts = { body: [], comments: [], specifiers: [], imports: [], exports: [], declarations: [], isModule: false };
  return { ...facts, syntaxError };
}

function sourceOf(name: string, text: string): Source {
  if (name.endsWith(".json")) return { name: "data.js", text: `module.exports=${text}`, isPlain: false };
  if (!isComponent(name)) return { name, text, isPlain: /\.[cm]?jsx?$/.test(name) };
  const component = splitComponent(name, text);
  return { name: `script.${component.language}`, text: component.script, isPlain: false, component };
}

function languageOf(name: string): Language {
  if (/\.[cm]?jsx?$/.test(name)) return "jsx";
  if (name.endsWith(".tsx")) return "tsx";
  return /\.d\.([^./]+\.)?[cm]?ts$/.test(name) ? "dts" : "ts";
}

function firstNativeTree(
  text: string,
  language: Language,
  [first, ...others]: readonly SourceType[],
): Program | undefined {
  return first && (nativeTree(text, language, first) ?? firstNativeTree(text, language, others));
}

function anyNativeTree(text: string, language: Language): Program | undefined {
  return mayNestDeeply(text) ? undefined : firstNativeTree(text, language, ["module", "commonjs"]);
}

function factsOf(cx: Lowering, { component }: Source): JavaScriptFacts {
  return component ? lowerComponent(cx, component) : lowerModule(cx);
}

function loweringOf(program: Program, text: string, finish = keepBody): Lowering {
  return new Lowering(program, text, { lowerExpression, lowerStatements }, finish);
}

/** For a text that the native parser takes. It is a function of its own so that its closure holds no tree. */
function reparsing(source: Source, sourceTypes: readonly SourceType[]): Finish {
  return droppingBodies((finish) => {
    const tree = firstNativeTree(source.text, languageOf(source.name), sourceTypes);
    if (!tree) throw new Error(`${source.name} was parsed once, and refused the second time`);
    factsOf(loweringOf(tree, source.text, finish), source);
  });
}

function lastUnindentedLine(text: string, before: number): number {
  return [...text.slice(0, before).matchAll(/^\w/gm)].at(-1)?.index ?? 0;
}

function readTolerantly(source: Source, text: string, syntaxError: SyntaxProblem | undefined): JavaScriptFacts {
  const upTo = (end: number): JavaScriptFacts => ({
    ...factsOf(loweringOf(tolerantTree(source.name, text.slice(0, end)), text), source),
    syntaxError,
  });
  try {
    return upTo(text.length);
  } catch (error) {
    if (error instanceof RangeError) throw error;
    // Half-typed code may defeat the conversion. The statements before it are still worth having.
    if (syntaxError) return attempt(() => upTo(lastUnindentedLine(text, syntaxError.start))) ?? emptyFacts(syntaxError);
    const message = `ESLint's parser failed on it: ${(error as Error).message.replace(/\n[^]*/, "")}`;
    return emptyFacts({ message, kind: "limit", start: 0, end: 0 });
  }
}

/** For a text that the native parser did not take as its extension says. The compiler decides whether it is broken. */
function readUnusual(source: Source): JavaScriptFacts {
  const { name, text, isPlain } = source;
  const syntaxError = firstSyntaxError(name, text, isPlain);
  const stripped = isPlain && (syntaxError || IMPORTS_TYPES.test(text)) ? withoutFlowTypes(text) : undefined;
  if (stripped !== undefined) {
    const flow = syntaxError ? "needed" : "optional";
    const tree = anyNativeTree(stripped, "jsx");
    if (tree) return { ...factsOf(loweringOf(tree, stripped), source), flow };
    if (!firstSyntaxError(name, stripped, isPlain)) return { ...readTolerantly(source, stripped, undefined), flow };
  }
  const withTypes = !syntaxError && languageOf(name) === "jsx" ? anyNativeTree(text, "tsx") : undefined;
  return withTypes ? factsOf(loweringOf(withTypes, text), source) : readTolerantly(source, text, syntaxError);
}

function read(source: Source): JavaScriptFacts {
  const { name, text, isPlain } = source;
  const types = name.endsWith(".cjs") ? (["commonjs", "module"] as const) : (["module", "commonjs"] as const);
  const isShallow = !mayNestDeeply(text);
  const standard = isPlain && isShallow ? nativeTree(text, "jsx", types[0], true) : undefined;
  const tree = standard ?? (isShallow ? firstNativeTree(text, languageOf(name), types) : undefined);
  const cx = tree && loweringOf(tree, text, reparsing(source, types));
  const facts = cx ? factsOf(cx, source) : readUnusual(source);
  const isStandard = standard && !cx?.mayBeUnstandard && !IMPORT_ASSERTION.test(text);
  if (isPlain && !isStandard) facts.standardErrors = standardErrors(name, text);
  return facts;
}

/** The file's name matters only for its extension. */
export function parseJavaScript(fileName: string, text: string): JavaScriptFacts {
  const source = sourceOf(fileName, text);
  const language = source.component?.language ?? "js";
  if (!/^[jt]sx?$/.test(language))
    return emptyFacts({ message: `Its script is written in ${language}`, start: 0, end: 0 });
  try {
    return { ...read(source), shebang: /^#!.*/.exec(text)?.[0] };
  } catch (error) {
    // A parser's own recursion gives out only far past our limit.
    if (!(error instanceof RangeError)) throw error;
    return emptyFacts({
      message: `The code is nested more than ${MAX_NESTING} levels deep`,
      kind: "limit",
      start: 0,
      end: 0,
    });
  }
}
