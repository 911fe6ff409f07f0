import { posix } from "node:path";
import type { Step, Suggestion } from "../../../model/finding.js";
import { javascriptFacts } from "../../../project/javascript/facts.js";
import { linkerOf } from "../../../evaluator/javascript/linking.js";
import { isHoisted, refusalOf } from "../../../loading/javascript/test-execution/mocking-rules.js";
import { keyOf, type TestModules } from "../../../loading/javascript/test-execution/test-modules.js";

/** A relative path, with an extension only if the file's own imports have them. */
function specifierFor(project: TestModules, file: string, target: string): string | undefined {
  const relative = posix.relative(posix.dirname(file), target).replace(/^(?!\.\.\/)/, "./");
  const { specifiers } = javascriptFacts(project.workspace, file);
  const hasExtensions = specifiers.some(({ specifier }) => /^\..*\.[cm]?[jt]sx?$/.test(specifier));
  const short = hasExtensions
    ? relative.replace(/\.([cm]?)tsx?$/, ".$1js")
    : relative.replace(/(\/index)?\.[jt]sx?$/, "");
  return [short, relative].find((specifier) => keyOf(project.resolve(file, specifier)) === target);
}

/** An automock loads the real module, so one that connects as it loads needs a factory. */
function factoryFor({ workspace, layout }: TestModules, target: string, tool: string): string {
  const linker = linkerOf(workspace);
  const module = layout.moduleOf(target);
  const names = linker.exportedNames(module).filter((name) => linker.declarationOf(module, name)?.kind !== "type");
  return `() => (${names.length > 0 ? `{ ${names.map((name) => `${name}: ${tool}.fn()`).join(", ")} }` : "{}"})`;
}

/** Whether the runner would give a mock of the module to every file on the way. */
export function canMock(project: TestModules, trace: readonly Step[], module: string): boolean {
  const call = { method: "mock", isAtTop: true };
  const isRefused = (importer: string) =>
    javascriptFacts(project.workspace, importer).specifiers.some(({ specifier, how }) => {
      const target = project.resolve(importer, specifier);
      return keyOf(target) === module && refusalOf(project, call.method, { importer, how, target }) !== undefined;
    });
  return isHoisted(project, trace[0]?.file ?? module, call) && !trace.some(({ file }) => isRefused(file));
}

/** Adds `vi.mock(…)` or `jest.mock(…)` for a module. */
export function mockSuggestions(
  project: TestModules,
  file: string,
  target: string,
  needsFactory: boolean,
): Suggestion<"mockModule">[] {
  const { workspace, layout, run } = project;
  const { imports, body, specifiers, declarations } = javascriptFacts(workspace, file);
  const text = workspace.read(file) ?? "";
  // Jest cannot hoist a mock in a native ES module.
  const tool =
    run.runner === "vitest"
      ? "vi"
      : run.runner === "jest" && layout.packageOf(file).manifest.type !== "module"
        ? "jest"
        : undefined;
  const specifier = specifierFor(project, file, target);
  if (!tool || specifier === undefined || declarations.some(([name]) => name === tool)) return [];

  const quote = text[specifiers[0]?.start ?? -1] === "'" && !specifier.includes("'") ? "'" : '"';
  const args = [quote + specifier + quote, ...(needsFactory ? [factoryFor(project, target, tool)] : [])];
  const call = `${tool}.mock(${args.join(", ")});`;
  const lacksImport = tool === "vi" && !imports.some(({ bindings }) => bindings.some(({ local }) => local === tool));
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const lines = [...(lacksImport ? [`import { vi } from ${quote}vitest${quote};`] : []), call].join(newline);
  const afterImports = imports.at(-1)?.end;
  const start = afterImports ?? body.find(({ kind }) => kind === "require")?.start;
  if (start === undefined) return [];
  const at = afterImports ?? text.lastIndexOf("\n", start) + 1;
  const edit = { start: at, end: at, text: afterImports === undefined ? lines + newline : newline + lines };
  return [{ messageId: "mockModule", data: { call: `${tool}.mock(${args[0] ?? ""})` }, edits: [edit] }];
}
