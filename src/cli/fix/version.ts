/** The project as a draft would leave it, laid over the disk. */
import path from "node:path";
import type { ESLint } from "eslint";
import { layOver, readSource } from "../../project/open.js";
import type { Overlay } from "../../project/overlay.js";
import { importsOf } from "../../checks/no-undiscoverable-test/test-files.js";
import { isSound } from "../../eslint/refused-files.js";
import { sourcesAt } from "../files.js";
import { lintTargets, openTarget, type Target } from "../lint.js";
import type { Draft } from "./draft.js";

export class Version {
  readonly #overlay: Overlay;
  readonly #results = new Map<string, ESLint.LintResult>();

  constructor(readonly draft: Draft) {
    this.#overlay = draft.overlay;
  }

  /** From now on the rules see this version. */
  enter(): void {
    layOver(this.#overlay);
  }

  /** Lints each file only once. */
  async lint(targets: readonly Target[]): Promise<ESLint.LintResult[]> {
    this.enter();
    const missing = targets.filter(({ filePath }) => !this.#results.has(filePath));
    for (const result of await lintTargets(missing)) this.#results.set(result.filePath, result);
    return targets.flatMap(({ filePath }) => this.#results.get(filePath) ?? []);
  }

  /** Whether a file parses. Its findings do not tell, since a file that nothing loads may be broken. */
  parses(filePath: string): boolean {
    this.enter();
    return isSound(filePath, readSource(filePath).replace(/^\uFEFF/, ""));
  }

  /** For each file, the project's files that its imports load. */
  imports(targets: readonly Target[]): Map<string, string[]> {
    this.enter();
    return new Map(
      targets.map((target) => {
        const { workspace, file } = openTarget(target);
        return [target.filePath, importsOf(workspace, file).map((it) => path.join(workspace.root, it))];
      }),
    );
  }

  /** Every source file in the workspaces of these, whatever paths were given. */
  async everythingAround(some: readonly Target[]): Promise<Target[]> {
    this.enter();
    const overlay = this.#overlay;
    const linters = new Map(some.map((target) => [openTarget(target).workspace.root, target.linter]));
    const targets = new Map<string, Target>();
    for (const [root, linter] of linters) {
      const drafted = [...overlay.keys()].filter((it) => it.startsWith(root + path.sep));
      for (const file of [...sourcesAt(root).files, ...drafted]) {
        const target = overlay.has(file) && overlay.get(file) === undefined ? undefined : await linter.targetFor(file);
        if (target) targets.set(file, target);
      }
    }
    return [...targets.values()];
  }
}
