/** Imports names from the modules that define them, and not through one that re-exports them. */
import { posix } from "node:path";
import { append } from "../../../../model/graph.js";
import { WHOLE_MODULE, type ImportBinding, type StaticImport } from "../../../../model/javascript/facts.js";
import type { ProjectModule } from "../../../../model/modules.js";
import { stemOf } from "../../../../project/javascript/extensions.js";
import { isWrittenInTypeScript } from "../../../../project/javascript/facts.js";
import { javascriptLayout } from "../../../../project/javascript/layout.js";
import type { Workspace } from "../../../../project/workspace.js";
import { linkerOf } from "../../../../evaluator/javascript/linking.js";
import type { Rewrite } from "../../cycle-fixes.js";
import { replace } from "../../edits.js";
import { commented, commentsByBinding } from "./import-comments.js";

const MAX_HOPS = 8;

interface Origin {
  module: ProjectModule;
  name: string;
  /** How the last re-export spells it. */
  specifier: string;
}

interface Entry extends Origin {
  binding: ImportBinding;
}

interface Bypass extends Rewrite {
  /** The modules that the names no longer pass through. */
  skipped: string[];
}

function pathOf(workspace: Workspace, start: Origin): Origin[] | undefined {
  const linker = linkerOf(workspace);
  const path = [start];
  for (const { module, name } of path) {
    const step = name === WHOLE_MODULE ? undefined : linker.stepOf(module, name);
    if (name === WHOLE_MODULE || (step && "local" in step)) return path.length > 1 ? path : undefined;
    const next = step && linker.targetOf(module, step.specifier);
    if (!step || !next || path.length > MAX_HOPS) return undefined;
    path.push({ module: next, name: step.imported, specifier: step.specifier });
  }
  return undefined;
}

/** A relative path, with an extension if the re-export or the old import has one. */
function specifierFor(
  workspace: Workspace,
  file: string,
  old: string,
  { module, specifier }: Origin,
): string | undefined {
  const layout = javascriptLayout(workspace);
  // Another package's inner files are not ours to import.
  if (layout.packageOf(file) !== layout.packageOf(module.path) || module.path === file) return undefined;
  const extension = [specifier, old].map((it) => it.slice(stemOf(it).length)).find(Boolean) ?? "";
  const relative = stemOf(posix.relative(`/${posix.dirname(file)}`, `/${module.path}`)).replace(/^(?!\.\.\/)/, "./");
  const candidates = extension ? [relative + extension] : [relative.replace(/\/index$/, ""), relative];
  return candidates.find((it) => linkerOf(workspace).targetOf(layout.moduleOf(file), it)?.path === module.path);
}

export function bypassBarrel(workspace: Workspace, file: string, statement: StaticImport): Bypass | undefined {
  const layout = javascriptLayout(workspace);
  const text = workspace.read(file) ?? "";
  const { form, bindings, specifier, specifierSpan } = statement;
  const barrel = linkerOf(workspace).targetOf(layout.moduleOf(file), specifier);
  if (form !== "import" || !barrel || bindings.length === 0) return undefined;

  const groups = new Map<string, Entry[]>();
  const skipped: string[] = [];
  for (const binding of bindings) {
    const path = pathOf(workspace, { module: barrel, name: binding.imported, specifier });
    const origin = path?.pop();
    const written = origin && specifierFor(workspace, file, specifier, origin);
    if (!path || !origin || written === undefined) return undefined;
    skipped.push(...path.map(({ module }) => module.path));
    append(groups, written, { ...origin, binding });
  }

  const keepsUnused =
    !isWrittenInTypeScript(workspace, file) || layout.compilerOptionsOf(file).verbatimModuleSyntax === true;
  const all = [...groups.values()].flat();
  const loads = all.flatMap(({ module, binding }) =>
    !binding.typeOnly && (keepsUnused || binding.usage !== "none") ? module.path : [],
  );
  const quote = text.charAt(specifierSpan.start);
  const [only = "", ...others] = groups.keys();
  if (others.length === 0 && all.every(({ name, binding }) => name === binding.imported))
    return { statement, edit: replace(specifierSpan, quote + only + quote), loads, skipped };

  const newline = /\r?\n/.exec(text)?.[0] ?? "\n";
  const written = text.slice(statement.start, statement.end);
  const gap = /\{\S/.test(written) ? "" : " ";
  const indent = /\n([ \t]+)/.exec(written)?.[1] ?? "  ";
  const comments = commentsByBinding(text, statement);
  const commentsOf = ({ binding }: Entry) => comments.get(binding) ?? { before: [], after: [] };
  const isNamed = ({ name }: Origin) => name !== WHOLE_MODULE && name !== "default";

  const lines = [...groups].flatMap(([path, entries]) => {
    const importOf = (clause: string) =>
      `import ${clause} from ${quote}${path}${quote}${text.slice(specifierSpan.end, statement.end)}`;
    const whole = entries
      .filter((it) => !isNamed(it))
      .flatMap((entry) => {
        const { local = "", typeOnly } = entry.binding;
        const clause = (typeOnly ? "type " : "") + (entry.name === WHOLE_MODULE ? `* as ${local}` : local);
        // Above it, since code may follow the statement on its line.
        return [...commentsOf(entry).before, ...commentsOf(entry).after, importOf(clause)];
      });
    const named = entries.filter(isNamed);
    if (named.length === 0) return whole;
    const isTypes = entries.every(({ binding }) => binding.typeOnly);
    const spell = ({ name, binding: { local = name, typeOnly } }: Entry) =>
      (typeOnly && !isTypes ? "type " : "") + (name === local ? name : `${name} as ${local}`);
    const rows = named.flatMap((entry) => commented(`${spell(entry)},`, commentsOf(entry)));
    const isPlain = named.map(commentsOf).every(({ before, after }) => before.length + after.length === 0);
    const list = isPlain
      ? gap + named.map(spell).join(", ") + gap
      : rows.map((row) => newline + indent + row).join("") + newline;
    return [...whole, importOf(`${isTypes ? "type " : ""}{${list}}`)];
  });
  return { statement, edit: replace(statement, lines.join(newline)), loads, skipped };
}
