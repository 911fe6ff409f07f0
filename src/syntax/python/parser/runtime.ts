/**
 * Starts tree-sitter with no `await`, because `require()` refuses a module that has one at its top level. Its start-up
 * is a chain of promises, which a context with a microtask queue of its own runs to the end before it returns.
 */
import fs from "node:fs";
import { createRequire } from "node:module";
import vm from "node:vm";
import type * as TreeSitter from "web-tree-sitter";

/** The part of it that is used here. Node's types do not declare it. */
interface WebAssemblyApi {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => object;
}

const require = createRequire(import.meta.url);

function explained(failure: Error): Error {
  if (failure.name !== "RangeError") return failure;
  const advice = "Under ulimit -v, set NODE_OPTIONS=--disable-wasm-trap-handler.";
  return new Error(`hermetic's Python parser cannot reserve its memory. ${advice}`, { cause: failure });
}

/** `grammar` is a specifier of the compiled grammar. */
export function startParser(grammar: string): { language: TreeSitter.Language; parser: TreeSitter.Parser } {
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { microtaskMode: "afterEvaluate" });
  const { Module, Instance } = vm.runInContext("WebAssembly", context) as WebAssemblyApi;
  const compile = (specifier: string): object => new Module(fs.readFileSync(require.resolve(specifier)));

  const filename = require.resolve("web-tree-sitter");
  const loaded = { exports: {} as typeof TreeSitter };
  const scope = { module: loaded, exports: loaded.exports, console, TextDecoder };
  const options = { filename, parsingContext: context };
  Reflect.apply(
    vm.compileFunction(fs.readFileSync(filename, "utf8"), Object.keys(scope), options),
    undefined,
    Object.values(scope),
  );
  const { Language, Parser } = loaded.exports;

  let failure: unknown = new Error("The Python parser did not start.");
  const starting = Parser.init({
    instantiateWasm(imports: object, receive: (instance: object, module: object) => void) {
      const runtime = compile("web-tree-sitter/web-tree-sitter.wasm");
      receive(new Instance(runtime, imports), runtime);
    },
  });
  const settle = vm.runInContext("(promise, done) => promise.then(() => done(), (error) => done(error))", context) as (
    promise: Promise<void>,
    done: (error: unknown) => void,
  ) => void;
  settle(starting, (error) => (failure = error));
  vm.runInContext("", context);
  if (failure !== undefined) throw explained(failure as Error);

  const language = Language.loadSync(compile(grammar));
  return { language, parser: new Parser().setLanguage(language) };
}
