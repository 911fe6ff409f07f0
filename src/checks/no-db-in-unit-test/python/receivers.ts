/** The functions that a project connects to Django's signals. */
import type { Expression } from "../../../model/facts.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import { textMatches } from "../../../project/text-search.js";
import { pythonFilesMatching } from "../../../project/python/text-search.js";
import { perWorkspace, stored } from "../../../project/workspace.js";
import { argumentOf } from "../../../runners/python/program-words.js";
import { filesMentioning } from "../../shared/python/references.js";
import { within } from "../../shared/python/names.js";

export interface Receiver {
  /** The file that defines it, if it is a module-level function. Otherwise the one that connects it. */
  file: string;
  name: string;
  signals: string[];
  /** In lower case. Empty if it hears every sender. */
  sender: string;
}

function lastName(expression: Expression | undefined): string {
  const written = expression?.kind === "constant" ? String(expression.value) : expression && dottedName(expression);
  return written?.split(".").at(-1) ?? "";
}

function senderOf(expression: Expression | undefined): string {
  const name = lastName(expression);
  // A name in lower case is a variable, which may stand for any model.
  return name === "AUTH_USER_MODEL" ? "user" : /^[A-Z][a-z]/.test(name) ? name.toLowerCase() : "";
}

const receiversIn = stored("signal receivers", (workspace, file): Receiver[] => {
  const statements = allStatements(pythonFacts(workspace, file).body);
  const decorated = statements.flatMap((it) => (it.kind === "function" ? it.definition : []));
  const byDecorator = decorated.flatMap(({ name, decorators }) =>
    decorators.flatMap((call) => {
      if (call.kind !== "call" || lastName(call.callee) !== "receiver" || !call.args[0]) return [];
      const sender = senderOf(call.args.find((it) => it.name === "sender")?.value);
      return { file, name, signals: within(call.args[0].value).map(lastName), sender };
    }),
  );
  const byCall = expressionsIn(statements).flatMap((call) => {
    if (call.kind !== "call" || call.callee.kind !== "attribute" || call.callee.name !== "connect") return [];
    const name = lastName(argumentOf(call, 0, "receiver"));
    if (!/^\w+$/.test(name)) return [];
    const defines = (other: string) => textMatches(workspace, other, new RegExp(String.raw`^def ${name}\(`, "m"));
    const home = [file, ...filesMentioning(workspace, name)].find(defines) ?? file;
    return {
      file: home,
      name,
      signals: [lastName(call.callee.object)],
      sender: senderOf(argumentOf(call, 1, "sender")),
    };
  });
  return [...byDecorator, ...byCall];
});

export const signalReceivers = perWorkspace((workspace): Receiver[] =>
  pythonFilesMatching(workspace, /\breceiver\(|\.connect\(/).flatMap((file) => receiversIn(workspace, file)),
);
