/** Suggestions that put a lost test where, or make it what, its runner collects. */
import type { ClassFacts, FunctionFacts, Statement } from "../../../model/facts.js";
import type { Edit, Suggestion } from "../../../model/finding.js";
import type { Span } from "../../../model/location.js";
import { freeName, wordsIn } from "../../../model/names.js";
import { allStatements, dottedName, expressionsIn, statementsInScope } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { indentUnit, linesOf, prependToBody, reindent } from "../../../syntax/python/formatting.js";
import { qualifiedName } from "../../../project/python/static-values.js";
import { TEST_CASE } from "../../../libraries/python/standard-library/unittest.js";
import { namesBoundBy } from "../../../evaluator/python/star-names.js";
import { classesIn, functionsIn, isClass, isTestCase } from "../../../loading/python/test-runs/definitions.js";
import { runnersCollecting } from "../../../loading/python/test-runs/runs.js";
import { applyEdits, replace } from "../../shared/edits.js";
import type { PythonFile } from "../../shared/python/file.js";
import { planImport, wantedFrom, type ImportPlan } from "../../shared/python/import-edits.js";
import type { LostTest } from "./lost.js";

export const LOST_TEST_SUGGESTIONS = {
  addBase: "Extend `{{base}}`.",
  dedent: "Move it out of `{{outer}}`.",
  indent: "Make it a method of `{{owner}}`.",
  switchOn: "Set `__test__ = True`.",
  useSetup: "Rename `__init__` to `setup_method`.",
};

export type LostTestSuggestion = keyof typeof LOST_TEST_SUGGESTIONS;

type Fixes = Suggestion<LostTestSuggestion> | undefined;

class Suggester {
  constructor(
    private readonly file: PythonFile,
    /** The statements around the definition, and last its own. */
    private readonly around: Statement[],
    private readonly own: Statement,
  ) {}

