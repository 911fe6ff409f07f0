/** The ways in which one JavaScript or TypeScript file can leave a cycle of imports. */
import type { Edit, Finding } from "../../../../model/finding.js";
import type { ImportBinding, StaticImport } from "../../../../model/javascript/facts.js";
import { contains } from "../../../../model/location.js";
import { isWrittenInTypeScript, javascriptFacts } from "../../../../project/javascript/facts.js";
import { fileLoadedBy } from "../../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../../project/javascript/layout.js";
import type { Workspace } from "../../../../project/workspace.js";
import { linkerOf } from "../../../../evaluator/javascript/linking.js";
import { listNames, shownBy, withFixes, type CycleSuggestion, type Option } from "../../cycle-fixes.js";
import { escapeRegExp, replace } from "../../edits.js";
import { leadsBack, type LoadGraph } from "../../import-changes.js";
import { bypassBarrel } from "./barrels.js";
import { javascriptLoadGraph } from "./load-graph.js";
import { fileIndex } from "../../../../project/text-search.js";

const MOCK = /(?:[mM]ock\w*|\bmock\.module)\(\s*(?:import\(\s*)?["'`]([^"'`\n]+)/g;

/** A test that replaces a barrel would no longer reach code that goes past it. */
const mockers = fileIndex(
  "mockers",
  (workspace) => javascriptLayout(workspace).files,
  (workspace, file) =>
    [...(workspace.read(file) ?? "").matchAll(MOCK)].flatMap(
      ([, specifier = ""]) => fileLoadedBy(workspace, { file, specifier, how: "import" }) ?? [],
    ),
);

/** The imports that lead where the finding says. */
function cutFor(workspace: Workspace, file: string, finding: Finding): StaticImport[] {
  const [linker, layout] = [linkerOf(workspace), javascriptLayout(workspace)];
  const module = layout.moduleOf(file);
  const unitOf = ({ specifier }: StaticImport) => {
    const path = linker.targetOf(module, specifier)?.path;
    return path !== undefined && finding.messageId === "packageTangle" ? layout.packageOf(path).name : path;
  };
  const imports = linker.runtimeImports(module);
  const { places, read } = shownBy(finding, file, workspace.read(file) ?? "");
  const shown = imports.filter(
    (it) => places.some((place) => contains(it, place)) || (read && it.bindings.some(({ local }) => local === read)),
  );
  const units = finding.data.to === undefined ? shown.map(unitOf) : [finding.data.to];
  return imports.filter((it) => unitOf(it) !== undefined && units.includes(unitOf(it)));
}

function namesIn(cut: StaticImport[]): string {
  return listNames(cut.flatMap(({ bindings }) => bindings.map(({ local, imported }) => local ?? imported)));
}

function typeOnlyEdits(workspace: Workspace, file: string, statement: StaticImport): Edit[] | undefined {
  const text = workspace.read(file) ?? "";
  const linker = linkerOf(workspace);
  const { form, bindings, specifier, start, specifierSpan } = statement;
  const target = linker.targetOf(javascriptLayout(workspace).moduleOf(file), specifier);
  const isType = ({ typeOnly, usage, imported, local = "" }: ImportBinding): boolean => {
    if (typeOnly || usage === "none" || (target && linker.declarationOf(target, imported)?.kind === "type"))
      return true;
    // A container that injects by a parameter's type needs the class itself.
    return usage === "metadata" && !new RegExp(`\\bconstructor\\s*\\([^;]*?:\\s*${escapeRegExp(local)}\\b`).test(text);
  };
  // A type-only import has a default or named bindings, but not both.
  const isMixed = /^import\s+[\w$]+\s*,/.test(text.slice(start, specifierSpan.start));
  if ((form !== "import" && form !== "export") || isMixed || bindings.length === 0 || !bindings.every(isType))
    return undefined;
  const modifiers = bindings.flatMap((binding) => {
    const length = binding.typeOnly ? /^type\s+/.exec(text.slice(binding.start, binding.end))?.[0].length : undefined;
    return length ? replace({ start: binding.start, end: binding.start + length }, "") : [];
  });
  return [replace({ start, end: start + form.length }, `${form} type`), ...modifiers];
}

function importType(workspace: Workspace, file: string, cut: StaticImport[]): Option | undefined {
  const edits = cut.map((statement) => typeOnlyEdits(workspace, file, statement));
  if (!isWrittenInTypeScript(workspace, file) || !edits.every((it) => it !== undefined)) return undefined;
  const { emitDecoratorMetadata } = javascriptLayout(workspace).compilerOptionsOf(file);
  return {
    messageId: "importType",
    data: { names: namesIn(cut) },
    edits: edits.flat(),
    importChange: { file, changes: cut.map((statement) => ({ statement, loads: [] })) },
    // The metadata would name `Object` or `Function` in the class's place.
    keepsMeaning:
      !emitDecoratorMetadata || !cut.some(({ bindings }) => bindings.some(({ usage }) => usage === "metadata")),
  };
}

function importDirectly(workspace: Workspace, graph: LoadGraph, file: string, cut: StaticImport[]): Option | undefined {
  const bypasses = cut.flatMap((statement) => bypassBarrel(workspace, file, statement) ?? []);
  const importChange = { file, changes: bypasses };
  const loads = bypasses.flatMap((it) => it.loads);
  if (bypasses.length < cut.length || loads.length === 0 || leadsBack(graph, importChange)) return undefined;
  return {
    messageId: "importDirectly",
    data: { names: namesIn(cut), source: listNames(loads) },
    edits: bypasses.map(({ edit }) => edit),
    importChange,
    keepsMeaning: !bypasses.some(({ skipped }) =>
      skipped.some((path) => mockers.filesWith(workspace, path).length > 0),
    ),
  };
}

export function withJavaScriptFixes<MessageId extends string>(
  workspace: Workspace,
  file: string,
  finding: Finding<MessageId>,
): Finding<MessageId | CycleSuggestion> {
  const cut = cutFor(workspace, file, finding);
  // The facts of a Flow file lack its imports of types, which an edit would lose.
  if (cut.length === 0 || javascriptFacts(workspace, file).flow) return finding;
  const graph = workspace.get(javascriptLoadGraph);
  return withFixes(finding, graph, [importType(workspace, file, cut), importDirectly(workspace, graph, file, cut)]);
}
