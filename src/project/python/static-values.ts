/** Works out the strings and paths that set-up code builds: `__file__`, `os.path`, `pathlib` and constants. */
import { posix, sep } from "node:path";
import type { Expression, ExpressionOf, FunctionFacts, Statement } from "../../model/facts.js";
import { contains } from "../../model/location.js";
import { statementsInScope } from "../../model/walk.js";
import { resolvePath } from "../paths.js";
import type { Workspace } from "../workspace.js";
import { pythonFacts } from "./facts.js";
import { statementsAround } from "./statements.js";

const PATH_CLASSES = /^(pathlib2?\.(Pure)?(Posix)?Path|environ\.Path|unipath\.Path|path\.Path)$/;
const MAX_STEPS = 500;

/** A name's value is an expression of some file, or something imported, by its dotted name. A `def` binds a lambda. */
type Binding = { file: string; value: Expression } | { imported: string };

interface Site {
  file: string;
  position: number;
}

/** A call of one of the project's own functions, with what each parameter holds. */
interface HelperCall {
  site: Site;
  file: string;
  definition: FunctionFacts;
  parameters: Map<string, Expression | undefined>;
}

class StaticEvaluator {
  #steps = 0;
  readonly #calls: HelperCall[] = [];
  readonly root: string;

  constructor(
    private readonly workspace: Workspace,
    private readonly cwd: string,
  ) {
    this.root = posix.resolve("/", workspace.root.split(sep).join("/"));
  }

  absolute(path: string): string {
    return posix.resolve(this.root, this.cwd, path);
  }

  /** The dotted name of an imported thing, through any alias. */
  qualifiedName(file: string, expression: Expression): string | undefined {
    if (expression.kind === "attribute") {
      const object = this.qualifiedName(file, expression.object);
      return object && `${object}.${expression.name}`;
    }
    if (expression.kind !== "name") return undefined;
    const binding = this.#lookUp(file, expression.name, expression.start);
    if (!binding || ("value" in binding && binding.value.kind === "lambda")) return expression.name;
    return "imported" in binding ? binding.imported : this.qualifiedName(binding.file, binding.value);
  }

  /** The items of a list, with undefined for each one that is not known. A string is a list of one. */
  items(file: string, expression: Expression): (string | undefined)[] {
    if (expression.kind === "sequence") return expression.items.flatMap((item) => this.items(file, item));
    if (expression.kind === "spread") return this.items(file, expression.value);
    if (expression.kind === "mapping") return expression.entries.flatMap(({ value }) => this.items(file, value));
    const text = this.text(file, expression);
    if (text !== undefined) return [text];
    if (expression.kind === "binary" && expression.operator === "+") {
      const [left, right] = [expression.left, expression.right].map((side) => this.#listItems(file, side));
      return [...(left ?? []), ...(right ?? [])];
    }
    const binding = expression.kind === "name" ? this.#lookUp(file, expression.name, expression.start) : undefined;
    return binding && "value" in binding ? this.items(binding.file, binding.value) : [undefined];
  }

  #listItems(file: string, expression: Expression): (string | undefined)[] {
    return this.text(file, expression) === undefined ? this.items(file, expression) : [undefined];
  }

  text(file: string, expression: Expression): string | undefined {
    if (this.#steps++ > MAX_STEPS) return undefined;
    switch (expression.kind) {
      case "constant":
        return typeof expression.value === "string" ? expression.value : undefined;
      case "name":
      case "attribute":
        return this.#named(file, expression);
      case "template":
        return this.#all(file, expression.parts)?.join("");
      case "logical":
        return expression.operator === "or"
          ? (this.text(file, expression.left) ?? this.text(file, expression.right))
          : undefined;
      case "binary": {
        const sides = this.#all(file, [expression.left, expression.right]);
        if (expression.operator === "+") return sides?.join("");
        return sides && expression.operator === "/" ? join(sides) : undefined;
      }
      case "index":
        return this.#indexed(file, expression);
      case "call":
        return this.#called(file, expression);
      default:
        return undefined;
    }
  }

  #all(file: string, expressions: Expression[]): string[] | undefined {
    const texts = expressions.map((expression) => this.text(file, expression));
    return texts.every((text) => text !== undefined) ? texts : undefined;
  }

