/** Carries a workspace's computations from one process to the next. */
import { INPUT, UNKNOWN_CONTENT, type Input } from "../disk.js";
import { folderOf } from "../paths.js";
import { UNSURE } from "../stamps.js";
import { Workspace } from "../workspace.js";
import { hashOf, isCacheEnabled, readEntry, writeEntry } from "./folder.js";
import { prune, STORE_PREFIX } from "./pruning.js";
import { StoredShapes } from "./python-shapes.js";
import { encode, SavedGraph } from "./saved-graph.js";
import { snapshotOf } from "./snapshot.js";

const entryOf = ({ settings }: Workspace): string => STORE_PREFIX + hashOf(JSON.stringify(settings));

function inputOf(saved: SavedGraph, id: number): Input {
  const [stamp = UNSURE, hash = UNKNOWN_CONTENT] = saved.textOf(id).split("|");
  const { detail, key } = saved.labelOf(id);
  return [detail + key, stamp, hash];
}

function bytesOf({ disk, computations, unsaved }: Workspace): Buffer {
  const notOnDisk = unsaved ? [INPUT.text + unsaved.file, INPUT.listing + folderOf(unsaved.file)] : [];
  const textOfInput = (name: string): string => {
    const [, stamp, hash] = notOnDisk.includes(name) ? [name, UNSURE, UNKNOWN_CONTENT] : disk.inputOf(name);
    return `${stamp}|${hash}`;
  };
  return encode(snapshotOf(computations, textOfInput, (file) => disk.knowsMissing(file)));
}

export class Store {
  /** Files may have gone, and left their entries behind. */
  #mayHoldLeftovers = true;
  readonly #shapes = new StoredShapes();

  /** Gives a new workspace all that was saved, and names the inputs that have changed since. */
  resume(workspace: Workspace): string[] {
    this.#shapes.resume(workspace.root);
    const entry = readEntry(workspace.root, entryOf(workspace), workspace.root);
    if (!entry) return [];
    const saved = new SavedGraph(entry);
    workspace.computations.resume(saved);
    const inputs = saved.idsOf("input").map((id) => inputOf(saved, id));
    const changed = inputs.filter((input) => !workspace.disk.adopt(input)).map(([name]) => name);
    this.#mayHoldLeftovers = changed.some((name) => name.startsWith(INPUT.listing));
    return changed;
  }

  /** A workspace on the same disk, which starts from what this one saves. It works with the cache turned off too. */
  reopen(workspace: Workspace): Workspace {
    const bytes = bytesOf(workspace);
    this.save(workspace, () => bytes);
    const successor = new Workspace(workspace.disk, workspace.settings, workspace.unsaved);
    successor.computations.resume(new SavedGraph(bytes));
    return successor;
  }

  save(workspace: Workspace, bytes = () => bytesOf(workspace)): void {
    const { root, disk, computations } = workspace;
    if (!isCacheEnabled() || !(computations.hasChanged || disk.hasManyNewStamps)) return;
    writeEntry(root, entryOf(workspace), root, bytes);
    this.#shapes.save(root);
    computations.hasChanged = false;
    if (this.#mayHoldLeftovers) prune(workspace);
    this.#mayHoldLeftovers = false;
  }
}
