import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { makeProject } from "../../../support/project.js";
import { analyse, askPython, essenceOf, moduleName } from "./support.js";

const SEED = Number(process.env.CYCLES_SEED ?? 20);
const PROGRAMS = Number(process.env.CYCLES_PROGRAMS ?? 250);

const FILES = [
  "solo.py",
  "duo.py",
  "top/__init__.py",
  "top/one.py",
  "top/two.py",
  "top/sub/__init__.py",
  "top/sub/deep.py",
];
const classIn = (file) => `In_${moduleName(file).replaceAll(".", "_")}`;

function relativeName(from, target) {
  const here = from.split("/").slice(0, -1);
  const there = target.split(".");
  let shared = 0;
  while (shared < here.length && here[shared] === there[shared]) shared++;
  return shared === 0 ? target : ".".repeat(here.length - shared + 1) + there.slice(shared).join(".");
}

/** Each gives an import statement, and an expression for the target's class. */
const FORMS = {
  plain: ({ module, name }) => [`import ${module}`, `${module}.${name}`],
  alias: ({ module, name, id }) => [`import ${module} as m${id}`, `m${id}.${name}`],
  name: ({ module, name }) => [`from ${module} import ${name}`, name],
  relative: ({ from, module, name, id }) => [`from ${relativeName(from, module)} import ${name} as N${id}`, `N${id}`],
  star: ({ module, name }) => [`from ${module} import *`, name],
  dynamic: ({ module, name, id }) => [`m${id} = importlib.import_module("${module}")`, `m${id}.${name}`],
  submodule({ module, name, id }) {
    const [, parent, last] = /^(?:(.*)\.)?(\w+)$/.exec(module);
    return [`${parent ? `from ${parent} ` : ""}import ${last} as m${id}`, `m${id}.${name}`];
  },
};

/** The first four never read at load. */
const READS = {
  none: () => "",
  uncalled: (value, id) => `def use${id}():\n    return ${value}`,
  lambda: (value, id) => `use${id} = lambda: ${value}`,
  quoted: (value, id) => `def use${id}(x: "${value}"): pass`,
  assigned: (value, id) => `use${id} = ${value}`,
  base: (value, id) => `class Use${id}(${value}): pass`,
  classBody: (value, id) => `class Use${id}:\n    kind = ${value}`,
  default: (value, id) => `def use${id}(x=${value}): pass`,
  annotation: (value, id) => `def use${id}(x: ${value}): pass`,
  decorator: (value, id) => `@${value}.mark\ndef use${id}(): pass`,
  comprehension: (value, id) => `use${id} = [${value} for _ in (1, 2)]`,
  called: (value, id) => `def use${id}():\n    return ${value}\nuse${id}()`,
};

const indent = (code) => code.replace(/^/gm, "    ");
const guard = (exception) => (statement, read) =>
  `try:\n${indent(`${statement}\n${read}`)}\nexcept ${exception}:\n    pass`;

const PLACES = {
  top: (statement, read) => `${statement}\n${read}`,
  typeChecking: (statement) => `if TYPE_CHECKING:\n${indent(statement)}`,
  uncalled: (statement, read, id) => `def load${id}():\n${indent(`${statement}\n${read}`)}`,
  called: (statement, read, id) => `def load${id}():\n${indent(`${statement}\n${read}`)}\nload${id}()`,
  catchesImport: guard("ImportError"),
  catchesAttribute: guard("(KeyError, AttributeError)"),
  catchesAll: guard("Exception"),
  readAfterCatch: (statement, read) => `${guard("ImportError")(statement, "")}\n${read}`,
};

const oneKeyOf = (table, ...favoured) => fc.constantFrom(...Object.keys(table), ...favoured);
const link = fc.record({
  form: oneKeyOf(FORMS),
  read: oneKeyOf(READS, "none", "none", "uncalled", "uncalled"),
  place: oneKeyOf(PLACES, ...Array(9).fill("top")),
  early: fc.boolean(),
});
const program = fc.record({
  cycle: fc.shuffledSubarray(FILES, { minLength: 2, maxLength: 4 }),
  cycleLinks: fc.array(link, { minLength: 4, maxLength: 4 }),
  extras: fc.array(fc.tuple(fc.shuffledSubarray(FILES, { minLength: 2, maxLength: 2 }), link), { maxLength: 4 }),
  listsAll: fc.subarray(FILES),
  postponed: fc.subarray(FILES),
  first: fc.nat(3),
});

function render({ cycle, cycleLinks, extras, listsAll, postponed, first }) {
  const links = [...cycle.map((file, at) => [[file, cycle[(at + 1) % cycle.length]], cycleLinks[at]]), ...extras];
  const files = {
    "main.py": `import ${moduleName(cycle[first % cycle.length])}\nif __name__ == "__main__":\n    pass\n`,
  };
  for (const file of FILES) {
    const blocks = (wanted) =>
      links.flatMap(([[from, to], { form, read, place, early }], id) => {
        if (from !== file || early !== wanted) return [];
        // A star import is only allowed at module level.
        const allowed = form === "star" && place.endsWith("called") ? "name" : form;
        const [statement, value] = FORMS[allowed]({ from, module: moduleName(to), name: classIn(to), id });
        return PLACES[place](statement, READS[read](value, id), id);
      });
    files[file] = [
      postponed.includes(file) ? "from __future__ import annotations" : "",
      "import importlib\nfrom typing import TYPE_CHECKING",
      listsAll.includes(file) ? `__all__ = ["${classIn(file)}"]` : "",
      ...blocks(true),
      `class ${classIn(file)}:\n    mark = staticmethod(lambda function: function)`,
      ...blocks(false),
      "",
    ].join("\n");
  }
  return files;
}

let samples;
beforeAll(() => {
  const projects = fc
    .sample(program, { seed: SEED, numRuns: PROGRAMS })
    .map(render)
    .map((files) => ({ files, root: makeProject(files) }));
  const verdicts = askPython(projects);
  samples = projects.map(({ root, files }) => ({
    ...analyse(root),
    real: verdicts[root],
    source: Object.entries(files)
      .map(([file, text]) => `# ${file}\n${text}`)
      .join(""),
  }));
});

test("the programs crash, load, and depend on order, each often enough to judge by", () => {
  const crashing = samples.filter(({ real }) => real["main.py"]).length;
  const safe = samples.filter(({ real }) => !Object.values(real).some(Boolean)).length;
  expect(Math.min(crashing, safe, PROGRAMS - crashing - safe)).toBeGreaterThan(PROGRAMS / 20);
});

test("the error is exactly the crash of main.py", () => {
  for (const { errors, real, source } of samples) {
    expect.soft(errors.map(essenceOf), source).toEqual(real["main.py"] ? [essenceOf(real["main.py"])] : []);
  }
});

test("each order warning names a module that crashes at that read when it is imported first", () => {
  for (const { errors, warnings, real, source } of samples) {
    for (const warning of warnings.filter(({ messageId }) => messageId === "orderDependent")) {
      expect.soft(essenceOf(warning), source).toBe(real[warning.start] && essenceOf(real[warning.start]));
      expect.soft(errors.map(essenceOf), source).not.toContain(essenceOf(warning));
    }
  }
});

test("a program that crashes in some order gets an error or an order warning", () => {
  for (const { errors, warnings, real, source } of samples) {
    const reported = errors.length > 0 || warnings.some(({ messageId }) => messageId === "orderDependent");
    expect.soft(reported, source).toBe(Object.values(real).some(Boolean));
  }
});
