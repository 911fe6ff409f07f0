/** Which of an editor's documents are checked, and as which files. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { attempt } from "../../model/attempt.js";
import { isSourceFile } from "../../project/paths.js";
import { findRoot, isSharedFolder } from "../../project/root.js";
import type { Subject } from "./calls.js";

/** "Go to definition" leads into these, and a check there would read all of Python's library. */
const INSTALLED = /(^|[\\/])((site|dist)-packages|node_modules|typeshed[\w-]*|lib(64)?[\\/]python\d[\w.]*)[\\/]/;

export interface OpenFile extends Subject {
  /** A copy, which later edits leave as it is. */
  document: TextDocument;
}

/** Undefined for what is no file of this machine, such as `untitled:1` or an old version under `git:`. */
export function pathOf(uri: string): string | undefined {
  const file = attempt(() => path.resolve(fileURLToPath(uri)));
  // VS Code writes a drive's letter in lower case, and Node in upper case.
  return file?.includes("\0") ? undefined : file?.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

export class OpenFiles {
  /** The workspace's. */
  readonly folders = new Set<string>();
  /** Each document's latest version at which its file was seen on disk. */
  readonly #lastOnDisk = new WeakMap<TextDocument, number>();

  constructor(private readonly documents: { all(): TextDocument[] }) {}

  /** Every source file that is open, checked or not. */
  paths(): string[] {
    return this.documents.all().flatMap(({ uri }) => [pathOf(uri) ?? ""].filter(isSourceFile));
  }

  /** By URI. */
  checked(): Map<string, OpenFile> {
    return new Map(
      this.documents.all().flatMap((live) => {
        const { uri, languageId, version } = live;
        const file = pathOf(uri);
        const cwd = file !== undefined && isSourceFile(file) ? this.#cwdFor(file) : undefined;
        if (file === undefined || cwd === undefined || this.#isLeftOver(live, file)) return [];
        return [[uri, { file, cwd, document: TextDocument.create(uri, languageId, version, live.getText()) }] as const];
      }),
    );
  }

  #cwdFor(file: string): string | undefined {
    const [folder] = [...this.folders]
      .filter((each) => !isSharedFolder(each) && file.startsWith(each + path.sep))
      .sort((a, b) => b.length - a.length);
    const cwd = folder ?? path.dirname(file);
    const isInstalled = INSTALLED.test(file.slice(folder?.length));
    // A loose file in the home folder would make all of that its project.
    return isInstalled || isSharedFolder(findRoot(path.dirname(file), cwd)) ? undefined : cwd;
  }

  /** Editors keep a file open after it is deleted or renamed. It counts again once it is edited. */
  #isLeftOver(document: TextDocument, file: string): boolean {
    if (!fs.existsSync(file)) return this.#lastOnDisk.get(document) === document.version;
    this.#lastOnDisk.set(document, document.version);
    return false;
  }
}
