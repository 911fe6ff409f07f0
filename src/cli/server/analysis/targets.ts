import fs from "node:fs";
import path from "node:path";
import { remember } from "../../../model/cache.js";
import { BatchLinter, type Target } from "../../lint.js";
import { planBatches } from "../../targets.js";
import type { Subject } from "../calls.js";

/** An editor may hold a file whose folder is yet to be made, or has been deleted. */
function nearestExisting(folder: string): string {
  return fs.existsSync(folder) || folder === path.dirname(folder) ? folder : nearestExisting(path.dirname(folder));
}

/** How open files are linted, for one state of them and the disk. ESLint remembers each file's config. */
export class Targets {
  readonly #byFolder = new Map<string, Promise<BatchLinter | undefined>>();
  readonly #byConfig = new Map<string, BatchLinter>();

  constructor(private readonly ignoreConfig: boolean) {}

  /** Moves to the subject's folder, from which errors name their files. Undefined if the file is not to be checked. */
  async enter({ file, cwd: wanted }: Subject): Promise<Target | undefined> {
    const [folder, cwd] = [nearestExisting(path.dirname(file)), nearestExisting(wanted)];
    process.chdir(cwd);
    const linter = await remember(this.#byFolder, folder, async () => {
      const [batch] = await planBatches([folder], cwd, this.ignoreConfig);
      return batch && remember(this.#byConfig, batch.configFile ?? batch.cwd, () => new BatchLinter(batch));
    });
    return linter?.targetFor(file);
  }
}
