/**
 * Works out the paths and tables in a config from its text. The evaluator cannot, since it needs imports to be resolved
 * already. What is not known is `undefined`, and absolute paths start with `ROOT`.
 */
import { posix } from "node:path";
import { attempt } from "../../model/attempt.js";
import { remember } from "../../model/cache.js";
import type { Expression, ExpressionOf, FunctionFacts, Statement } from "../../model/facts.js";
import { DEFAULT_LOCAL, INTRINSIC, WHOLE_MODULE } from "../../model/javascript/facts.js";
import { dottedName, statementsInScope } from "../../model/walk.js";
import { absolute } from "../commands/command.js";
import { isTable, readJson, valueAt } from "../config-files.js";
import { folderOf, resolvePath } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { isJavaScript, JAVASCRIPT_FIRST } from "./extensions.js";
import { javascriptFacts } from "./facts.js";
import { isRelative } from "./specifiers.js";

const MAX_STEPS = 50_000;
const MAX_DEPTH = 100;
const MAX_TEXT = 4096;
const FILE_URL = "file://";

/** Something of Node's or of a package's, by its dotted name. */
class Foreign {
  constructor(readonly name: string) {}
}

class Closure {
  constructor(
    readonly definition: FunctionFacts,
    readonly scope: StaticScope,
  ) {}
}

const isText = (value: unknown) => typeof value === "string";
const urlOf = (path: string) => ({ href: FILE_URL + path, pathname: path });

function pathOfUrl(url: unknown): string | undefined {
  const href = valueAt(url, "href") ?? url;
  return isText(href) && href.startsWith(FILE_URL) ? href.slice(FILE_URL.length) : undefined;
}

function callForeign(name: string, args: unknown[], cwd: string): unknown {
  const [first, second] = args;
  const texts = args.every(isText) ? args : undefined;
  switch (name.replace(/^(node:)?(pathe|path[./]posix|path)\./, "path.").replace(/^(node:)?(url|fs)\./, "")) {
    case "path.join":
      return texts && posix.join(...texts);
    case "path.resolve":
      return texts && posix.resolve(absolute(cwd), ...texts);
    case "path.dirname":
      return isText(first) ? posix.dirname(first) : undefined;
    case "process.cwd":
      return absolute(cwd);
    case "fileURLToPath":
      return pathOfUrl(first);
    case "URL": {
      const base = pathOfUrl(second);
      return base && isText(first) ? urlOf(posix.join(base.replace(/[^/]*$/, ""), first)) : undefined;
    }
    case "path.normalize":
    case "realpathSync":
    case "vite.normalizePath":
      return first;
    case "Object.assign":
      return Object.fromEntries(args.filter(isTable).flatMap((table) => Object.entries(table)));
    default:
      return undefined;
  }
}

function memberOf(object: unknown, name: string): unknown {
  if (name === WHOLE_MODULE) return object;
  if (object instanceof Foreign) return name === "default" ? object : new Foreign(`${object.name}.${name}`);
  if (object instanceof Closure) return name === "default" ? object : undefined;
  return valueAt(object, name) ?? (name === "default" ? object : undefined);
}

/** The names of a module, or of one call of a function. */
export class StaticScope {
  /** Undefined for a name that is set more than once. */
  readonly #sources = new Map<string, (() => unknown) | undefined>();
  readonly #values = new Map<string, unknown>();

  constructor(
    private readonly reader: StaticReader,
    private readonly file: string,
    readonly body: Statement[],
    private readonly outer?: StaticScope,
  ) {
    for (const statement of statementsInScope(body)) {
      if (statement.kind === "require") {
        for (const { name, alias = name } of statement.names) this.import(alias, statement.specifier, name);
      } else if (statement.kind === "assign" && statement.value) {
        const { targets, value } = statement;
        for (const target of targets) this.#define(dottedName(target), () => this.evaluate(value));
      }
    }
  }

  import(local: string, specifier: string, name: string): void {
    this.#define(local, () => memberOf(this.reader.moduleAt(this.file, specifier), name));
  }

  enter({ body, parameters }: FunctionFacts, args: readonly unknown[] = []): StaticScope {
    const scope = new StaticScope(this.reader, this.file, body, this);
    parameters.forEach(({ name, role }, position) => {
      scope.#define(name, () => (role === "rest" ? args.slice(position) : args[position]));
    });
    return scope;
  }

