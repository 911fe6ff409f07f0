/** Lints a scratch copy of the project with plants in it. */
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import process from "node:process";
import type { ESLint } from "eslint";
import type { Plant } from "./plant.js";

export type Verdict = "error" | "warning" | "missed";

interface Reported {
  file: string;
  line: number;
  rule: string;
  isError: boolean;
}

export class Trial {
  readonly #copy = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "blindness-")));

  constructor(
    private readonly root: string,
    private readonly command: string,
  ) {
    fs.cpSync(root, this.#copy, { recursive: true, filter: (file) => !/[\\/](\.git|node_modules)$/.test(file) });
    execFileSync("git", ["init", "--quiet"], { cwd: this.#copy });
  }

  /** A finding counts only if the project does not have it without the plants. */
  judge(groups: readonly (readonly Plant[])[]): Map<Plant, Verdict> {
    const filesOf = (plants: readonly Plant[]) => plants.flatMap(({ expected }) => expected.map(({ file }) => file));
    const before = new Set(this.#lint(filesOf(groups.flat())).map((finding) => JSON.stringify(finding)));
    const verdicts = new Map<Plant, Verdict>();
    for (const plants of groups) {
      const fresh = this.#withPlants(plants, () => this.#lint(filesOf(plants))).filter(
        (finding) => !before.has(JSON.stringify(finding)),
      );
      for (const plant of plants) {
        const hits = fresh.filter(({ file, line, rule }) =>
          plant.expected.some((place) => place.file === file && line >= place.fromLine && place.rules.includes(rule)),
        );
        verdicts.set(plant, hits.some(({ isError }) => isError) ? "error" : hits.length > 0 ? "warning" : "missed");
      }
    }
    return verdicts;
  }

  close(): void {
    fs.rmSync(this.#copy, { recursive: true, force: true });
  }

  #withPlants<T>(plants: readonly Plant[], action: () => T): T {
    const changes = plants.flatMap(({ files }) => [...files]);
    for (const [file, text] of changes) {
      if (text === undefined) fs.rmSync(path.join(this.#copy, file));
      else fs.writeFileSync(path.join(this.#copy, file), text);
    }
    const result = action();
    for (const [file] of changes) {
      const [original, copy] = [path.join(this.root, file), path.join(this.#copy, file)];
      if (fs.existsSync(original)) fs.copyFileSync(original, copy);
      else fs.rmSync(copy);
    }
    return result;
  }

  #lint(files: readonly string[]): Reported[] {
    const present = [...new Set(files)].filter((file) => fs.existsSync(path.join(this.#copy, file)));
    if (present.length === 0) return [];
    const { stdout, stderr } = spawnSync(
      process.execPath,
      [this.command, "check", "--no-config", "--format", "json", ...present],
      { cwd: this.#copy, encoding: "utf8", maxBuffer: Infinity },
    );
    if (stdout === "") throw new Error(`The check did not run: ${stderr}`);
    return (JSON.parse(stdout) as ESLint.LintResult[]).flatMap(({ filePath, messages }) =>
      messages.map(({ line, ruleId, severity }) => ({
        file: path.relative(this.#copy, filePath),
        line,
        rule: ruleId?.replace("hermetic/", "") ?? "parsing",
        isError: severity === 2,
      })),
    );
  }
}
