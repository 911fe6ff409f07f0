/**
 * Lets a module's load outlast edits that it cannot have seen. It is saved as resting on the outline of each file that
 * it ran, and on the bodies that it entered. Each leaves out the bodies of the longer functions inside it, as well as
 * positions, comments, type annotations and the imports that it does not mention.
 *
 * That holds for later processes only, since the values in this one have the old facts in them. And as with
 * `positionless`, a stored result that has offsets in it must also read their file.
 */
import { remember } from "../../model/cache.js";
import type { FunctionFacts } from "../../model/facts.js";
import { isCacheEnabled, hashOf } from "../../project/cache/folder.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { stored, type KeyedService, type Workspace } from "../../project/workspace.js";
import { ordinalOf } from "../../syntax/javascript/lower/bodies.js";
import { tableFrom, type ModuleTable } from "./module-table.js";

/** Node gives every module these, unless it imports something under the same name. */
const GIVEN_NAMES = ["module", "exports", "require", "__filename", "__dirname"];

type Part = Record<string, unknown>;

interface Digested {
  hash: string;
  /** The functions whose bodies were left out, by ordinal. */
  skipped: ReadonlyMap<string, FunctionFacts[]>;
}

/** A hash of facts without their positions, and of what the names in them are imported from. */
class Digest {
  readonly #skipped = new Map<string, FunctionFacts[]>();
  readonly names = new Set<string>();
  readonly #words: unknown[] = [];

  add(value: unknown): this {
    if (typeof value === "string") this.#words.push(`${value.length}"`, value);
    else if (typeof value !== "object" || value === null) this.#words.push(String(value));
    else {
      this.#words.push("(");
      if (Array.isArray(value)) for (const item of value) this.add(item);
      else this.#addFields(value as Part);
      this.#words.push(")");
    }
    return this;
  }

  finish({ imports }: ModuleTable): Digested {
    for (const name of this.names) {
      const found = imports.get(name);
      if (found) this.add([name, found.statement.specifier, found.statement.isDeferred, found.binding.imported]);
    }
    return { hash: hashOf(this.#words.join(" ")), skipped: this.#skipped };
  }

  #addFields(part: Part): void {
    const { kind } = part;
    const ordinal = kind === undefined ? ordinalOf(part) : undefined;
    if (ordinal !== undefined) remember(this.#skipped, ordinal, () => []).push(part as unknown as FunctionFacts);
    if (ordinal !== undefined) this.add(ordinal);
    else if (kind === "name") this.names.add(part.name as string);
    // Only their ends tell a decorator from a call with parentheses.
    else if (kind === "call") this.add((part.callee as Part).end === part.end);
    for (const key in part) {
      if (key === "start" || key === "end" || (key === "body" && ordinal !== undefined)) continue;
      this.#words.push(key);
      this.add(part[key]);
    }
  }
}

function survey(workspace: Workspace, file: string) {
  const facts = javascriptFacts(workspace, file);
  const { body, exports, declarations, syntaxError } = facts;
  const table = tableFrom(facts);
  const stars = table.stars.map(({ specifier }) => specifier);
  const digest = new Digest().add([body, exports, declarations, stars, syntaxError !== undefined]);
  for (const name of GIVEN_NAMES) digest.names.add(name);
  for (const entry of exports) if ("local" in entry) digest.names.add(entry.local);
  return { table, outline: digest.finish(table), bodies: new Map<string, Digested | undefined>() };
}

/** Undefined if the function is not among the facts of the one around it. */
function digestOfBody(surveyed: ReturnType<typeof survey>, ordinal: string): Digested | undefined {
  return remember(surveyed.bodies, ordinal, () => {
    const dot = ordinal.lastIndexOf(".");
    const around = dot < 0 ? surveyed.outline : digestOfBody(surveyed, ordinal.slice(0, dot));
    const bodies = around?.skipped.get(ordinal)?.map(({ body }) => body);
    return bodies && new Digest().add(bodies).finish(surveyed.table);
  });
}

const outlineOf = stored("outline", (workspace, file) => workspace.getFor(survey, file).outline.hash);

const bodyOf = stored("function body", (workspace, file, ordinal): string => {
  return digestOfBody(workspace.getFor(survey, file), ordinal)?.hash ?? hashOf(workspace.read(file) ?? "");
});

/** What `read` gives, for a caller that will only run the file's code, and so sees no more than its outline shows. */
export function byOutline<T>(workspace: Workspace, file: string, read: KeyedService<string, T>): T {
  if (!isCacheEnabled()) return read(workspace, file);
  outlineOf(workspace, file);
  return read(workspace.unrecorded(), file);
}

/** Whoever runs or reads a function that came from a shared load must call this. */
export function dependOnBody(workspace: Workspace, file: string, definition: FunctionFacts): void {
  const ordinal = ordinalOf(definition);
  if (ordinal !== undefined && isCacheEnabled()) bodyOf(workspace, file, ordinal);
}
