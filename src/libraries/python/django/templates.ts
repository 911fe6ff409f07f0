/** Rendering a template evaluates the querysets that it loops over, tests or counts. It calls the tags and filters that it loads. */
import { dictOf, lookUp } from "../../../model/collections.js";
import { each, keeps, type Behaviour, type Behaviours, type ClassModel } from "../../../model/library.js";
import { argument, fieldOf, isA, type Call, type Machine } from "../../../model/machine.js";
import { words } from "../../../model/names.js";
import { constant, external, fromText, isNone, negated, stringOf, UNKNOWN, type Value } from "../../../model/values.js";
import { parseTemplate, quotedName, type TemplateNode } from "./template-syntax.js";
import { LoadedLibraries, processContext, TAG_LIBRARY } from "./template-tags.js";
import { SETTINGS } from "./utilities.js";

const TEMPLATE = "django.template.Template";
const CONTEXT = "django.template.Context";
export const TEMPLATE_RESPONSE = "django.template.response.TemplateResponse";
/** How many templates may extend and include each other. */
const MAX_DEPTH = 8;
const RENDERS_ITS_BODY = words("autoescape spaceless localize localtime language timezone filter withftl");
/** A template does not call these. */
const ALTERS_DATA = /^a?(save|delete|create|update|clear|(get|update)_or_create|bulk_\w+)$/;

class Rendering {
  /** Names that tags have bound, over those of the context. */
  #bound = new Map<string, Value>();
  #blocks = new Map<string, TemplateNode>();
  readonly #libraries: LoadedLibraries;
  #depth: number;

  /** `processed` holds what context processors add, which the context itself hides. */
  constructor(
    private readonly machine: Machine,
    private readonly context: Value,
    private readonly processed: ReadonlyMap<string, Value> = new Map(),
    depth = 0,
  ) {
    this.#libraries = new LoadedLibraries(machine);
    this.#depth = depth;
  }

  template(source: string | undefined): void {
    if (source === undefined || this.#depth >= MAX_DEPTH) return;
    const nodes = parseTemplate(source);
    const parent = nodes.find(({ tag }) => tag === "extends");
    for (const { tag, args } of nodes) if (tag === "load") this.#libraries.load(args);
    this.#depth++;
    if (parent) {
      this.#collectBlocks(nodes);
      this.template(sourceOf(this.machine, quotedName(parent)));
    } else this.#render(nodes);
    this.#depth--;
  }

  #collectBlocks(nodes: readonly TemplateNode[]): void {
    for (const node of nodes) {
      if (node.tag === "block" && !this.#blocks.has(node.args)) this.#blocks.set(node.args, node);
      this.#collectBlocks(node.children ?? []);
    }
  }

  #render(nodes: readonly TemplateNode[]): void {
    for (const node of nodes) {
      const { tag, args, children = [] } = node;
      if (tag === "") this.#print(args);
      else if (tag === "for") this.machine.iterate(this.#resolve(/\sin\s+(\S+)/.exec(args)?.[1]));
      else if (tag === "if") this.#choose(args, children);
      else if (tag === "block") this.#block(node);
      else if (tag === "with")
        this.#with(args, () => {
          this.#render(children);
        });
      else if (tag === "include") this.#include(node);
      else if (RENDERS_ITS_BODY.includes(tag)) this.#render(children);
      else this.#callTag(node);
    }
  }

  #callTag({ tag: name, args }: TemplateNode): void {
    const { machine } = this;
    const [, given = "", target = ""] = /^(.*?)(?:\s*\bas\s+(\w+))?$/s.exec(args) ?? [];
    const tag = this.#libraries.find("tag", name);
    let result: Value = UNKNOWN;
    if (tag?.takesContext !== undefined) {
      const positional = tag.takesContext ? [UNKNOWN as Value] : [];
      const keywords = new Map<string, Value>();
      for (const [, keyword, operand] of given.matchAll(/(?:(\w+)=)?((?:"[^"]*"|'[^']*'|[^\s"'])+)/g)) {
        if (keyword) keywords.set(keyword, this.#operand(operand));
        else positional.push(this.#operand(operand));
      }
      result = machine.call(tag.callee, { positional, keywords });
      if (tag.template !== undefined)
        new Rendering(machine, result, undefined, this.#depth).template(sourceOf(machine, tag.template));
    }
    this.#bound.set(target, result);
  }

  #operand(written: string | undefined): Value {
    const text = /^(["'])([^"']*)\1$/.exec(written ?? "")?.[2];
    return text === undefined ? this.#resolve(written) : constant(text);
  }

  #block(node: TemplateNode): void {
    const chosen = this.#blocks.get(node.args) ?? node;
    // A block that holds one of its own name would never end.
    this.#blocks.delete(node.args);
    this.#render(chosen.children ?? []);
  }

  #print(expression: string): void {
    const [path, filter] = expression.split("|").map((part) => part.trim());
    const value = this.#resolve(path);
    if (filter === undefined) this.machine.format(value);
    else if (/^(length|join)\b/.test(filter)) this.machine.iterate(value);
    else {
      const [name = "", operand] = filter.split(/:(.*)/s);
      const positional = operand === undefined ? [value] : [value, this.#operand(operand)];
      const callee = this.#libraries.find("filter", name)?.callee;
      if (callee) this.machine.call(callee, { positional });
    }
  }

  /** A comparison is not decided, so neither of its branches is followed. */
  #choose(condition: string, children: readonly TemplateNode[]): void {
    const [, not, path, rest] = /^(not\s+)?([\w.]+)(?:$|(\s+(?:and|or)\s|\|length\b))/.exec(condition) ?? [];
    const truth = this.machine.truth(this.#resolve(path));
    if (truth === undefined || rest !== undefined) return;
    const split = children.findIndex(({ tag }) => tag === "else" || tag === "elif");
    const [next, ...others] = split < 0 ? [] : children.slice(split);
    if (not ? negated(truth) : truth) this.#render(split < 0 ? children : children.slice(0, split));
    else if (next?.tag === "elif") this.#choose(next.args, others);
    else this.#render(others);
  }

  #with(args: string, body: () => void): void {
    const outer = this.#bound;
    const [, source, target] = /^(\S+)\s+as\s+(\w+)$/.exec(args) ?? [];
    const pairs = target ? [[target, source]] : [...args.matchAll(/(\w+)=(\S+)/g)].map((match) => match.slice(1));
    this.#bound = new Map([...outer, ...pairs.map(([name = "", path]) => [name, this.#resolve(path)] as const)]);
    body();
    this.#bound = outer;
  }

  #include(node: TemplateNode): void {
    if (/\bonly\b/.test(node.args)) return;
    const blocks = this.#blocks;
    this.#blocks = new Map();
    this.#with(node.args, () => {
      this.template(sourceOf(this.machine, quotedName(node)));
    });
    this.#blocks = blocks;
  }

  /** A dotted path. Each step is a key or an attribute, and is called if it can be. */
  #resolve(path: string | undefined): Value {
    if (path === undefined || !/^[a-z]\w*(\.[a-z]\w*)*$/i.test(path)) return UNKNOWN;
    const { machine } = this;
    return path.split(".").reduce<Value>((holder, name, position) => {
      const contents = machine.contentsOf(holder);
      const own =
        (position === 0 ? this.#bound.get(name) : undefined) ?? (contents?.keys && lookUp(contents, constant(name)));
      const entry = position === 0 && own === "absent" ? (this.processed.get(name) ?? own) : own;
      if (entry === "absent" || holder.kind === "unknown" || ALTERS_DATA.test(name)) return UNKNOWN;
      const value = entry ?? (position === 0 ? UNKNOWN : machine.attribute(holder, name));
      return /^(function|native|bound)$/.test(value.kind) ? machine.call(value) : value;
    }, this.context);
  }
}

