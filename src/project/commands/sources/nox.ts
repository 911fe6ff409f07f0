import { posix } from "node:path";
import type { Expression, ExpressionOf, Statement } from "../../../model/facts.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { pythonFacts } from "../../python/facts.js";
import { staticPaths, staticString, staticStrings } from "../../python/static-values.js";
import type { Workspace } from "../../workspace.js";
import { absolute, shellText, UNKNOWN, type Snippet } from "../command.js";
import { named, type CommandSource } from "./source.js";

function sessionSnippets(workspace: Workspace, file: string, body: Statement[]): Snippet[] {
  const cwd = posix.dirname(file);
  const statements = allStatements(body);
  const isPosargs = (value: Expression) => dottedName(value)?.endsWith(".posargs") ?? false;

  /** The words that a value stands for when nox is given no arguments. */
  function wordsOf(value: Expression, depth = 0): string[] {
    if (isPosargs(value)) return [];
    if (value.kind === "spread") return wordsOf(value.value, depth);
    if (value.kind === "sequence") return value.items.flatMap((item) => wordsOf(item, depth));
    if (value.kind === "logical" && isPosargs(value.left)) return wordsOf(value.right, depth);
    if (value.kind === "conditional" && isPosargs(value.test)) return wordsOf(value.alternate, depth);
    const assigned = statements.findLast(
      (each) =>
        each.kind === "assign" &&
        each.end <= value.start &&
        each.targets.some((target) => value.kind === "name" && dottedName(target) === value.name),
    );
    if (assigned?.kind === "assign" && assigned.value && depth < 8) return wordsOf(assigned.value, depth + 1);
    return staticStrings(workspace, file, value).map((word) => word ?? UNKNOWN);
  }

  function environmentOf({ args }: ExpressionOf<"call">): Record<string, string> {
    const given = args.find(({ name }) => name === "env")?.value;
    return Object.fromEntries(
      (given?.kind === "mapping" ? given.entries : []).flatMap(({ key, value }) => {
        const name = key && staticString(workspace, file, key);
        return name ? [[name, staticString(workspace, file, value) ?? UNKNOWN]] : [];
      }),
    );
  }

  const calls = expressionsIn(statements).filter((each) => each.kind === "call");
  const moves = calls.filter(({ callee }) => /^\w+\.(chdir|cd)$/.test(dottedName(callee) ?? ""));
  // `with session.chdir(…)` holds only inside its block.
  const endOf = (move: Expression) =>
    statements.find((each) => each.kind === "with" && each.items.some(({ context }) => context === move))?.end ??
    Infinity;
  return calls
    .filter(({ callee }) => /^(?!subprocess|asyncio)\w+\.run(_always)?$/.test(dottedName(callee) ?? ""))
    .map((call) => {
      const folder = moves.findLast((move) => move.start < call.start && call.start < endOf(move))?.args[0]?.value;
      const [path] = folder ? staticPaths(workspace, file, folder, cwd) : [cwd];
      const words = call.args
        .filter(({ name, spread }) => !name && spread !== "entries")
        .flatMap(({ value }) => wordsOf(value));
      return {
        text: shellText(words),
        cwd,
        chdir: path === undefined ? UNKNOWN : absolute(path),
        env: environmentOf(call),
      };
    });
}

export const nox: CommandSource = {
  matches: named(/^noxfile\.py$/),
  snippets: (workspace, file) =>
    pythonFacts(workspace, file).body.flatMap((statement) =>
      statement.kind === "function" ? sessionSnippets(workspace, file, statement.definition.body) : [],
    ),
};
