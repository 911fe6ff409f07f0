/** A Vue or Svelte component, as the module that its compiler makes of it. */
import type * as ES from "oxc-parser";
import type { Expression, Statement } from "../../../model/facts.js";
import { DEFAULT_LOCAL, type JavaScriptFacts } from "../../../model/javascript/facts.js";
import { contains, spanOf, type Span } from "../../../model/location.js";
import type { Component, ScriptBlock } from "../components.js";
import { assignment, bareFunction, effect, lambda, named, opaque } from "./build.js";
import type { Lowering } from "./context.js";
import { declareBlock } from "./declarations.js";
import { lowerModule } from "./modules.js";

/** Vue moves their arguments out of `<script setup>`, into the component's options. */
const HOISTED_MACROS = new Set(["defineProps", "withDefaults", "defineEmits", "defineModel", "defineOptions"]);

function macroArguments(node: ES.Node | null | undefined): ES.Argument[] {
  if (node?.type === "ExpressionStatement") return macroArguments(node.expression);
  if (node?.type === "VariableDeclaration") return node.declarations.flatMap(({ init }) => macroArguments(init));
  if (node?.type !== "CallExpression" || node.callee.type !== "Identifier") return [];
  if (!HOISTED_MACROS.has(node.callee.name)) return [];
  const [first, ...others] = node.arguments;
  return node.callee.name === "withDefaults" ? [...macroArguments(first), ...others] : node.arguments;
}

/** Each name that the markup may mean: `<order-row>` is `OrderRow`, `v-focus` is `vFocus`, and `$cart` reads `cart`. */
function namesUsedBy({ markup, script }: Component): Set<string> {
  const words = [...(markup.match(/[\p{ID_Continue}$-]+/gu) ?? []), ...(script.match(/\$\w+/g) ?? [])];
  return new Set(
    words.flatMap((word) => {
      const joined = word.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
      const parts = word.split("-").flatMap((part) => [part, part.replace(/^\$/, "")]);
      return [...parts, joined, joined.charAt(0).toUpperCase() + joined.slice(1)];
    }),
  );
}

function setUpFunction(cx: Lowering, statements: ES.Statement[], span: Span): Expression {
  const body = cx.inFunction(true, undefined, span, () => {
    declareBlock(cx, statements);
    return cx.statements(statements);
  });
  return lambda(bareFunction(body, span));
}

/** `<script src>` makes the component of another file's default export. */
function withSource(facts: JavaScriptFacts, source: NonNullable<ScriptBlock["source"]>): JavaScriptFacts {
  const [{ specifier }, span] = [source, spanOf(source)];
  const bindings = [{ imported: "default", typeOnly: false, usage: "export" as const, ...span }];
  return {
    ...facts,
    specifiers: [{ specifier, how: "import", typeOnly: false, ...span }],
    imports: [{ specifier, specifierSpan: span, form: "export", typeOnly: false, bindings, ...span }],
    exports: [{ name: "default", specifier, imported: "default", typeOnly: false }],
  };
}

function withDefaultExport(facts: JavaScriptFacts, { framework }: Component, definition: Statement): JavaScriptFacts {
  const exports = [...facts.exports, { name: "default", local: DEFAULT_LOCAL, typeOnly: false }];
  // Svelte 5 makes a function declaration, which is there before the module runs.
  return framework === "svelte"
    ? {
        ...facts,
        exports,
        body: [definition, ...facts.body],
        declarations: [...facts.declarations, [DEFAULT_LOCAL, "function"]],
      }
    : { ...facts, exports, body: [...facts.body, definition] };
}

export function lowerComponent(cx: Lowering, component: Component): JavaScriptFacts {
  const { framework, blocks, language } = component;
  const instance = blocks.find(({ isPerInstance }) => isPerInstance);
  const runsLater = ({ type, start }: ES.Statement): boolean =>
    instance !== undefined && contains(instance, { start, end: start }) && type !== "ImportDeclaration";
  const later = cx.program.body.filter(runsLater);
  const atLoad = cx.program.body.filter((node) => !runsLater(node));
  const facts = { ...lowerModule(cx, atLoad), isModule: true, isTypeScript: /^tsx?$/.test(language) };
  const source = blocks.find((block) => block.source)?.source;
  if (source) return withSource(facts, source);

  const span = spanOf(instance ?? { start: 0, end: 0 });
  const options = framework === "vue" ? later.flatMap(macroArguments) : [];
  const made = opaque(
    options.map((node) => cx.expression(node)),
    span,
  );
  const setUp = effect(setUpFunction(cx, later, span));
  for (const name of namesUsedBy(component)) cx.read(name, span);
  const specifiers = [...new Map(cx.specifiers.map((each) => [each.start, each])).values()];
  const lowered = { ...facts, specifiers: specifiers.sort((a, b) => a.start - b.start), body: [...facts.body, setUp] };
  return facts.exports.some(({ name }) => name === "default")
    ? { ...lowered, body: [...lowered.body, effect(made)] }
    : withDefaultExport(lowered, component, assignment(named(DEFAULT_LOCAL, span), made, span));
}
