/** A free name, in the same folder, under which a run would collect a file. */
import { posix } from "node:path";
import { isJavaScript, stemOf } from "../../../project/javascript/extensions.js";
import type { Workspace } from "../../../project/workspace.js";
import type { Plan } from "../../../loading/javascript/test-runs/plans.js";
import { reachOf } from "../../../loading/javascript/test-runs/reach.js";
import { runOf } from "../../../loading/javascript/test-runs/runs.js";
import { firstTestOf } from "./declarations.js";

const USUAL_SUFFIXES = [".test", ".spec", "-test", "_test", "-spec", "_spec", "Test", "Spec"];

/** `cart` for `cart.tests.js`, `cart.spec..js`, `test_cart.js` and `cartSpec.js`. */
function subjectOf(file: string): string {
  return stemOf(posix.basename(file))
    .replace(/[.\s]+$/, "")
    .replace(/[._,-](tests?|specs?)$/i, "")
    .replace(/(?<=[a-z\d])(Tests?|Specs?)$/, "")
    .replace(/^(tests?|spec)[._-]/i, "");
}

/** Those that the run's files have, the commonest first, and then the usual ones. */
function suffixesOf(workspace: Workspace, plan: Plan): string[] {
  const counts = new Map<string, number>();
  for (const file of runOf(workspace, plan).files) {
    const suffix = /([._-](test|spec)s?|Test|Spec|\.[\w-]+)$/.exec(stemOf(posix.basename(file)))?.[0];
    if (suffix !== undefined) counts.set(suffix, (counts.get(suffix) ?? 0) + 1);
  }
  const used = [...counts].sort((a, b) => b[1] - a[1]).map(([suffix]) => suffix);
  return [
    ...new Set([...used.filter((suffix) => USUAL_SUFFIXES.includes(suffix)), ...USUAL_SUFFIXES, ...used.slice(0, 3)]),
  ];
}

export function freeMatchingName(workspace: Workspace, plan: Plan, file: string): string | undefined {
  const [folder, subject] = [posix.dirname(file), subjectOf(file)];
  const pathOf = (stem: string) => posix.join(folder, stem + posix.extname(file));
  const isAccepted = (stem: string) => reachOf(workspace, plan, file, pathOf(stem)) === "collected";
  const suffix = workspace.getFor(suffixesOf, plan).find((each) => isAccepted(subject + each));
  if (suffix === undefined) return undefined;

  const siblings = [...workspace.entries(folder).keys()]
    .map((name) => posix.join(folder, name))
    .filter((other) => other !== file);
  // Names that differ only in case or in extension clash on some disks, and once compiled.
  const taken = new Set(siblings.map((other) => stemOf(posix.basename(other)).toLowerCase()));
  // Files that want the same name take the free ones in order.
  const rivals = siblings.filter(
    (other) =>
      other < file &&
      isJavaScript(other) &&
      subjectOf(other).toLowerCase() === subject.toLowerCase() &&
      typeof reachOf(workspace, plan, other) === "object" &&
      firstTestOf(workspace, other),
  );
  const stems = Array.from(
    { length: rivals.length + 10 },
    (_, index) => (index > 0 ? `${subject}-${index + 1}` : subject) + suffix,
  );
  const stem = stems.filter((each) => !taken.has(each.toLowerCase()))[rivals.length];
  return stem !== undefined && isAccepted(stem) ? pathOf(stem) : undefined;
}
