/** The edits that keep every reference to a Python module true when its file is renamed within its folder. */
import { posix } from "node:path";
import type { Expression, ExpressionOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import { dottedName, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { escapeRegExp, replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { unclearMention, type Refusal } from "../file-change.js";

/** Calls whose first argument is the path of a module, or of something in one. */
const TAKES_A_PATH =
  /(^|\.)(patch(\.(dict|multiple))?|setattr|import_module|__import__|importorskip|import_string|run_module|loadTestsFromName)$/;

class Renaming {
  readonly #old: string;
  readonly #new: string;

  constructor(
    private readonly file: PythonFile,
    target: string,
  ) {
    this.#old = posix.basename(file.path, ".py");
    this.#new = posix.basename(target, ".py");
  }

  /** A span stands for a mention that may or may not mean the module. */
  in(other: PythonFile): (Edit | Span)[] {
    const { statements, expressions } = other;
    const paths = new Set<Expression | undefined>([
      ...expressions.map((it) =>
        it.kind === "call" && TAKES_A_PATH.test(dottedName(it.callee) ?? "") ? it.args[0]?.value : undefined,
      ),
      ...statements.flatMap((it) =>
        it.kind === "assign" && it.targets.some((target) => dottedName(target) === "pytest_plugins")
          ? expressionsIn([it])
          : [],
      ),
    ]);
    const isRunner = (word: Expression) => word.kind === "constant" && /^(-m|unittest|test)$/.test(String(word.value));
    const commandWords = new Set(
      expressions
        .map((it) => (it.kind === "sequence" ? it.items : it.kind === "call" ? it.args.map(({ value }) => value) : []))
        .filter((words) => words.some(isRunner))
        .flat(),
    );
    return [
      ...this.#inImports(other),
      ...expressions.flatMap((it) => {
        if (it.kind === "constant") return this.#inString(other, it, paths.has(it), commandWords.has(it));
        return it.kind === "attribute" && it.name === this.#old && this.#isPackage(other, it.object)
          ? this.#at(it.end - it.name.length)
          : [];
      }),
    ];
  }

  #at(start: number): Edit {
    return replace({ start, end: start + this.#old.length }, this.#new);
  }

  /** Where a dotted path that is written at `start` names the file. */
  #offsetIn(other: PythonFile, level: number, dotted: string): number | undefined {
    const { chain } = other.layout.resolve(other.path, level, dotted);
    const position = chain.findIndex(({ path }) => path === this.file.path) - Math.min(level, 1);
    const parts = dotted.split(".");
    return parts[position] === this.#old ? [...parts.slice(0, position), ""].join(".").length : undefined;
  }

  #inImports(other: PythonFile): (Edit | Span)[] {
    const inPath = (span: Span, level: number, dotted: string): (Edit | Span)[] => {
      const offset = this.#offsetIn(other, level, dotted);
      if (offset === undefined) return [];
      return [
        other.text.startsWith(".".repeat(level) + dotted, span.start) ? this.#at(span.start + level + offset) : span,
      ];
    };
    return other.statements.flatMap((statement) => {
      if (statement.kind === "import") {
        return statement.modules.flatMap((imported) => {
          const edits = inPath(imported, 0, imported.name);
          const keepsName = edits.length > 0 && imported.name === this.#old && imported.alias === undefined;
          return keepsName ? [...edits, insertAt(imported.end, ` as ${this.#old}`)] : edits;
        });
      }
      if (statement.kind !== "importFrom") return [];
      const source = other.sourceOf(statement);
      const submodule = source && other.layout.submodule(source, this.#old);
      const names = statement.names.filter(({ name }) => name === this.#old && submodule?.path === this.file.path);
      return [
        ...inPath(statement.moduleSpan, statement.level, statement.module),
        ...names.map((it) =>
          it.alias === undefined ? replace(it, `${this.#new} as ${this.#old}`) : this.#at(it.start),
        ),
      ];
    });
  }

  /** Whether an expression is the package that holds the file. An import inside a function binds no global. */
  #isPackage(other: PythonFile, object: Expression): boolean {
    const dotted = dottedName(object);
    if (dotted === undefined) return false;
    const value = other.lookUp(object);
    if (value?.kind === "module") return other.layout.submodule(value.module, this.#old)?.path === this.file.path;
    const [root] = dotted.split(".");
    const isImported = other.statements.some(
      (it) =>
        it.kind === "import" &&
        it.modules.some(({ name, alias }) => alias === undefined && name.split(".")[0] === root),
    );
    return isImported && this.#offsetIn(other, 0, `${dotted}.${this.#old}`) === dotted.length + 1;
  }

  #inString(
    other: PythonFile,
    literal: ExpressionOf<"constant">,
    isPath: boolean,
    isArgument: boolean,
  ): (Edit | Span)[] {
    const { value } = literal;
    if (typeof value !== "string" || !value.includes(this.#old)) return [];
    const stem = escapeRegExp(this.#old);
    const isInPackage = posix.dirname(other.path) === posix.dirname(this.file.path);
    const isListed = value === this.#old && isInPackage && other.path.endsWith("__init__.py");
    const asFile = String.raw`(^|[/\\\s=])${stem}\.py(::|\s|$)`;
    const asRelative = String.raw`^\.+${stem}(\.|$)`;
    const inCommand = String.raw`(-m|\bunittest|\btest) (.* )?([\w.]+\.)?${stem}([.\s]|$)`;
    if (isListed || new RegExp([asFile, asRelative, inCommand].join("|")).test(value)) return [literal];

    const dotted = /^[\p{L}\d_.]+(?=$|:)/u.exec(value)?.[0] ?? "";
    const offset = dotted.startsWith(".") ? undefined : this.#offsetIn(other, 0, dotted.replace(/\.$/, ""));
    if (offset === undefined) return [];
    if (offset === 0 && !isPath) {
      // A top-level module's name alone is as likely to be a mere word.
      const member = value.split(/[.:]/)[1];
      if (value === this.#old && isArgument) return [literal];
      if (!member || !this.file.global(member)) return [];
    }
    const start = other.textOf(literal).indexOf(dotted);
    return [start < 0 ? literal : this.#at(literal.start + start + offset)];
  }
}

export function renamePythonModule(file: PythonFile, target: string): Map<string, Edit[]> | Refusal {
  const renaming = new Renaming(file, target);
  const edits = new Map<string, Edit[]>();
  for (const other of file.filesMentioning(posix.basename(file.path, ".py"))) {
    if (other.facts.syntaxError) return { refusal: `${other.path} may import it, and has a syntax error` };
    const mentions = renaming.in(other);
    const unclear = mentions.find((it) => !("text" in it));
    if (unclear) return unclearMention(file.workspace, other.path, unclear);
    const found = mentions.filter((it) => "text" in it);
    if (found.length > 0) edits.set(other.path, found);
  }
  return edits;
}
