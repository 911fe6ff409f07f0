/** Cures a query in a field's `choices=`, `initial=` or `default=` by passing a callable. */
import type { DatabaseUse } from "../../../model/effects.js";
import type { Expression, Statement, StatementOf } from "../../../model/facts.js";
import type { Edit } from "../../../model/finding.js";
import { contains, type Span } from "../../../model/location.js";
import { freeName } from "../../../model/names.js";
import { dottedName, expressionsIn } from "../../../model/walk.js";
import { insertAt } from "../../../syntax/python/edits.js";
import { indentUnit, linesOf, reindent, withoutCommentsAndStrings } from "../../../syntax/python/formatting.js";
import { applyEdits, offer, replace, type Fixes } from "../../shared/edits.js";
import { trailerOf } from "../../shared/python/cycles/import-moves.js";
import type { PythonFile } from "../../shared/python/file.js";
import { changes, isUsedFromOutside } from "../../shared/python/names.js";
import { filesMentioning, referencesIn } from "../../shared/python/references.js";
import { slotFor, type Slot } from "./callable-arguments.js";
import { deferralOf, type Deferral } from "./deferral.js";

export type LazyMessage = "passCallable" | "passFunction" | "passChoicesFunction";

interface Rewrite {
  slots: Slot[];
  edits: Edit[];
  isSame: boolean;
}