  #named(file: string, expression: ExpressionOf<"name" | "attribute">): string | undefined {
    const name = this.qualifiedName(file, expression) ?? "";
    if (/^os\.(path\.)?(pardir|curdir|sep)$/.test(name))
      return name.endsWith("sep") ? "/" : name.endsWith("pardir") ? ".." : ".";
    if (expression.kind === "attribute") {
      const path = expression.name === "parent" ? this.text(file, expression.object) : undefined;
      return path && posix.dirname(path);
    }
    if (expression.name === "__file__") return posix.join(this.root, file);
    const binding = this.#lookUp(file, expression.name, expression.start);
    return binding && "value" in binding ? this.text(binding.file, binding.value) : undefined;
  }

  #indexed(file: string, { object, index }: ExpressionOf<"index">): string | undefined {
    if (index.kind !== "constant" || typeof index.value !== "number" || index.value < 0) return undefined;
    let path: string | undefined;
    if (object.kind === "attribute" && object.name === "parents") path = this.text(file, object.object);
    else if (
      object.kind === "call" &&
      this.qualifiedName(file, object.callee) === "os.path.split" &&
      index.value === 0
    ) {
      path = object.args[0] && this.text(file, object.args[0].value);
    }
    return path && posix.join(path, "../".repeat(Math.min(index.value, 99)), "..");
  }

  #called(file: string, { callee, args }: ExpressionOf<"call">): string | undefined {
    const name = this.qualifiedName(file, callee) ?? "";
    const unnamed = args.filter((arg) => arg.name === undefined);
    const positional = unnamed.map(({ value }) => value);
    // What the variable holds is not known, and its default is what the project expects.
    if (name === "os.getenv" || name === "os.environ.get") return positional[1] && this.text(file, positional[1]);
    const values = unnamed.flatMap(({ value, spread }) => (spread ? this.items(file, value) : this.text(file, value)));
    if (!values.every((value) => value !== undefined)) return undefined;
    const helper = callee.kind === "name" ? this.#lookUp(file, callee.name, callee.start) : undefined;
    if (helper && "value" in helper && helper.value.kind === "lambda")
      return unnamed.length === args.length
        ? this.#returned({ file, position: callee.start }, helper.file, helper.value.definition, values)
        : undefined;
    const [first] = values;
    if (name === "os.path.join" || PATH_CLASSES.test(name)) return join(values);
    if (name === "os.getcwd" || name === "pathlib.Path.cwd") return this.absolute(".");
    if (first !== undefined) {
      if (name === "str" || name === "os.fspath") return first;
      if (name === "os.path.dirname") return first.slice(0, Math.max(first.lastIndexOf("/"), 0));
      if (name === "os.path.normpath") return posix.normalize(first).replace(/(?<=.)\/$/, "");
      if (name === "os.path.abspath" || name === "os.path.realpath") return this.absolute(first);
    }
    const object = callee.kind === "attribute" ? this.text(file, callee.object) : undefined;
    if (object === undefined || callee.kind !== "attribute") return undefined;
    if (callee.name === "resolve" || callee.name === "absolute") return this.absolute(object);
    if (callee.name === "with_name") return join([posix.dirname(object), ...values]);
    return ["joinpath", "child", "as_posix"].includes(callee.name) ? join([object, ...values]) : undefined;
  }

  /** What a function gives that only assigns names and returns, as `root("apps")` in a settings module does. */
  #returned(site: Site, file: string, definition: FunctionFacts, values: string[]): string | undefined {
    const { body, decorators, start, end } = definition;
    const last = body.at(-1);
    const isPlain = decorators.length === 0 && body.slice(0, -1).every(({ kind }) => kind === "assign");
    if (!isPlain || last?.kind !== "return" || !last.value) return undefined;
    const given = values.map((value): Expression => ({ kind: "constant", value, start, end }));
    const parameters = new Map<string, Expression | undefined>();
    for (const { name, role, default: fallback } of definition.parameters) {
      if (role === "rest")
        parameters.set(name, { kind: "sequence", type: "tuple", items: given.splice(0), start, end });
      else parameters.set(name, (role === "positional" ? given.shift() : undefined) ?? fallback);
    }
    this.#calls.push({ site, file, definition, parameters });
    const result = this.text(file, last.value);
    this.#calls.pop();
    return result;
  }

  /** The last binding before the position, in the innermost function that has one, else in the module. */
  #lookUp(file: string, name: string, position: number): Binding | undefined {
    if (this.#steps++ > MAX_STEPS) return undefined;
    const { body } = pythonFacts(this.workspace, file);
    const functions = statementsAround(this.workspace, file, { start: position, end: position }).flatMap((statement) =>
      statement.kind === "function" ? statement.definition : [],
    );
    const call = this.#calls.findLast(
      (each) => each.file === file && contains(each.definition, { start: position, end: position }),
    );
    // No statement leads into a lambda.
    if (call && !functions.some(({ start }) => start === call.definition.start)) functions.push(call.definition);
    const scopes = [...functions.reverse(), { body, parameters: [] }];
    for (const scope of scopes) {
      const limit = scope === scopes[0] ? position : call ? this.#reachedIn(file) : Infinity;
      for (const statement of statementsInScope(scope.body).reverse()) {
        const binding = statement.end <= limit ? this.#bindingIn(file, statement, name) : undefined;
        if (binding) return binding;
      }
      const passed = scope === scopes[0] ? call?.parameters.get(name) : undefined;
      if (passed) return { file, value: passed };
      if (scope.parameters.some((parameter) => parameter.name === name)) return { imported: "" };
    }
    return undefined;
  }

  /** A function runs after the whole module has, unless the module's top level is calling it. */
  #reachedIn(file: string): number {
    const position = this.#calls.find(({ site }) => site.file === file)?.site.position;
    if (position === undefined) return Infinity;
    const around = statementsAround(this.workspace, file, { start: position, end: position });
    return around.some(({ kind }) => kind === "function") ? Infinity : position;
  }

  #bindingIn(file: string, statement: Statement, name: string): Binding | undefined {
    if (statement.kind === "assign") {
      const binds = statement.targets.some((target) => target.kind === "name" && target.name === name);
      return binds && statement.value ? { file, value: statement.value } : undefined;
    }
    if (statement.kind === "function") {
      const { definition, start, end } = statement;
      return definition.name === name ? { file, value: { kind: "lambda", definition, start, end } } : undefined;
    }
    if (statement.kind === "import") {
      const module = statement.modules.find((each) => (each.alias ?? each.name.split(".")[0]) === name);
      return module && { imported: module.alias ? module.name : name };
    }
    if (statement.kind !== "importFrom") return undefined;
    const imported = statement.names.find((each) => (each.alias ?? each.name) === name || each.name === "*");
    if (!imported) return undefined;
    if (statement.level === 0)
      return imported.name === "*" ? undefined : { imported: `${statement.module}.${imported.name}` };
    const stem = posix.join(file, "../".repeat(statement.level), statement.module.replaceAll(".", "/"));
    const source = [posix.join(stem, "__init__.py"), `${stem}.py`].find((path) => this.workspace.isFile(path));
    return source === undefined
      ? undefined
      : this.#lookUp(source, imported.name === "*" ? name : imported.name, Infinity);
  }
}

