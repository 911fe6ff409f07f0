/** The imports of a file whose failure nothing expects. */
import type { Expression, Statement } from "../../model/facts.js";
import { allStatements, blocksOf, dottedName, expressionsIn } from "../../model/walk.js";
import { isImport, type ImportStatement } from "../../syntax/python/edits.js";
import { pythonFacts } from "../../project/python/facts.js";
import { statementsNear } from "../../project/python/statements.js";
import { pythonLayout, type PythonProject } from "../../project/python/layout.js";
import { isMainTest } from "../../project/python/programs.js";
import type { Workspace } from "../../project/workspace.js";
import { exceptionNames } from "../../evaluator/exceptions.js";
import { asReadBy } from "../../evaluator/python/handlers.js";

export interface UnguardedImport {
  statement: ImportStatement;
  inFunction: boolean;
  /** It is under `if __name__ == "__main__"`. */
  onlyAsMain: boolean;
  /** A handler takes `ModuleNotFoundError`, but no other `ImportError`. */
  toleratesMissingModule: boolean;
}

type Context = Omit<UnguardedImport, "statement">;

/** Older Pythons raise the last two for a relative import outside a package. */
const CATCHES_IMPORT_ERROR = /^(ImportError|Exception|BaseException|ValueError|SystemError)$|^(?!.*(Error|Exist)$)/;
const CATCHING_CONTEXT = /suppress|raises|ImportError|ModuleNotFoundError|sys\.modules|sys\.path/i;
const ASKS_ABOUT_ENVIRONMENT =
  /TYPE_CHECKING|MYPY|__package__|__name__|__spec__|version|PY\d|platform|os\.name|exists|is_?file|find_spec|frozen|environ|getenv|\b(has|have)_|available|installed/i;

function knownTruth(test: Expression): boolean | undefined {
  if (test.kind === "constant") return Boolean(test.value);
  if (test.kind !== "unary" || test.operator !== "not")
    return /(^|\.)TYPE_CHECKING$/.test(dottedName(test) ?? "") ? false : undefined;
  const truth = knownTruth(test.operand);
  return truth === undefined ? undefined : !truth;
}

function caughtBy(project: PythonProject, statement: Statement): string[] {
  const handlers = statement.kind === "try" ? statement.handlers : [];
  return handlers.flatMap((handler) => exceptionNames(asReadBy(project, handler).type));
}

/** The functions that the file itself calls where it waits for a failed import. */
function probesIn(project: PythonProject, statements: Statement[]): Set<string> {
  const guarded = statements.flatMap((statement) =>
    statement.kind === "try" && caughtBy(project, statement).some((name) => /^(Import|ModuleNotFound)Error$/.test(name))
      ? allStatements(statement.body)
      : [],
  );
  return new Set(
    expressionsIn(guarded).flatMap((it) => (it.kind === "call" && dottedName(it.callee)?.split(".").at(-1)) || []),
  );
}

export function unguardedImports(workspace: Workspace, file: string): UnguardedImport[] {
  const text = workspace.read(file) ?? "";
  const { body } = pythonFacts(workspace, file);
  const project = pythonLayout(workspace).projectOf(file);
  const mayProbe = /(Import|ModuleNotFound)Error/.test(text);
  const probes = probesIn(project, mayProbe ? statementsNear(workspace, file, "except") : []);
  const found: UnguardedImport[] = [];

  function innerBlocks(statement: Statement, context: Context): [Statement[][], Context] {
    switch (statement.kind) {
      case "function": {
        const { definition } = statement;
        const mayImport = text.slice(definition.start, definition.end).includes("import");
        return [mayImport && !probes.has(definition.name) ? [definition.body] : [], { ...context, inFunction: true }];
      }
      case "class":
        return [[statement.definition.body], context];
      case "if": {
        const { test, consequent, alternate } = statement;
        if (isMainTest(test)) return [[consequent], { ...context, onlyAsMain: true }];
        const truth = knownTruth(test);
        if (truth !== undefined) return [[truth ? consequent : alternate], context];
        // A module's own conditions choose between deployments, and a function's mostly between inputs.
        const isSwitch = !context.inFunction || ASKS_ABOUT_ENVIRONMENT.test(text.slice(test.start, test.end));
        return [isSwitch ? [] : [consequent, alternate], context];
      }
      case "try": {
        const caught = caughtBy(project, statement);
        if (caught.some((name) => CATCHES_IMPORT_ERROR.test(name))) return [[statement.final], context];
        if (!caught.includes("ModuleNotFoundError")) return [blocksOf(statement), context];
        return [[statement.body], { ...context, toleratesMissingModule: true }];
      }
      case "with": {
        const catches = statement.items.some(({ context: it }) => CATCHING_CONTEXT.test(text.slice(it.start, it.end)));
        return [catches ? [] : [statement.body], context];
      }
      default:
        return [blocksOf(statement), context];
    }
  }

  function visit(block: Statement[], context: Context): void {
    for (const statement of block) {
      if (isImport(statement)) found.push({ statement, ...context });
      const [blocks, inner] = innerBlocks(statement, context);
      for (const each of blocks) visit(each, inner);
    }
  }

  visit(body, { inFunction: false, onlyAsMain: false, toleratesMissingModule: false });
  return found;
}