/** What would happen once for each form, where it happened once for each process. */
const WRITES = /(create|save|update|delete|execute|add|remove|clear)\w*\(/;

function lambdaFor({ captured }: Deferral): string {
  return `lambda${captured.map((name) => ` ${name}=${name}`).join(",")}: `;
}

function isSameSpan(a: Span, b: Span | undefined): boolean {
  return a.start === b?.start && a.end === b.end;
}

class LazyFields {
  constructor(private readonly file: PythonFile) {}

  fix(uses: readonly DatabaseUse[]): Fixes<LazyMessage> {
    const span = uses[0]?.statement;
    const statement = span && this.file.statementsAround(span).at(-1);
    const rewrites = statement && (this.#inArguments(statement, uses) ?? this.#inVariable(statement));
    if (!rewrites) return {};
    const slots = rewrites.flatMap((it) => it.slots);
    const isMigrated = slots.some(({ rule }) => rule.isMigrated);
    const isSafe =
      !isMigrated &&
      rewrites.every(({ isSame }) => isSame) &&
      slots.every((slot) => slot.isCertain && !this.#isReadBack(slot)) &&
      !uses.some(({ trace }) => WRITES.test(trace.at(-1)?.label ?? ""));
    const data = { keywords: [...new Set(slots.map(({ rule }) => `\`${rule.keyword}\``))].join(" and ") };
    const edits = rewrites.flatMap((it) => it.edits);
    const isChecked = slots.some(({ rule }) => rule.isMigrated && rule.keyword === "choices");
    const messageId = isChecked ? "passChoicesFunction" : isMigrated ? "passFunction" : "passCallable";
    return offer({ messageId, data, edits }, isSafe);
  }

  #slotsIn(statements: Statement[], accepts: (value: Expression) => boolean = () => true): Slot[] {
    return expressionsIn(statements).flatMap((call) =>
      call.kind === "call" ? call.args.flatMap((it) => (accepts(it.value) && slotFor(this.file, call, it)) || []) : [],
    );
  }

  /** Undefined unless it rids the statement of every use. */
  #inArguments(statement: Statement, uses: readonly DatabaseUse[]): Rewrite[] | undefined {
    const slots = this.#slotsIn([statement]);
    const blamed = uses.map(({ trace: [first, ...rest] }) =>
      slots.find(({ call, argument, rule, relays }) => {
        if (first && contains(argument, first.span)) return true;
        // The field itself lists a lazy queryset.
        const isRelayed = rest.every(({ span }) => relays.some((relay) => isSameSpan(relay, span)));
        return rule.keyword === "choices" && isSameSpan(call, first?.span) && isRelayed;
      }),
    );
    const distinct = [...new Set(blamed)];
    const rewrites = distinct
      .filter(
        (slot) => !slot || !distinct.some((other) => other && other !== slot && contains(other.argument, slot.call)),
      )
      .map((slot) => slot && this.#defer(slot, statement));
    return rewrites.every((it) => it !== undefined) ? rewrites : undefined;
  }

  #defer(slot: Slot, statement: Statement): Rewrite | undefined {
    const { text, newline } = this.file;
    const { argument, rule } = slot;
    const { value } = argument;
    const deferral = deferralOf(this.file, value);
    if (!deferral) return undefined;
    const rewrite = (...edits: Edit[]): Rewrite => ({ slots: [slot], edits, isSame: deferral.isSame });

    if (value.kind === "call" && value.args.length === 0 && deferral.captured.length === 0) {
      const callee = this.file.lookUp(value.callee);
      const parentheses = { start: value.callee.end, end: value.end };
      const isImportable =
        callee?.kind === "function" &&
        callee.scope.kind === "module" &&
        callee.facts.name === dottedName(value.callee)?.split(".").at(-1);
      if (isImportable && text.slice(parentheses.start, parentheses.end) === "()")
        return rewrite(replace(parentheses, ""));
    }
    const written = this.#afterEquals(argument);
    if (!rule.isMigrated) return rewrite(insertAt(written.start, lambdaFor(deferral)));

    const [top = statement, ...inner] = this.file.statementsAround(statement);
    if (!deferral.qualified) return undefined;
    const owner = [top, ...inner].findLast((it) => it.kind === "class")?.definition.name ?? "";
    const field = statement.kind === "assign" ? (statement.targets.map(dottedName)[0] ?? "") : "";
    const words = [owner.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_"), field.replaceAll(".", "_"), rule.keyword];
    const name = freeName(text, words.filter(Boolean).join("_").toLowerCase());
    const code = applyEdits(text, deferral.qualified, written);
    const definition = this.#definition(name, code, argument.start) + newline.repeat(3);
    return rewrite(insertAt(linesOf(this.file, top).start, definition), replace(written, name));
  }

  /** `CHOICES = query`, where nothing but fields reads `CHOICES`. */
  #inVariable(statement: Statement): Rewrite[] | undefined {
    const { file } = this;
    const { workspace, text, statements } = file;
    if (statement.kind !== "assign" || !statement.value || statement.annotation) return undefined;
    const [target, ...others] = statement.targets;
    if (target?.kind !== "name" || others.length > 0) return undefined;
    const { name } = target;
    const slots = this.#slotsIn(statements, (value) => dottedName(value) === name);
    const deferral = slots.length > 0 && deferralOf(file, statement.value);
    if (!deferral || this.file.usesOf(name).length !== slots.length + 1) return undefined;
    if (statements.some((it) => it !== statement && changes(it, name))) return undefined;

    const { isSame } = deferral;
    if (file.body.includes(statement) && deferral.captured.length === 0) {
      const edits = !isUsedFromOutside(file, name) && this.#asFunction(statement, name, slots);
      return edits ? [{ slots, edits, isSame }] : undefined;
    }
    const isMember = filesMentioning(workspace, name).some((it) => referencesIn(workspace, it).members.has(name));
    if (isMember || isUsedFromOutside(file, name) || slots.some(({ rule }) => rule.isMigrated)) return undefined;
    const { start } = this.#afterEquals(statement);
    if (statement.value.kind === "sequence" && !/[[({]/.test(text.charAt(start))) return undefined;
    return [{ slots, edits: [insertAt(start, lambdaFor(deferral))], isSame }];
  }

  #asFunction(statement: StatementOf<"assign">, variable: string, slots: Slot[]): Edit[] | undefined {
    const { file } = this;
    const { text, newline } = file;
    const rest = trailerOf(file, statement);
    if (rest === undefined) return undefined;
    const name = freeName(text, variable.toLowerCase().replace(/^_*/, "$&get_"));
    const written = this.#afterEquals(statement);
    const definition = this.#definition(name, text.slice(written.start, written.end), statement.start);
    return [replace(statement, definition), ...slots.map(({ argument }) => replace(argument.value, name))].concat(
      /^\r?\n?\S/.test(text.slice(statement.end + rest.length))
        ? insertAt(statement.end + rest.length, newline.repeat(2))
        : [],
    );
  }

  /** The value as it is written, with any parentheses around it. */
  #afterEquals({ start, end }: Span): Span {
    return { start: start + (/^[^=]*=\s*/.exec(this.file.text.slice(start, end))?.[0].length ?? 0), end };
  }

  #definition(name: string, code: string, writtenAt: number): string {
    const { file } = this;
    const unit = indentUnit(file);
    const indent = /^[ \t]*/.exec(file.text.slice(file.lineStart(writtenAt), writtenAt))?.[0] ?? "";
    let outline = withoutCommentsAndStrings(code);
    for (let before = ""; before !== outline;)
      [before, outline] = [outline, outline.replace(/[[({][^[\](){}]*[\])}]/g, "")];
    const body = reindent(/[\r\n]/.test(outline) ? `(${code})` : code, indent, unit);
    return `def ${name}():${file.newline}${unit}return ${body}`;
  }

  /** Code such as `self.fields["shelf"].choices.insert(…)` would get the callable. */
  #isReadBack({ call, rule }: Slot): boolean {
    const statement = this.file.statementsAround(call).at(-1);
    const field = (statement?.kind === "assign" && statement.targets.map(dottedName)[0]) || "";
    return [this.file, ...this.file.importers].some(({ statements, expressions }) => {
      const assigned = new Set(statements.flatMap((it) => (it.kind === "assign" ? it.targets : [])));
      return expressions.some((it) => {
        if (it.kind !== "attribute" || it.name !== rule.keyword || assigned.has(it)) return false;
        const { object } = it;
        if (object.kind === "index" && object.index.kind === "constant")
          return [field, ""].includes(field && String(object.index.value));
        // `self.initial` is the form's own, and `Status.choices` an enumeration's.
        return !/^(self|form)$|(^|\.)[A-Z]\w*$/.test(dottedName(object) ?? "") || dottedName(object) === field;
      });
    });
  }
}

/** `uses` are all those of one statement. */
export function lazyFieldFix(file: PythonFile, uses: readonly DatabaseUse[]): Fixes<LazyMessage> {
  return /\b(choices|initial|default)\s*=/.test(file.text) ? new LazyFields(file).fix(uses) : {};
}
