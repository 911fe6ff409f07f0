import type { Edit } from "../../model/finding.js";
import { contains } from "../../model/location.js";
import { javascriptFacts } from "../../project/javascript/facts.js";
import { pythonFacts } from "../../project/python/facts.js";
import type { Workspace } from "../../project/workspace.js";
import type { Wipe } from "../../loading/test-process/wipe-log.js";

/** A whole line that gives a variable a plain string, and so needs nothing that stands above it. */
const SETS_A_STRING =
  /^(os\.environ\[["']\w+["']\] *= *|process\.env\.\w+ *= *|os\.environ\.setdefault\(["']\w+["'], *)(["'])[^"'\n]*\2\)?;?[ \t]*((#|\/\/).*)?\r?\n/;

/** Moves a late assignment of a variable above the statement of the same file that makes the client. */
export function earlierSetting(workspace: Workspace, file: string, { opened, lateSetting }: Wipe): Edit[][] {
  const text = workspace.read(file) ?? "";
  const isPython = file.endsWith(".py");
  const [cause, setting] = [opened.find((step) => step.file === file), lateSetting?.trace.at(-1)];
  if (!cause || setting?.file !== file) return [];
  // A static import is no statement of the body, and would run first wherever the assignment stood.
  const { body } = (isPython ? pythonFacts : javascriptFacts)(workspace, file);
  const [above, moved] = [cause, setting].map(({ span }) => body.find((statement) => contains(statement, span)));
  if (!above || !moved || above.start >= moved.start) return [];
  const lineStart = (offset: number) => text.lastIndexOf("\n", offset) + 1;
  const [target, start] = [lineStart(above.start), lineStart(moved.start)];
  const line = SETS_A_STRING.exec(text.slice(start))?.[0];
  const isOwnLine = isPython ? target === above.start : /^((const|let|var) +)?$/.test(text.slice(target, above.start));
  if (line === undefined || !isOwnLine) return [];
  const needsImport = isPython && !/^import os\s*$/m.test(text.slice(0, target));
  const added = needsImport ? `import os${line.endsWith("\r\n") ? "\r\n" : "\n"}${line}` : line;
  return [
    [
      { start: target, end: target, text: added },
      { start, end: start + line.length, text: "" },
    ],
  ];
}
