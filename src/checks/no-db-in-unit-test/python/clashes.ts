/** What a class has of its own that one of Django's test cases would replace, misread or skip. */
import type { Expression, FunctionFacts } from "../../../model/facts.js";
import type { Machine } from "../../../model/machine.js";
import { inherits, stringOf, type ClassValue } from "../../../model/values.js";
import { allStatements, dottedName, expressionsIn } from "../../../model/walk.js";
import type { Workspace } from "../../../project/workspace.js";
import {
  CLIENTS,
  HELPER,
  READ_BEFORE_TESTS,
  READ_BY_SIMPLE_TEST_CASE,
  USED_AROUND_TESTS,
} from "../../../libraries/python/django/test-isolation.js";
import { SIMPLE_TEST_CASE } from "../../../libraries/python/django/test.js";
import { membersOf } from "../../../loading/python/test-execution/tests.js";
import { functionsIn, sourcesOf } from "../../../loading/python/test-runs/definitions.js";
import { within } from "../../shared/python/names.js";
import { sourceOf } from "../../shared/python/test-cases.js";

/** These run before Django prepares each test. */
const RUNS_EARLY = /^(__init__|__new__|__init_subclass__|setUpClass|setup_class)$/;

interface Attribute {
  name: string;
  /** It is set on the class or before the test starts, or is looked for before it is set. */
  isEarly: boolean;
}

function attributesSetBy({ name: method, body, parameters }: FunctionFacts, className: string): Attribute[] {
  const statements = allStatements(body);
  const ownerOf = (object: Expression): "instance" | "class" | undefined => {
    const written = object.kind === "call" ? dottedName(object.callee) : dottedName(object);
    if (written === "self") return "instance";
    return [parameters[0]?.name, "type", "self.__class__", className].includes(written ?? "") ? "class" : undefined;
  };
  const targets = statements.flatMap((it) =>
    it.kind === "with" ? it.items.flatMap(({ target }) => target ?? []) : it.kind === "assign" ? it.targets : [],
  );
  const assigned = targets
    .flatMap((it) => (it.kind === "sequence" ? within(it) : it))
    .flatMap((it) => (it.kind === "attribute" ? { name: it.name, owner: ownerOf(it.object), isProbe: false } : []));
  const byName = expressionsIn(statements).flatMap((call) => {
    if (call.kind !== "call" || !/^(set|has|get)attr$/.test(dottedName(call.callee) ?? "")) return [];
    const [object, name] = call.args.map(({ value }) => value);
    const isProbe = dottedName(call.callee) !== "setattr";
    return object && name?.kind === "constant" ? { name: String(name.value), owner: ownerOf(object), isProbe } : [];
  });
  return [...assigned, ...byName].flatMap(({ name, owner, isProbe }) =>
    owner ? { name, isEarly: isProbe || owner === "class" || RUNS_EARLY.test(method) } : [],
  );
}

export function clashesWithDjango(workspace: Workspace, machine: Machine, type: ClassValue): boolean {
  const isPlain = !inherits(type, SIMPLE_TEST_CASE);
  const reserved = [
    ...USED_AROUND_TESTS,
    ...READ_BEFORE_TESTS,
    ...(isPlain ? [...CLIENTS, ...READ_BY_SIMPLE_TEST_CASE] : []),
  ];
  const members = membersOf(machine, type);
  const attributes = sourcesOf(type).flatMap(({ facts }) =>
    functionsIn(facts.body).flatMap((method) => attributesSetBy(method, facts.name)),
  );
  const listedLater = type.mro
    .slice(type.mro.findIndex(({ kind }) => kind === "external"))
    .flatMap((it) => (it.kind === "class" ? [...it.slots.values.keys()] : []));
  const source = sourceOf(workspace, type);
  return (
    reserved.some((name) => members.has(name)) ||
    attributes.some(({ name, isEarly }) => (isEarly ? reserved : USED_AROUND_TESTS).includes(name)) ||
    listedLater.some((name) => HELPER.test(name)) ||
    inherits(type, "unittest.IsolatedAsyncioTestCase") ||
    // Old versions of Django read it, so it would be reported as a leftover.
    (isPlain && stringOf(members.get("urls")) !== undefined) ||
    // Django empties the outbox before each test.
    (isPlain && members.has("setUpClass") && /\boutbox\b/.test(source)) ||
    // It tests that the database is out of reach.
    (!isPlain && /DatabaseOperationForbidden|not allowed in SimpleTestCase/.test(source))
  );
}
