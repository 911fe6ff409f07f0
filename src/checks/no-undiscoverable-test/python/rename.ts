/** The edits that keep every reference to a Python module true when its file is renamed within its folder. */
import { posix } from "node:path";
import type { Expression, ExpressionOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { describeLocation } from "../../../project/positions.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { pythonLayout } from "../../../project/python/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pythonInterpreter } from "../../../evaluator/python/interpreter.js";
import { escapeRegExp, replace } from "../../shared/edits.js";
import { sourceOf } from "../../shared/python/cycles/barrels.js";
import { valueOf } from "../../shared/python/names.js";
import { filesMentioning } from "../../shared/python/references.js";
import type { Refusal } from "../file-change.js";

/** Calls whose first argument is the path of a module, or of something in one. */
const TAKES_A_PATH =
  /(^|\.)(patch(\.(dict|multiple))?|setattr|import_module|__import__|importorskip|import_string|run_module|loadTestsFromName)$/;

class Renaming {
  readonly #old: string;
  readonly #new: string;

  constructor(
    private readonly workspace: Workspace,
    private readonly file: string,
    target: string,
  ) {
    this.#old = posix.basename(file, ".py");
    this.#new = posix.basename(target, ".py");
  }

  /** A span stands for a mention that may or may not mean the module. */
  in(other: string): (Edit | Span)[] {
    const statements = allStatements(pythonFacts(this.workspace, other).body);
    const expressions = expressionsIn(statements);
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
    return [
      ...this.#inImports(other),
      ...expressions.flatMap((it) => {
        if (it.kind === "constant") return this.#inString(other, it, paths.has(it));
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
  #offsetIn(other: string, level: number, dotted: string): number | undefined {
    const { chain } = pythonLayout(this.workspace).resolve(other, level, dotted);
    const position = chain.findIndex(({ path }) => path === this.file) - Math.min(level, 1);
    const parts = dotted.split(".");
    return parts[position] === this.#old ? [...parts.slice(0, position), ""].join(".").length : undefined;
  }

  #inImports(other: string): (Edit | Span)[] {
    const text = this.workspace.read(other) ?? "";
    const inPath = (span: Span, level: number, dotted: string): (Edit | Span)[] => {
      const offset = this.#offsetIn(other, level, dotted);
      if (offset === undefined) return [];
      return [text.startsWith(".".repeat(level) + dotted, span.start) ? this.#at(span.start + level + offset) : span];
    };
    return allStatements(pythonFacts(this.workspace, other).body).flatMap((statement) => {
      if (statement.kind === "import") {
        return statement.modules.flatMap((imported) => {
          const edits = inPath(imported, 0, imported.name);
          const keepsName = edits.length > 0 && imported.name === this.#old && imported.alias === undefined;
          return keepsName ? [...edits, insertAt(imported.end, ` as ${this.#old}`)] : edits;
        });
      }
      if (statement.kind !== "importFrom") return [];
      const source = sourceOf(this.workspace, other, statement);
      const submodule = source && pythonLayout(this.workspace).submodule(source, this.#old);
      const names = statement.names.filter(({ name }) => name === this.#old && submodule?.path === this.file);
      return [
        ...inPath(statement.moduleSpan, statement.level, statement.module),
        ...names.map((it) =>
          it.alias === undefined ? replace(it, `${this.#new} as ${this.#old}`) : this.#at(it.start),
        ),
      ];
    });
  }

  /** Whether an expression is the package that holds the file. An import inside a function binds no global. */
  #isPackage(other: string, object: Expression): boolean {
    const layout = pythonLayout(this.workspace);
    const dotted = dottedName(object);
    if (dotted === undefined) return false;
    const value = valueOf(this.workspace, other, object);
    if (value?.kind === "module") return layout.submodule(value.module, this.#old)?.path === this.file;
    const [root] = dotted.split(".");
    const isImported = allStatements(pythonFacts(this.workspace, other).body).some(
      (it) =>
        it.kind === "import" &&
        it.modules.some(({ name, alias }) => alias === undefined && name.split(".")[0] === root),
    );
    return isImported && this.#offsetIn(other, 0, `${dotted}.${this.#old}`) === dotted.length + 1;
  }

  #inString(other: string, literal: ExpressionOf<"constant">, isPath: boolean): (Edit | Span)[] {
    const { value } = literal;
    if (typeof value !== "string" || !value.includes(this.#old)) return [];
    const stem = escapeRegExp(this.#old);
    const isInPackage = posix.dirname(other) === posix.dirname(this.file);
    const isListed = value === this.#old && isInPackage && other.endsWith("__init__.py");
    if (isListed || new RegExp(`(^|[/\\\\])${stem}\\.py(::|$)|^\\.+${stem}(\\.|$)`).test(value)) return [literal];

    const dotted = /^[\p{L}\d_.]+(?=$|:)/u.exec(value)?.[0] ?? "";
    const offset = dotted.startsWith(".") ? undefined : this.#offsetIn(other, 0, dotted.replace(/\.$/, ""));
    if (offset === undefined) return [];
    if (offset === 0 && !isPath) {
      // A top-level module's name alone is as likely to be a mere word.
      const member = value.split(/[.:]/)[1];
      const interpreter = pythonInterpreter(this.workspace);
      if (!member || !interpreter.global(interpreter.layout.moduleOf(this.file), member)) return [];
    }
    const start = (this.workspace.read(other) ?? "").slice(literal.start, literal.end).indexOf(dotted);
    return [start < 0 ? literal : this.#at(literal.start + start + offset)];
  }
}

export function renamePythonModule(workspace: Workspace, file: string, target: string): Map<string, Edit[]> | Refusal {
  const renaming = new Renaming(workspace, file, target);
  const edits = new Map<string, Edit[]>();
  for (const other of filesMentioning(workspace, posix.basename(file, ".py"))) {
    if (pythonFacts(workspace, other).syntaxError) return { refusal: `${other} may import it, and has a syntax error` };
    const mentions = renaming.in(other);
    const unclear = mentions.find((it) => !("text" in it));
    if (unclear)
      return { refusal: `${describeLocation(workspace, { file: other, span: unclear })} may refer to it by its name` };
    if (mentions.length > 0)
      edits.set(
        other,
        mentions.filter((it) => "text" in it),
      );
  }
  return edits;
}
