import fc from "fast-check";
import { expect, it } from "vitest";
import { circularImports } from "../../../../src/checks/no-circular-import/findings.js";
import { dependencyCycles } from "../../../../src/checks/no-dependency-cycle/findings.js";
import { applyEdits } from "../../../../src/checks/shared/edits.js";
import { askPython } from "../../../rules/no-circular-import/python/support.js";
import { makeProject, workspaceAt } from "../../../support/project.js";

const NAMES = ["a", "b", "c", "d"];
const USES = [
  (name) => `def typed(x: ${name}): pass`,
  (name) => `def late():\n    return ${name}`,
  (name) => `class Child(${name}): pass`,
];
const anImport = fc.record({ from: fc.constantFrom(...NAMES), style: fc.nat(2), use: fc.constantFrom(0, 0, 1, 1, 2) });
const aModule = fc.uniqueArray(anImport, { maxLength: 2, selector: ({ from }) => from });
const aPackage = fc.record({ modules: fc.tuple(...NAMES.map(() => aModule)), exported: fc.shuffledSubarray(NAMES) });

function filesOf({ modules, exported }) {
  const files = { "shop/__init__.py": exported.map((name) => `from .${name} import ${name.toUpperCase()}\n`).join("") };
  for (const [position, own] of NAMES.entries()) {
    const imports = modules[position].filter(({ from }) => from !== own);
    const lines = imports.map(({ from, style, use }) => {
      const name = from.toUpperCase();
      if (style === 0) return [`from . import ${from}`, USES[use](`${from}.${name}`)];
      return [`from .${style === 1 && exported.includes(from) ? "" : from} import ${name}`, USES[use](name)];
    });
    files[`shop/${own}.py`] = [
      ...lines.map(([it]) => it),
      `class ${own.toUpperCase()}: pass`,
      ...lines.map(([, it]) => it),
      "",
    ].join("\n");
  }
  return files;
}

it("never makes an import crash that CPython loaded before, and leaves the file without a crash", () => {
  const trials = fc.sample(aPackage, { seed: 1, numRuns: Number(process.env.RUNS ?? 80) }).flatMap((shape) => {
    const files = filesOf(shape);
    const root = makeProject(files);
    const workspace = workspaceAt(root);
    return Object.entries(files).flatMap(([file, text]) =>
      [...circularImports(workspace, file), ...dependencyCycles(workspace, file)].flatMap(({ fix }) => {
        const fixed = fix && { ...files, [file]: applyEdits(text, fix) };
        return fixed ? { file, before: { root, files }, after: { root: makeProject(fixed), files: fixed } } : [];
      }),
    );
  });
  expect(trials.length).toBeGreaterThan(10);
  const crashes = askPython(trials.flatMap(({ before, after }) => [before, after]));
  for (const { file, before, after } of trials) {
    const harm = Object.entries<{ file: string } | null>(crashes[after.root]).filter(
      ([start, crash]) => crash && (crash.file === file || !crashes[before.root][start]),
    );
    expect(harm, JSON.stringify([file, before.files, after.files[file]], null, 1)).toEqual([]);
  }
});
