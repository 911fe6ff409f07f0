/** `django.test.simple` and `django.utils.unittest`. */
import type { ImportedName, StatementOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import { allStatements, dottedName } from "../../../model/walk.js";
import { boundName, type ImportStatement } from "../../../syntax/python/edits.js";
import { importersOf } from "../../../project/python/importers.js";
import { DISCOVER_RUNNER } from "../../../runners/python/django.js";
import { absoluteNamesIn } from "../../../loading/python/sys-path/outside-imports.js";
import { unguardedImports } from "../../../loading/python/unguarded-imports.js";
import { editorFor } from "../../shared/python/import-edits.js";
import type { LegacyFinding, Subject } from "./problem.js";

const SIMPLE = "django.test.simple";
const OLD_CLASS = "DjangoTestSuiteRunner";
const BUNDLED = "django.utils.unittest";

function runnerEdits({ workspace, file }: Subject, statement: ImportStatement): Edit[] | undefined {
  if (statement.kind !== "importFrom" || statement.module !== SIMPLE) return undefined;
  const [imported, ...others] = statement.names;
  if (imported?.name !== OLD_CLASS || others.length > 0) return undefined;
  const editor = editorFor(workspace, file);
  const isTaken = editor.text.includes("DiscoverRunner");
  const isExported = importersOf(workspace, file).some((importer) => workspace.read(importer)?.includes(OLD_CLASS));
  const isRebound = new RegExp(`(class|def) +${OLD_CLASS}\\b|["']${OLD_CLASS}["']`).test(editor.text);
  const keepsName = imported.alias !== undefined || isTaken || isExported || isRebound;
  return [
    { ...spanOf(statement.moduleSpan), text: "django.test.runner" },
    { ...spanOf(imported), text: keepsName ? `DiscoverRunner as ${boundName(imported)}` : "DiscoverRunner" },
    ...(keepsName ? [] : editor.usesOf(OLD_CLASS).map((use) => ({ ...spanOf(use), text: "DiscoverRunner" }))),
  ];
}

/** `from django.utils import unittest`, perhaps among other names. */
function splitImport(
  subject: Subject,
  statement: StatementOf<"importFrom">,
  imported: ImportedName,
): Edit[] | undefined {
  const editor = editorFor(subject.workspace, subject.file);
  const line = `import ${editor.text.slice(imported.start, imported.end)}`;
  if (statement.names.length === 1) {
    const holdsComment = editor.text.slice(statement.start, statement.end).includes("#");
    return holdsComment ? undefined : [{ ...spanOf(statement), text: line }];
  }
  const edits = [editor.insertLineAbove(statement, line), editor.removeImport(statement, imported)];
  return edits.every((edit) => edit !== undefined) ? edits : undefined;
}

function unittestEdits(subject: Subject, statement: ImportStatement): Edit[] | undefined {
  if (statement.kind === "import") {
    const bundled = statement.modules.filter(({ name }) => name.startsWith(BUNDLED));
    if (bundled.some(({ alias }) => alias === undefined)) return undefined;
    return bundled.map(({ start }) => ({ start, end: start + BUNDLED.length, text: "unittest" }));
  }
  const { module, moduleSpan, names } = statement;
  if (module.startsWith(BUNDLED)) return [{ ...spanOf(moduleSpan), text: module.replace(BUNDLED, "unittest") }];
  const imported = names.find(({ name }) => name === "unittest");
  return imported && splitImport(subject, statement, imported);
}

function runnerSettings({ workspace, file }: Subject): LegacyFinding[] {
  const { body } = editorFor(workspace, file).facts;
  // Under a condition, it may be there for an older Django.
  const unconditional = [...body, ...body.flatMap((it) => (it.kind === "class" ? it.definition.body : []))];
  const setsRunner = allStatements(body).filter(
    (it) => it.kind === "assign" && it.targets.some((target) => dottedName(target) === "TEST_RUNNER"),
  );
  const last = setsRunner.at(-1);
  const value = last?.kind === "assign" && unconditional.includes(last) ? last.value : undefined;
  if (value?.kind !== "constant" || !String(value.value).startsWith(`${SIMPLE}.`)) return [];
  const written = workspace.read(file)?.slice(value.start, value.end) ?? "";
  const text = written.replace(String(value.value), DISCOVER_RUNNER);
  const fix = text === written ? undefined : [{ ...spanOf(value), text }];
  return [{ messageId: "simpleRunner", data: {}, span: spanOf(value), fix }];
}

export function findRemovedModules(subject: Subject): LegacyFinding[] {
  const { workspace, file, isAtLeast } = subject;
  if (!isAtLeast("1.8") || !/\b(simple|unittest)\b/.test(workspace.read(file) ?? "")) return [];
  const imports = unguardedImports(workspace, file).flatMap(
    ({ statement, toleratesMissingModule }): LegacyFinding[] => {
      const loads = (module: string): boolean =>
        !toleratesMissingModule && absoluteNamesIn(statement).some((name) => `${name}.`.startsWith(`${module}.`));
      const place = { data: {}, span: spanOf(statement) };
      if (loads(SIMPLE)) return [{ messageId: "simpleRunner", ...place, fix: runnerEdits(subject, statement) }];
      if (!loads(BUNDLED) || !isAtLeast("1.9")) return [];
      return [{ messageId: "bundledUnittest", ...place, fix: unittestEdits(subject, statement) }];
    },
  );
  return [...imports, ...runnerSettings(subject)];
}
