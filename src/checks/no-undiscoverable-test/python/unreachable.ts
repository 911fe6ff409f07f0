/** Tests that are gone before any runner looks: replaced by a namesake, or local to another function. */
import type { FunctionFacts, Statement } from "../../../model/facts.js";
import { contains, type Span } from "../../../model/location.js";
import { freeName } from "../../../model/names.js";
import { blocksOf, statementsInScope } from "../../../model/walk.js";
import { pythonFacts } from "../../../project/python/facts.js";
import type { Workspace } from "../../../project/workspace.js";
import { usesIn, usesOf, type Use } from "../../../loading/python/test-runs/collection.js";
import {
  asserts,
  decoratorNames,
  definitionsIn,
  functionsIn,
  hasOnlyTestDecorators,
  isClass,
  type Definition,
} from "../../../loading/python/test-runs/definitions.js";
import { referencesIn } from "../../shared/python/references.js";
import type { LostTest } from "./lost.js";

/** These keep the function under another name, or expect its name to be used again. */
const KEEPS_DEFINITION = /(expand|parameterized_class|overload|register|fixture|property|[gs]etter|deleter)$/;
const DEFINES_TEST = /\bdef[\s\\]+test/;

/** Pairs of definitions of one name in one block, where the second always runs after the first. */
function namesakesIn(body: Statement[]): [Definition, Definition][] {
  return [body, ...statementsInScope(body).flatMap(blocksOf)].flatMap((block) => {
    const latest = new Map<string, Definition>();
    return block.flatMap((statement): [Definition, Definition][] => {
      if (statement.kind !== "function" && statement.kind !== "class") return [];
      const earlier = latest.get(statement.definition.name);
      latest.set(statement.definition.name, statement.definition);
      return earlier ? [[earlier, statement.definition]] : [];
    });
  });
}

/** The second makes every check of the first, so nothing is lost with it. */
function isRepeatedBy(text: string, first: Definition, second: Definition): boolean {
  if (isClass(first) || isClass(second) || !asserts(first)) return false;
  const textOf = ({ start, end }: Span) => text.slice(start, end).replace(/\s+/g, " ");
  const headOf = ({ decorators, parameters }: FunctionFacts) =>
    [...decorators.map(textOf), ...parameters.map(({ name }) => name)].join();
  const repeated = second.body.map(textOf);
  return headOf(first) === headOf(second) && first.body.every((statement, at) => textOf(statement) === repeated[at]);
}

export function findUnreachable(workspace: Workspace, file: string): LostTest[] {
  const { body } = pythonFacts(workspace, file);
  const text = workspace.read(file) ?? "";
  const usesOfDefinition = (it: Definition) => usesIn(workspace, file).get(it) ?? usesOf(workspace, it);
  const isTestName = (name: string, { methods }: Use) => (methods ? methods.accepts(name) : name.startsWith("test"));
  const mentions = (name: string) => referencesIn(workspace, file).names.get(name) ?? [];
  const lost: LostTest[] = [];

  const visit = (scope: Statement[], owner?: Definition): void => {
    const definitions = definitionsIn(scope);
    /** The run that collects what this scope finally binds to a definition's name. */
    const collector = (definition: Definition): Use | undefined => {
      const { name } = definition;
      if (owner && !isClass(definition)) return usesOfDefinition(owner).find((use) => isTestName(name, use));
      const survivor = definitions.findLast((it) => it.name === name) ?? definition;
      return usesOfDefinition(survivor).find(
        (use) => isClass(definition) || use.run.conventions(file) !== undefined || isTestName(name, use),
      );
    };

    for (const [first, second] of namesakesIn(scope)) {
      const { name } = first;
      // The second one's bases and decorators are evaluated while the name still means the first.
      const between = { start: first.end, end: second.body[0]?.start ?? second.end };
      if (mentions(name).some((span) => contains(between, span))) continue;
      if (decoratorNames(first).some((it) => KEEPS_DEFINITION.test(it)) || isClass(first) !== isClass(second)) continue;
      if (!workspace.settings.strict && isRepeatedBy(text, first, second)) continue;
      const use = collector(first);
      if (!use || (isClass(first) && !functionsIn(first.body).some((it) => isTestName(it.name, use)))) continue;
      const taken = [text, ...lost.map(({ rename }) => rename)].join(" ");
      const loss = { cause: "duplicate", replacement: second.nameSpan } as const;
      lost.push({ definition: first, runner: use.run.title, loss, rename: freeName(taken, name) });
    }

    for (const outer of definitions) {
      if (isClass(outer)) {
        visit(outer.body, outer);
        continue;
      }
      if (!DEFINES_TEST.test(text.slice(outer.nameSpan.end, outer.end))) continue;
      for (const inner of functionsIn(outer.body)) {
        if (!/^test(?![a-z])/.test(inner.name) || !hasOnlyTestDecorators(inner)) continue;
        if (!asserts(inner) && inner.parameters[0]?.name !== "self") continue;
        if ([inner.name, "locals", "vars"].flatMap(mentions).some((span) => contains(outer, span))) continue;
        const use = owner ? usesOfDefinition(owner)[0] : collector(outer);
        if (use) lost.push({ definition: inner, runner: use.run.title, loss: { cause: "nested", outer: outer.name } });
      }
    }
  };
  visit(body);
  return lost;
}