  addBase(facts: ClassFacts): Fixes {
    if (functionsIn(facts.body).some(({ name }) => name === "__init__") || facts.typeParameters) return undefined;
    const { reference, edits, base } = this.#testCase();
    const last = facts.bases.findLast(({ name }) => name === undefined);
    const opening = /^\s*\(/.exec(this.file.text.slice(facts.nameSpan.end, facts.end))?.[0];
    const edit = last
      ? dottedName(last.value) === "object"
        ? replace(last, reference)
        : insertAt(last.end, `, ${reference}`)
      : insertAt(
          facts.nameSpan.end + (opening?.length ?? 0),
          opening ? reference + (facts.bases.length > 0 ? ", " : "") : `(${reference})`,
        );
    return { messageId: "addBase", data: { base }, edits: [...edits, edit] };
  }

  /** Moves a definition to just after the one that holds it: a function one level out, and a class to the top. */
  dedent(definition: ClassFacts | FunctionFacts): Fixes {
    const { file } = this;
    const holders = this.around.slice(0, -1).filter((it) => "definition" in it);
    const [holder, outer] = [holders.at(-1), isClass(definition) ? holders[0] : holders.at(-1)];
    if (!holder || !outer || holder !== this.around.at(-2) || holder.definition.body.length < 2) return undefined;
    const owner = holders[holders.indexOf(outer) - 1]?.definition;
    const locals = statementsInScope(holder.definition.body).flatMap((it) => (it === this.own ? [] : namesBoundBy(it)));
    const given =
      holder.kind === "function"
        ? holder.definition.parameters.map(({ name }) => name).filter((name) => name !== "self")
        : [];
    const inside = allStatements([this.own]);
    const bound = new Set([
      ...inside.flatMap(namesBoundBy),
      ...(isClass(definition) ? [] : definition.parameters.map(({ name }) => name)),
    ]);
    const needsHolder = expressionsIn(inside).some(
      (it) => it.kind === "name" && !bound.has(it.name) && [...locals, ...given].includes(it.name),
    );
    const isTaken = statementsInScope(owner?.body ?? file.body)
      .flatMap(namesBoundBy)
      .includes(definition.name);
    const takesSelf = !isClass(definition) && definition.parameters[0]?.name === "self";
    const indent = file.indentBefore(outer.start);
    if (needsHolder || isTaken || indent === undefined || (takesSelf && !owner)) return undefined;

    const lines = linesOf(file, this.own);
    const code = this.#indented(
      lines,
      indent,
      owner && !takesSelf && !isClass(definition) ? [this.#addSelf(definition)] : [],
    );
    const gap = { start: file.text.slice(0, lines.start).trimEnd().length, end: lines.end };
    const moved = insertAt(file.lineEnd(outer.end), file.newline.repeat(indent === "" ? 3 : 2) + code);
    return { messageId: "dedent", data: { outer: outer.definition.name }, edits: [replace(gap, ""), moved] };
  }

  /** A function that takes `self` has slipped out of the class above it. Any other gets a class of its own. */
  makeMethod(facts: FunctionFacts): Fixes {
    const { file } = this;
    const { body } = file.facts;
    const lines = linesOf(file, this.own);
    if (!body.includes(this.own) || facts.isAsync) return undefined;
    if (facts.parameters[0]?.name === "self") {
      const previous = body[body.indexOf(this.own) - 1];
      if (previous?.kind !== "class") return undefined;
      const { name, body: members } = previous.definition;
      const isCase = classesIn(file.global(name)).some(isTestCase);
      const indent = members[0] && file.indentBefore(members[0].start);
      if (!isCase || !indent || members.flatMap(namesBoundBy).includes(facts.name)) return undefined;
      return { messageId: "indent", data: { owner: name }, edits: [replace(lines, this.#indented(lines, indent, []))] };
    }
    if (facts.parameters.length > 0) return undefined;
    const { reference, edits } = this.#testCase();
    const subject = wordsIn(facts.name)
      .slice(1)
      .map((word) => word.charAt(0).toUpperCase() + word.slice(1));
    const owner = freeName(file.text, `Test${subject.join("")}`);
    const method = this.#indented(lines, indentUnit(file), [this.#addSelf(facts)]);
    const imports = edits.map((edit) => (edit.start > lines.start ? insertAt(lines.start, edit.text) : edit));
    return {
      messageId: "indent",
      data: { owner },
      edits: [...imports, replace(lines, `class ${owner}(${reference}):${file.newline}${method}`)],
    };
  }

  /** Puts `IsolatedAsyncioTestCase` in the place of the `TestCase` that the method's class extends. */
  awaitTests(): Fixes {
    const { workspace, path } = this.file;
    const owner = this.around.findLast((it) => it.kind === "class");
    const written = owner?.definition.bases.find(({ value }) => qualifiedName(workspace, path, value) === TEST_CASE);
    if (!written) return undefined;
    const base = "unittest.IsolatedAsyncioTestCase";
    const { reference, edits } = planImport(this.file, wantedFrom(base, "AsyncTestCase"), this.around[0]?.start ?? 0);
    return { messageId: "addBase", data: { base }, edits: [...edits, replace(written, reference)] };
  }

  switchOn(facts: ClassFacts): Fixes {
    const edit = prependToBody(this.file, facts, ["__test__ = True"]);
    return edit && { messageId: "switchOn", edits: [edit] };
  }

  useSetup({ body, decorators, bases }: ClassFacts): Fixes {
    const methods = functionsIn(body);
    const constructor = methods.find(({ name }) => name === "__init__");
    const isAlone = decorators.length === 0 && bases.every(({ value }) => dottedName(value) === "object");
    if (
      constructor?.parameters.length !== 1 ||
      !isAlone ||
      methods.some(({ name }) => /^(setup_method|__new__)$/.test(name))
    )
      return undefined;
    return { messageId: "useSetup", edits: [replace(constructor.nameSpan, "setup_method")] };
  }

  #testCase(): ImportPlan & { base: string } {
    // Django's own class fails in a project without a database.
    const { workspace, interpreter, path } = this.file;
    const hasDatabase = interpreter.setting(path, "DATABASES").kind !== "unknown";
    const module = hasDatabase && runnersCollecting(workspace, path).includes("django") ? "django.test" : "unittest";
    const base = `${module}.TestCase`;
    return { ...planImport(this.file, wantedFrom(base, "BaseTestCase"), this.around[0]?.start ?? 0), base };
  }

  #addSelf({ nameSpan, parameters }: FunctionFacts): Edit {
    return insertAt(this.file.text.indexOf("(", nameSpan.end) + 1, parameters.length > 0 ? "self, " : "self");
  }

  #indented(lines: Span, indent: string, edits: Edit[]): string {
    const code = applyEdits(this.file.text, edits, lines).trimStart();
    return indent + reindent(code, this.file.indentBefore(this.own.start) ?? "", indent);
  }
}

export function lostTestSuggestion(file: PythonFile, { definition, loss }: LostTest): Fixes {
  const around = file.statementsAround(definition.nameSpan);
  const own = around.at(-1);
  if (!own) return undefined;
  const suggester = new Suggester(file, around, own);
  if (loss.cause === "nested" || loss.cause === "nestedClass") return suggester.dedent(definition);
  if (loss.cause === "notAwaited") return suggester.awaitTests();
  if (!isClass(definition)) return loss.cause === "plainFunction" ? suggester.makeMethod(definition) : undefined;
  if (loss.cause === "notTestCase") return suggester.addBase(definition);
  if (loss.cause === "switchedOff") return suggester.switchOn(definition);
  return loss.cause === "hasConstructor" ? suggester.useSetup(definition) : undefined;
}