  exports(): unknown {
    const declared = javascriptFacts(this.reader.workspace, this.file).exports;
    if (this.#sources.has("module.exports")) return this.#variable("module.exports");
    return Object.fromEntries([
      ...[...this.#sources.keys()].flatMap((name) => {
        const exported = /^(?:module\.)?exports\.(\w+)$/.exec(name)?.[1];
        return exported === undefined ? [] : [[exported, this.#variable(name)] as const];
      }),
      ...declared.map((each) => [each.name, "local" in each ? this.#variable(each.local) : undefined] as const),
      ...(this.#sources.has(DEFAULT_LOCAL) ? [["default", this.#variable(DEFAULT_LOCAL)] as const] : []),
    ]);
  }

  evaluate(expression: Expression): unknown {
    const value = this.reader.step(() => this.#compute(expression));
    return isText(value) && value.length > MAX_TEXT ? undefined : value;
  }

  #define(name: string | undefined, source: () => unknown): void {
    if (name !== undefined) this.#sources.set(name, this.#sources.has(name) ? undefined : source);
  }

  #variable(name: string): unknown {
    if (!this.#sources.has(name)) return this.outer ? this.outer.#variable(name) : this.#global(name);
    if (!this.#values.has(name)) {
      // A name may be defined through itself.
      this.#values.set(name, undefined);
      this.#values.set(name, this.#sources.get(name)?.());
    }
    return this.#values.get(name);
  }

  #global(name: string): unknown {
    const [filename, dirname] = [absolute(this.file), absolute(folderOf(this.file))];
    if (name === INTRINSIC.importMeta) return { url: FILE_URL + filename, filename, dirname };
    return name === "__dirname" ? dirname : name === "__filename" ? filename : new Foreign(name);
  }

  #items(items: readonly Expression[]): unknown[] {
    return items.flatMap((item) => (item.kind === "spread" ? this.evaluate(item.value) : [this.evaluate(item)]));
  }

  #compute(expression: Expression): unknown {
    const joined = (parts: Expression[]) => {
      const values = this.#items(parts);
      return values.every(isText) ? values.join("") : undefined;
    };
    switch (expression.kind) {
      case "constant":
        return expression.value;
      case "name":
        return this.#variable(expression.name);
      case "attribute":
        return memberOf(this.evaluate(expression.object), expression.name);
      case "sequence":
        return this.#items(expression.items).slice(0, MAX_TEXT);
      case "template":
        return joined(expression.parts);
      case "binary":
        return expression.operator === "+" ? joined([expression.left, expression.right]) : undefined;
      case "lambda":
        return new Closure(expression.definition, this);
      case "call":
        return this.#call(expression);
      default:
        return undefined;
    }
  }

  #call({ callee, args: written }: ExpressionOf<"call">): unknown {
    const args = written.flatMap(({ value, spread }) => (spread ? this.evaluate(value) : this.#items([value])));
    const target = this.evaluate(callee);
    if (target instanceof Closure) {
      const returns = statementsInScope(target.definition.body).filter((each) => each.kind === "return");
      const value = returns.length === 1 ? returns[0]?.value : undefined;
      return value && target.scope.enter(target.definition, args).evaluate(value);
    }
    if (!(target instanceof Foreign)) return undefined;
    const [first, second] = args;
    switch (target.name) {
      case INTRINSIC.object:
        return Object.fromEntries(
          args.flatMap((key, position) => {
            if (position % 2 === 1) return [];
            const value = args[position + 1];
            return isText(key) ? [[key, value] as const] : key === null && isPlain(value) ? Object.entries(value) : [];
          }),
        );
      case INTRINSIC.regExp:
        return attempt(() => new RegExp(String(first), String(second).replace(/[gy]/g, "")));
      case "require":
        return isText(first) ? this.reader.moduleAt(this.file, first) : undefined;
      case "require.resolve":
        return isText(first) && isRelative(first) ? posix.join(absolute(folderOf(this.file)), first) : undefined;
      default:
        return callForeign(target.name, args, this.reader.cwd);
    }
  }
}

/** A table that the config wrote. */
export function isPlain(value: unknown): value is Record<string, unknown> {
  return isTable(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** Reads one config, and the modules that it takes values from. */
export class StaticReader {
  readonly #scopes = new Map<string, StaticScope>();
  #steps = 0;
  #depth = 0;

  constructor(
    readonly workspace: Workspace,
    /** The folder that the tool is started in. */
    readonly cwd: string,
  ) {}

  scopeOf(file: string): StaticScope {
    return remember(this.#scopes, file, () => {
      const { body, imports } = javascriptFacts(this.workspace, file);
      const scope = new StaticScope(this, file, body);
      for (const { specifier, bindings } of imports)
        for (const { local, imported } of bindings) if (local !== undefined) scope.import(local, specifier, imported);
      return scope;
    });
  }

  moduleAt(importer: string, specifier: string): unknown {
    if (!isRelative(specifier)) return new Foreign(specifier);
    const path = resolvePath(folderOf(importer), specifier);
    if (path === undefined) return undefined;
    const file = [path, `${path}/index`]
      .flatMap((stem) => ["", ...JAVASCRIPT_FIRST].map((extension) => stem + extension))
      .find((each) => this.workspace.isFile(each));
    if (file?.endsWith(".json")) return readJson(this.workspace, file);
    return file !== undefined && isJavaScript(file) ? this.scopeOf(file).exports() : undefined;
  }

  step(evaluate: () => unknown): unknown {
    if (this.#steps++ > MAX_STEPS || this.#depth > MAX_DEPTH) return undefined;
    this.#depth++;
    const value = evaluate();
    this.#depth--;
    return value;
  }
}