/** As `os.path.join`: an absolute part starts afresh. */
function join(parts: string[]): string {
  return parts.reduce((path, part) => (part.startsWith("/") || path === "" ? part : `${path}/${part}`), "") || ".";
}

export function staticString(workspace: Workspace, file: string, expression: Expression): string | undefined {
  return new StaticEvaluator(workspace, ".").text(file, expression);
}

/** The strings in a list or among a dict's values, with undefined for each one that is not known. */
export function staticStrings(workspace: Workspace, file: string, expression: Expression): (string | undefined)[] {
  return new StaticEvaluator(workspace, ".").items(file, expression);
}

/** The workspace paths that an expression, or a list of them, names when the program is started in `cwd`. */
export function staticPaths(workspace: Workspace, file: string, expression: Expression, cwd: string): string[] {
  const evaluator = new StaticEvaluator(workspace, cwd);
  return evaluator
    .items(file, expression)
    .flatMap((text) => (text === undefined ? [] : [posix.relative(evaluator.root, evaluator.absolute(text))]))
    .flatMap((path) => resolvePath(".", path) ?? []);
}

/** `os.path.join` for `join` after `from os.path import join`. A name that the file does not bind stands for itself. */
export function qualifiedName(workspace: Workspace, file: string, expression: Expression): string | undefined {
  return new StaticEvaluator(workspace, ".").qualifiedName(file, expression);
}
