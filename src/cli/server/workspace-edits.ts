/** A fix in the protocol's terms. */
import { diffLines } from "diff";
import { CreateFile, RenameFile, TextDocumentEdit, TextEdit, type WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Edit } from "../../model/finding.js";
import type { ChangedFile } from "./calls.js";
import type { Snapshot } from "./snapshot.js";

export type Changes = NonNullable<WorkspaceEdit["documentChanges"]>;

/** `version` is null for a file that is not open. */
export function documentEdit(document: TextDocument, version: number | null, edits: readonly Edit[]): TextDocumentEdit {
  return TextDocumentEdit.create(
    { uri: document.uri, version },
    edits.map(({ start, end, text }) =>
      TextEdit.replace({ start: document.positionAt(start), end: document.positionAt(end) }, text),
    ),
  );
}

/** Only the lines that differ, so that the cursor, marks and folds stay where they are. */
function editsBetween(before: string, after: string): Edit[] {
  const edits: Edit[] = [];
  let offset = 0;
  for (const { value, added, removed } of diffLines(before, after)) {
    const start = offset;
    if (!added) offset += value.length;
    if (!added && !removed) continue;
    const text = added ? value : "";
    const last = edits.at(-1);
    if (last?.end === start) Object.assign(last, { end: offset, text: last.text + text });
    else edits.push({ start, end: offset, text });
  }
  return edits;
}

function textChangesOf({ original, text }: ChangedFile, snapshot: Snapshot): Changes {
  if (!original || original.text === text) return [];
  const open = snapshot.at(original.file)?.document;
  if (open) return [documentEdit(open, open.version, editsBetween(original.text, text))];
  // The editor will strip a byte-order mark as it loads the file.
  const [before = "", after = ""] = [original.text, text].map((each) => each.replace(/^\uFEFF/, ""));
  return [
    documentEdit(TextDocument.create(snapshot.uriOf(original.file), "", 0, before), null, editsBetween(before, after)),
  ];
}

/** Texts are edited under their old names, and then the files move. */
export function changesOf(files: readonly ChangedFile[], snapshot: Snapshot): Changes {
  const operations = files.flatMap(({ file, original }): Changes => {
    if (!original) return [CreateFile.create(snapshot.uriOf(file))];
    return original.file === file ? [] : [RenameFile.create(snapshot.uriOf(original.file), snapshot.uriOf(file))];
  });
  return [...files.flatMap((file) => textChangesOf(file, snapshot)), ...operations];
}

/** For an editor that knows neither versions nor operations on files. */
export function withoutVersions(changes: Changes): WorkspaceEdit {
  const edits = changes.filter((change) => TextDocumentEdit.is(change));
  return {
    changes: Object.fromEntries(edits.map(({ textDocument, edits }) => [textDocument.uri, edits as TextEdit[]])),
  };
}
