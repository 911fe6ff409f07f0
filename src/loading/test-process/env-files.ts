/** What an env file holds. A developer's own is not in the project, so its example stands for it. */
import { posix } from "node:path";
import { parseEnv } from "node:util";
import { constant, UNKNOWN, type Value } from "../../model/values.js";
import { folderOf } from "../../project/paths.js";
import { perWorkspace, type Workspace } from "../../project/workspace.js";
import { isThrowaway, namesAChoice, namesAnAddress, placeholderFor } from "./names.js";

/** One source of variables. It gives nothing for one that it does not set. */
export type Layer = (name: string) => Value | undefined;

const ENV_FILE = /(^|\/)(\.env[\w.-]*|[\w.-]+\.env|env\.(example|sample|template))$/;
const EXAMPLE = /example|sample|template|dist|defaults/;

/** Those that git ignores are left out, since findings depend on the project alone. */
export const envFiles = perWorkspace((workspace) => workspace.files().filter((file) => ENV_FILE.test(file)));

export const isForTests = (file: string): boolean => /test|e2e|\bci\b/i.test(file);

export function entriesOf(workspace: Workspace, file: string): Map<string, string> {
  return new Map(Object.entries(parseEnv(workspace.read(file) ?? "") as Record<string, string>));
}

export const ANY_ADDRESS_FOR_TESTS: Layer = (name) =>
  namesAnAddress(name) || namesAChoice(name) ? UNKNOWN : undefined;

/** An application's addresses stay behind placeholders, which also keeps their passwords out of messages. */
function applicationLayer(entries: ReadonlyMap<string, string>): Layer {
  return (name) => {
    const text = entries.get(name);
    if (text === undefined) return undefined;
    if (/test/i.test(name)) return text && !namesAnAddress(name) ? constant(text) : UNKNOWN;
    const isAddress = namesAnAddress(name) || text.includes("://");
    const isKept = isAddress
      ? text !== "" && isThrowaway(text.replace(/\/\/.*@/, ""))
      : namesAChoice(name) || /^(true|false|\d)$/i.test(text);
    return constant(isKept ? text : placeholderFor(name));
  };
}

function testLayer(workspace: Workspace, file: string): Layer {
  const entries = entriesOf(workspace, file);
  const others = envFiles(workspace).filter(
    (other) => folderOf(other) === folderOf(file) && !isForTests(other) && !EXAMPLE.test(other),
  );
  return (name) => {
    const text = entries.get(name);
    if (text === undefined) return undefined;
    if (!namesAnAddress(name)) return text.includes("$") ? UNKNOWN : constant(text);
    const isCopied = !isThrowaway(text) && others.some((other) => entriesOf(workspace, other).get(name) === text);
    return isCopied ? constant(placeholderFor(name)) : UNKNOWN;
  };
}

export function layerOf(workspace: Workspace, file: string): Layer {
  const files = envFiles(workspace);
  if (isForTests(file)) return files.includes(file) ? testLayer(workspace, file) : ANY_ADDRESS_FOR_TESTS;
  const examples = files.filter(
    (other) => folderOf(other) === folderOf(file) && EXAMPLE.test(posix.basename(other)) && !isForTests(other),
  );
  const known = files.includes(file) ? file : (examples.find((other) => other.startsWith(file)) ?? examples[0]);
  if (known !== undefined) return applicationLayer(entriesOf(workspace, known));
  return (name) => (namesAnAddress(name) && !/test/i.test(name) ? constant(placeholderFor(name)) : undefined);
}
