/** Gives a JavaScript or TypeScript test file a name that its runner accepts. */
import { posix } from "node:path";
import type { Edit } from "../../../model/finding.js";
import { stemOf } from "../../../project/javascript/extensions.js";
import { fileLoadedBy, importSitesIn, javascriptImportersOf } from "../../../project/javascript/importers.js";
import { javascriptLayout } from "../../../project/javascript/layout.js";
import type { Workspace } from "../../../project/workspace.js";
import { pathMeansDatabase } from "../../../loading/javascript/test-execution/intent.js";
import type { Plan } from "../../../loading/javascript/test-runs/plans.js";
import { runOf } from "../../../loading/javascript/test-runs/runs.js";
import { escapeRegExp, replace } from "../../shared/edits.js";
import { renamesOf, unclearMention, type FileChange, type Refusal } from "../file-change.js";
import { isNamedAsTest, strandedMention } from "../mentions.js";
import { strandedNamesake } from "../namesakes.js";
import { findLostFile } from "./findings.js";

/** A bare word is a path only where a module is asked for. */
const ASKS_FOR_MODULE = /\b(from|import|require|resolve|\w*[mM]ock\w*|\w+Actual)[\s(]*$/;

/** Strings are searched as text, so that those of `jest.mock` and its like are found with the imports. */
function editsIn(workspace: Workspace, other: string, file: string, target: string): Edit[] | Refusal {
  const text = workspace.read(other) ?? "";
  const [oldStem, newStem] = [stemOf(posix.basename(file)), stemOf(posix.basename(target))];
  const literal = new RegExp(`(["'\`])((?:[^"'\`\\n]*/)?)${escapeRegExp(oldStem)}(\\.[cm]?[jt]sx?)?\\1`, "g");
  const edits: Edit[] = [];
  for (const { 0: written, 2: folder = "", 3: extension, index } of text.matchAll(literal)) {
    const isAsked = ASKS_FOR_MODULE.test(text.slice(Math.max(0, index - 40), index));
    const loaded =
      (isAsked || folder) && fileLoadedBy(workspace, { file: other, specifier: written.slice(1, -1), how: "import" });
    const start = index + 1 + folder.length;
    if (loaded === file) edits.push(replace({ start, end: start + oldStem.length }, newStem));
    else if (!loaded && extension === posix.extname(file))
      return unclearMention(workspace, other, { start, end: start });
  }
  const name = escapeRegExp(posix.basename(file));
  const command = new RegExp(
    String.raw`["'\`][^"'\`\n]*\b(node|tsx|jest|vitest|mocha|ava) [^"'\`\n]*?(?<![\w.-])${name}`,
  ).exec(text);
  if (command) return unclearMention(workspace, other, { start: command.index, end: command.index });
  // Such as an alias, or the folder of an index file.
  const indirect = importSitesIn(workspace, other).find(
    (site) =>
      fileLoadedBy(workspace, site) === file &&
      !edits.some(({ start }) => start > site.span.start && start < site.span.end),
  );
  return indirect ? unclearMention(workspace, other, indirect.span) : edits;
}

/** Those of Jest, Vitest and `node:test`. */
function snapshotsOf(file: string): string[] {
  return [
    posix.join(posix.dirname(file), "__snapshots__", `${posix.basename(file)}.snap`),
    `${file}.snap`,
    `${file}.snapshot`,
  ];
}

function doubtAbout(workspace: Workspace, plan: Plan, file: string): string | undefined {
  // It may need a server that this run does not have, and would then make the run fail.
  if (pathMeansDatabase(file) && ![...runOf(workspace, plan).files].some(pathMeansDatabase))
    return "it is an integration test, and its runner has no others";
  const exportsNames = /^export\b|\bexports\b/m.test(workspace.read(file) ?? "");
  return exportsNames && !isNamedAsTest(file) ? "it holds more than tests" : undefined;
}

export function javascriptTestFileChange(workspace: Workspace, file: string): FileChange | Refusal | undefined {
  const { rename: target, plan } = findLostFile(workspace, file) ?? {};
  if (target === undefined || !plan) return undefined;
  const renames = renamesOf(workspace, file, target, snapshotsOf);
  const stranded = strandedMention(workspace, file, target) ?? strandedNamesake(workspace, file, renames.flat());
  if (stranded) return { refusal: stranded };

  const edits = new Map<string, Edit[]>();
  const mentioning = javascriptLayout(workspace).files.filter((other) =>
    workspace.read(other)?.includes(stemOf(posix.basename(file))),
  );
  for (const other of new Set([...mentioning, ...javascriptImportersOf(workspace, file)])) {
    const found = editsIn(workspace, other, file, target);
    if ("refusal" in found) return found;
    if (found.length > 0) edits.set(other, found);
  }
  return { creates: [], renames, edits, doubt: doubtAbout(workspace, plan, file) };
}
