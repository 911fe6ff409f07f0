// Plants faults that `--fix` may cure in a copy of a project.
import fs from "node:fs";
import path from "node:path";

/** Decides, one place at a time, whether to plant there. */
export type Chance = (share: number) => boolean;

const PYTHON_TEST = /(^|\/)test\w*\.py$/;
const JAVASCRIPT_TEST = /\.test\.[jt]sx?$/;
const DATABASE_CLASS = /^(class \w+\((?:\w+, )*)(?:test\.)?(?:Transaction)?TestCase\b/gm;

function withImport(text: string, statement: string): string {
  return text.replace(/^(?=from (?!__future__)|import )/m, `${statement}\n`);
}

function editedPython(text: string, plant: (kind: string, share: number) => boolean): string {
  const imports = new Set<string>();
  const edited = text
    .replace(DATABASE_CLASS, (whole, start: string) => {
      if (plant("SimpleTestCase", 0.3)) {
        imports.add("from django.test import SimpleTestCase  # planted");
        return `${start}SimpleTestCase`;
      }
      if (!plant("unittest.TestCase", 0.4)) return whole;
      imports.add("import unittest  # planted");
      return `${start}unittest.TestCase`;
    })
    .replace(/^from \.(?=\w+ import )/gm, (whole) => (plant("implicit relative import", 0.15) ? "from " : whole));
  return [...imports].reduce(withImport, edited);
}

function misnamed(file: string): string {
  return file.replace(/(?<=^|\/)test_(\w+)\.py$/, "$1_tests.py").replace(/\.test\./, ".tests.");
}

/** Gives the kind of each fault that it planted. */
export function plantFaults(root: string, files: readonly string[], chance: Chance): string[] {
  const planted: string[] = [];
  const plant = (kind: string, share: number) => chance(share) && planted.push(kind) > 0;
  const at = (file: string) => path.join(root, file);
  const isPythonTest = (file: string) => PYTHON_TEST.test(file) && fs.readFileSync(at(file)).includes("def test");
  const tests = files.filter((file) => isPythonTest(file) || JAVASCRIPT_TEST.test(file));
  const moved = new Set<string>();

  for (const file of tests) {
    const isPython = PYTHON_TEST.test(file);
    let text = fs.readFileSync(at(file), "utf8");
    if (isPython && /\bdjango\b/.test(text)) text = editedPython(text, plant);
    if (plant("unused directive", 0.2))
      text += `${isPython ? "#" : "//"} eslint-disable-line hermetic/no-circular-import\n`;
    fs.writeFileSync(at(file), text);
    // One file keeps its name, so that the suite still starts.
    if (misnamed(file) !== file && moved.size < tests.length - 1 && plant("renamed file", 0.35)) {
      fs.renameSync(at(file), at(misnamed(file)));
      moved.add(file);
    }
  }
  for (const folder of new Set(tests.map((file) => path.dirname(file)))) {
    const init = path.join(folder, "__init__.py");
    const isEmpty = files.includes(init) && fs.statSync(at(init)).size === 0;
    if (isEmpty && plant("removed __init__.py", 0.35)) fs.rmSync(at(init));
  }
  return planted;
}