/** Undefined unless the project has exactly one template of that name, for Django's own engine. */
function sourceOf(machine: Machine, name: string | undefined): string | undefined {
  if (name === undefined || machine.ownAttribute(SETTINGS, "TEMPLATES")) return undefined;
  const [only, ...others] = machine.environment.textsEndingIn(`templates/${name}`);
  return others.length === 0 ? only : undefined;
}

/** Context processors run only with a request. */
function render(machine: Machine, source: string | undefined, given: Value | undefined, request?: Value): Value {
  const context = isA(machine, given, CONTEXT) ? fieldOf(machine, given, "%values") : given;
  // Any tag may raise.
  machine.unknownCall({ positional: [] });
  if (source === undefined) return UNKNOWN;
  machine.attempt("unraised", () => {
    const processed = request?.kind === "instance" ? processContext(machine, request) : undefined;
    const values = !context || isNone(context) ? dictOf(machine) : context.kind === "collection" ? context : UNKNOWN;
    new Rendering(machine, values, processed).template(source);
  });
  return UNKNOWN;
}

/** For a function whose arguments from this position on are a template's name and a context. */
function rendersByName(position: number, requestPosition: number): Behaviour {
  return {
    run(call) {
      const name = call.keywords?.has("using") ? undefined : stringOf(argument(call, position, "template_name"));
      const context = argument(call, position + 1, "context") ?? (call.open ? UNKNOWN : undefined);
      return render(call.machine, sourceOf(call.machine, name), context, argument(call, requestPosition, "request"));
    },
  };
}

export function newTemplateResponse(machine: Machine, request: Value, name: Value, context: Value): Value {
  const fields = { _request: request, template_name: name, context_data: context };
  return machine.newInstance(external(TEMPLATE_RESPONSE), fields);
}

function renderResponse({ machine, first: response }: Call): Value {
  const [name, context, request] = ["template_name", "context_data", "_request"].map((key) =>
    fieldOf(machine, response, key),
  );
  render(machine, sourceOf(machine, stringOf(name)), context, request);
  return response;
}

export const templateFunctions: Behaviours = {
  "django.shortcuts.render": rendersByName(1, 0),
  "django.template.loader.render_to_string": rendersByName(0, 2),
  "django.template.loader.get_template": {
    run: ({ machine, first }) =>
      machine.newInstance(external(TEMPLATE), { "%source": fromText(sourceOf(machine, stringOf(first))) }),
  },
  [TEMPLATE_RESPONSE]: {
    run: (call) =>
      newTemplateResponse(
        call.machine,
        argument(call, 0, "request") ?? UNKNOWN,
        argument(call, 1, "template") ?? UNKNOWN,
        argument(call, 2, "context") ?? UNKNOWN,
      ),
  },
};

export const templateClasses: Record<string, ClassModel> = {
  [TEMPLATE]: {
    methods: {
      __init__: keeps("%source"),
      render: {
        run: (call) =>
          render(call.machine, stringOf(fieldOf(call.machine, call.first, "%source")), argument(call, 1, "context")),
      },
    },
  },
  "django.template.Library": TAG_LIBRARY,
  [CONTEXT]: { methods: each("__init__ update push __setitem__", keeps("%values")) },
  [TEMPLATE_RESPONSE]: {
    methods: { render: { run: renderResponse } },
    properties: { rendered_content: { run: (call) => void renderResponse(call) } },
  },
};
