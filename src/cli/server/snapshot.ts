import { pathToFileURL } from "node:url";
import { remember } from "../../model/cache.js";
import type { Analyzer } from "./analyzer.js";
import type { FileChangeOffer, FixOutcome, Problem, Subject, TriedFix } from "./calls.js";
import type { OpenFile } from "./open-files.js";
import type { Stamps } from "./surroundings.js";

const subjectOf = ({ file, cwd }: OpenFile): Subject => ({ file, cwd });

/** The open files at one moment, and the answers about them. Ask only the latest, which is what the analyzer holds. */
export class Snapshot {
  readonly #problems = new Map<OpenFile, Promise<Problem[]>>();
  readonly #fileChanges = new Map<OpenFile, Promise<FileChangeOffer | undefined>>();

  constructor(
    /** By URI. */
    readonly files: ReadonlyMap<string, OpenFile>,
    readonly stamps: Stamps,
    readonly analyzer: Analyzer,
  ) {
    const texts = [...files.values()].map(({ file, document }): [string, string] => [file, document.getText()]);
    // Whatever fails here fails again in the next call, whose error is shown.
    analyzer.call("begin", texts).catch(() => undefined);
  }

  at(file: string): OpenFile | undefined {
    return [...this.files.values()].find((open) => open.file === file);
  }

  /** As the editor spells it, if it has the file open. */
  uriOf(file: string): string {
    return this.at(file)?.document.uri ?? pathToFileURL(file).href;
  }

  problemsIn(open: OpenFile): Promise<Problem[]> {
    return remember(this.#problems, open, () => this.analyzer.call("lint", subjectOf(open)));
  }

  fileChangeFor(open: OpenFile): Promise<FileChangeOffer | undefined> {
    return remember(this.#fileChanges, open, () => this.analyzer.call("offerFileChange", subjectOf(open)));
  }

  tryFix(open: OpenFile, fix: TriedFix): Promise<FixOutcome> {
    return this.analyzer.call("fix", subjectOf(open), fix);
  }
}
