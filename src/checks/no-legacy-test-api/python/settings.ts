/** `TEST_NAME` and its kin among a database's settings. */
import type { Expression, ExpressionOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { spanOf, type Span } from "../../../model/location.js";
import { dottedName, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { offer } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { hasDjango, type LegacyFinding } from "./problem.js";

type Mapping = ExpressionOf<"mapping">;

/** Each old key, with its key in the `TEST` dictionary. */
const MODERN_KEYS = new Map([
  ...["NAME", "CHARSET", "COLLATION", "DEPENDENCIES", "MIRROR", "USER", "TBLSPACE", "TBLSPACE_TMP"].map(
    (key) => [`TEST_${key}`, key] as const,
  ),
  ["TEST_CREATE", "CREATE_DB"],
  ["TEST_USER_CREATE", "CREATE_USER"],
  ["TEST_PASSWD", "PASSWORD"],
]);

function textOf(expression: Expression | undefined): string {
  return expression?.kind === "constant" ? String(expression.value) : "";
}

function valueAt({ entries }: Mapping, name: string): Expression | undefined {
  return entries.find(({ key }) => textOf(key) === name)?.value;
}

function isInDatabases(target: Expression): boolean {
  return target.kind === "index" ? isInDatabases(target.object) : /(^|\.)DATABASES$/.test(dottedName(target) ?? "");
}

function finding(key: Expression, edits: Edit[] | undefined, isSafe: boolean): LegacyFinding {
  const name = textOf(key);
  const fixes = edits && offer({ messageId: "modernise", edits }, isSafe);
  return {
    messageId: "ignoredSetting",
    data: { name, modern: MODERN_KEYS.get(name) ?? "" },
    span: spanOf(key),
    ...fixes,
  };
}

/** An entry with its comma, and with its line if it has that to itself. */
function removal(file: PythonFile, entry: Span): Edit {
  const end = entry.end + (/^ *,? */.exec(file.text.slice(entry.end, file.lineEnd(entry.end)))?.[0].length ?? 0);
  const hasOwnLine = file.indentBefore(entry.start) !== undefined && end === file.lineEnd(end);
  return hasOwnLine ? file.removeLines(entry) : { start: entry.start, end, text: "" };
}

function inMapping(file: PythonFile, database: Mapping): LegacyFinding[] {
  const modern = valueAt(database, "TEST");
  if (modern && modern.kind !== "mapping") return [];
  const old = database.entries.flatMap(({ key, value }) => {
    const name = MODERN_KEYS.get(textOf(key));
    if (!key || name === undefined || (modern && valueAt(modern, name))) return [];
    return { key, value, name, start: key.start, end: value.end };
  });
  const [first, ...rest] = old;
  if (!first) return [];

  const quote = file.textOf(first.key).slice(-1);
  const entries = old.map(({ name, value }) => `${quote}${name}${quote}: ${file.textOf(value)}`).join(", ");
  const edits = modern
    ? [
        insertAt(modern.start + 1, modern.entries.length > 0 ? `${entries}, ` : entries),
        ...old.map((it) => removal(file, it)),
      ]
    : [{ ...spanOf(first), text: `${quote}TEST${quote}: {${entries}}` }, ...rest.map((it) => removal(file, it))];
  // Anything else, such as a parenthesis or a comment, would be lost. A spread may hold a `TEST` of its own.
  const isPlain =
    old.every(({ key, value }) => /^\s*:\s*$/.test(file.textOf({ start: key.end, end: value.start }))) &&
    database.entries.every(({ key }) => key);
  // Django destroys the database that `TEST["NAME"]` names, so it must be seen to differ from the real one.
  const [testName, realName] = [valueAt(database, "TEST_NAME"), valueAt(database, "NAME")];
  const differs = testName?.kind === "constant" && realName?.kind === "constant" && testName.value !== realName.value;
  const isSafe = !testName || differs || textOf(testName) === ":memory:";
  const isSame = testName && realName && file.textOf(testName) === file.textOf(realName) && !isSafe;
  return old.map(({ key }) => finding(key, isPlain && !isSame ? edits : undefined, isSafe));
}

/** `DATABASES["default"]["TEST_NAME"] = …` */
function inAssignment(file: PythonFile, target: Expression): LegacyFinding[] {
  if (target.kind !== "index" || !isInDatabases(target)) return [];
  const name = MODERN_KEYS.get(textOf(target.index));
  if (name === undefined || /["']TEST["']/.test(file.text)) return [];
  const edit = { start: target.object.end, end: target.end, text: `.setdefault("TEST", {})["${name}"]` };
  return [finding(target.index, [edit], name !== "NAME")];
}

export function findIgnoredSettings(file: PythonFile): LegacyFinding[] {
  const { text } = file;
  if (!hasDjango(file, "1.9") || !text.includes("DATABASES") || !text.includes("TEST_")) return [];
  const statements = file.statements;
  const assignments = statements.flatMap((it) => (it.kind === "assign" ? it : []));
  const inSetting = expressionsIn([
    ...assignments.filter(({ targets }) => targets.some(isInDatabases)),
    ...statements.filter((it) => it.kind === "expression" && /^DATABASES\[/.test(text.slice(it.start, it.end))),
  ]);
  const databases = expressionsIn(statements).filter(
    (it): it is Mapping => it.kind === "mapping" && (valueAt(it, "ENGINE") !== undefined || inSetting.includes(it)),
  );
  // The project's own runner or router may read the key.
  const isRead = (name: string): boolean => new RegExp(String.raw`(\.get\(|\[)["']${name}["'](?!\] *=[^=])`).test(text);
  return [
    ...databases.flatMap((database) => inMapping(file, database)),
    ...assignments.flatMap(({ targets }) => targets.flatMap((target) => inAssignment(file, target))),
  ].filter(({ data }) => !isRead(data.name ?? ""));
}
