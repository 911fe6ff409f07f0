/** `django.test.simple` and `django.utils.unittest`. */
import type { ImportedName, StatementOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { spanOf } from "../../../model/location.js";
import { dottedName } from "../../../model/walk.js";
import { boundName, type ImportStatement } from "../../../syntax/python/edits.js";
import { statementsNear } from "../../../project/python/statements.js";
import { DISCOVER_RUNNER } from "../../../runners/python/django.js";
import { absoluteNamesIn } from "../../../loading/python/sys-path/outside-imports.js";
import { unguardedImports } from "../../../loading/python/unguarded-imports.js";
import { replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { hasDjango, type LegacyFinding } from "./problem.js";

const SIMPLE = "django.test.simple";
const OLD_CLASS = "DjangoTestSuiteRunner";
const BUNDLED = "django.utils.unittest";

function runnerEdits(file: PythonFile, statement: ImportStatement): Edit[] | undefined {
  if (statement.kind !== "importFrom" || statement.module !== SIMPLE) return undefined;
  const [imported, ...others] = statement.names;
  if (imported?.name !== OLD_CLASS || others.length > 0) return undefined;
  const isTaken = file.text.includes("DiscoverRunner");
  const isExported = file.importers.some(({ text }) => text.includes(OLD_CLASS));
  const isRebound = new RegExp(`(class|def) +${OLD_CLASS}\\b|["']${OLD_CLASS}["']`).test(file.text);
  const keepsName = imported.alias !== undefined || isTaken || isExported || isRebound;
  return [
    replace(statement.moduleSpan, "django.test.runner"),
    { ...spanOf(imported), text: keepsName ? `DiscoverRunner as ${boundName(imported)}` : "DiscoverRunner" },
    ...(keepsName ? [] : file.usesOf(OLD_CLASS).map((use) => replace(use, "DiscoverRunner"))),
  ];
}

/** `from django.utils import unittest`, perhaps among other names. */
function splitImport(
  file: PythonFile,
  statement: StatementOf<"importFrom">,
  imported: ImportedName,
): Edit[] | undefined {
  const line = `import ${file.textOf(imported)}`;
  if (statement.names.length === 1) {
    const holdsComment = file.textOf(statement).includes("#");
    return holdsComment ? undefined : [replace(statement, line)];
  }
  const edits = [file.insertLineAbove(statement, line), file.removeImport(statement, imported)];
  return edits.every((edit) => edit !== undefined) ? edits : undefined;
}

function unittestEdits(file: PythonFile, statement: ImportStatement): Edit[] | undefined {
  if (statement.kind === "import") {
    const bundled = statement.modules.filter(({ name }) => name.startsWith(BUNDLED));
    if (bundled.some(({ alias }) => alias === undefined)) return undefined;
    return bundled.map(({ start }) => ({ start, end: start + BUNDLED.length, text: "unittest" }));
  }
  const { module, moduleSpan, names } = statement;
  if (module.startsWith(BUNDLED)) return [replace(moduleSpan, module.replace(BUNDLED, "unittest"))];
  const imported = names.find(({ name }) => name === "unittest");
  return imported && splitImport(file, statement, imported);
}

function runnerSettings(file: PythonFile): LegacyFinding[] {
  const { body } = file;
  // Under a condition, it may be there for an older Django.
  const unconditional = [...body, ...body.flatMap((it) => (it.kind === "class" ? it.definition.body : []))];
  const setsRunner = statementsNear(file.workspace, file.path, "TEST_RUNNER").filter(
    (it) => it.kind === "assign" && it.targets.some((target) => dottedName(target) === "TEST_RUNNER"),
  );
  const last = setsRunner.at(-1);
  const value = last?.kind === "assign" && unconditional.includes(last) ? last.value : undefined;
  if (value?.kind !== "constant" || !String(value.value).startsWith(`${SIMPLE}.`)) return [];
  const written = file.textOf(value);
  const text = written.replace(String(value.value), DISCOVER_RUNNER);
  const fix = text === written ? undefined : [replace(value, text)];
  return [{ messageId: "simpleRunner", data: {}, span: spanOf(value), fix }];
}

export function findRemovedModules(file: PythonFile): LegacyFinding[] {
  if (!/\b(simple|unittest)\b/.test(file.text) || !hasDjango(file, "1.8")) return [];
  const imports = unguardedImports(file.workspace, file.path).flatMap(
    ({ statement, toleratesMissingModule }): LegacyFinding[] => {
      const loads = (module: string): boolean =>
        !toleratesMissingModule && absoluteNamesIn(statement).some((name) => `${name}.`.startsWith(`${module}.`));
      const place = { data: {}, span: spanOf(statement) };
      if (loads(SIMPLE)) return [{ messageId: "simpleRunner", ...place, fix: runnerEdits(file, statement) }];
      if (!loads(BUNDLED) || !hasDjango(file, "1.9")) return [];
      return [{ messageId: "bundledUnittest", ...place, fix: unittestEdits(file, statement) }];
    },
  );
  return [...imports, ...runnerSettings(file)];
}
