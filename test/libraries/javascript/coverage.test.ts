/** A new release of a library adds methods. This names those that are neither described nor knowingly left out. */
import { EventEmitter } from "node:events";
import path from "node:path";
import { expect, it } from "vitest";
import { knowledge } from "../../../src/evaluator/javascript/knowledge.js";
import { external } from "../../../src/model/values.js";
import { words } from "../../../src/model/names.js";
import { javascriptInterpreter } from "../../../src/evaluator/javascript/interpreter.js";
import { keepsBuilding } from "../../../src/libraries/javascript/handles.js";
import { openFile } from "../../../src/project/open.js";
import { makeProject } from "../../support/project.js";
import { LEFT_OUT } from "./left-out.js";
import { SURFACES } from "./surfaces.js";

const STANDARD: unknown[] = [Object.prototype, Function.prototype, EventEmitter.prototype];
const UNIVERSAL = ["constructor", ...Object.getOwnPropertyNames(EventEmitter.prototype)];
const root = makeProject({ "package.json": "{}", "index.js": "" });
const interpreter = javascriptInterpreter(openFile(path.join(root, "index.js"), "", {}, root).workspace);
const machine = interpreter.startRun(interpreter.layout.moduleOf("index.js"));

function methodsOf(object: object): string[] {
  const names = new Set<string>();
  for (let holder = object; holder && !STANDARD.includes(holder); holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder)))
      if (typeof value === "function" && /^[a-z]/.test(name) && !UNIVERSAL.includes(name)) names.add(name);
  }
  return [...names].sort();
}

/** `keepsBuilding` would take a new method that runs the query for one more that builds it, so it describes nothing. */
function isDescribed(owner: string, name: string): boolean {
  const instance = machine.newInstance(external(owner));
  return (
    knowledge.knows(knowledge.join(owner, name)) ||
    knowledge.ancestorsOf(owner).some((ancestor) => {
      const missing = knowledge.classNamed(ancestor.name)?.missing;
      return (
        knowledge.memberOf(ancestor.name, name) ?? (missing !== keepsBuilding && missing?.(machine, instance, name))
      );
    })
  );
}

it.each(Object.entries(SURFACES))("classifies every public method of %s", (owner, objects) => {
  const methods = [...new Set(objects.flatMap(methodsOf))];
  const known = words(Object.values(LEFT_OUT[owner] ?? {}).join(" "));
  expect(methods).not.toEqual([]);
  expect({
    unclassified: methods.filter((name) => !isDescribed(owner, name) && !known.includes(name)).join(" "),
    describedAfterAll: known.filter((name) => isDescribed(owner, name)).join(" "),
  }).toEqual({ unclassified: "", describedAfterAll: "" });
});
