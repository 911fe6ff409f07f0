/** Lints unsaved edits in one process, as an editor does. */
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ESLint } from "eslint";
import type plugin from "../../src/index.js";
import type { Checkout } from "./checkout.js";
import { own } from "./peers.js";
import { median } from "./timing.js";

const FILES = 21;
const EDITS = 3;

/** For files spread evenly over the project: the seconds that an edit takes, fastest file first. */
export async function timeEdits({ root, sources, isPython }: Checkout): Promise<number[]> {
  const built = (await import(pathToFileURL(own("dist/src/index.js")).href)) as { default: typeof plugin };
  const eslint = new ESLint({ cwd: root, overrideConfigFile: true, overrideConfig: built.default.configs.recommended });
  const step = Math.ceil(sources.length / FILES);
  const medians: number[] = [];
  for (const file of sources.filter((_, index) => index % step === Math.floor(step / 2))) {
    const filePath = path.join(root, file);
    const text = fs.readFileSync(filePath, "utf8");
    // Every offset moves, and the module gains a name.
    const edited = (edit: number): string =>
      isPython
        ? `${"\n".repeat(edit + 1)}${text}\nedited_${edit} = 1\n`
        : `${"\n".repeat(edit + 1)}${text}\nexport const edited${edit} = 1;\n`;
    await eslint.lintText(edited(EDITS), { filePath });
    const times: number[] = [];
    for (let edit = 0; edit < EDITS; edit++) {
      const started = performance.now();
      await eslint.lintText(edited(edit), { filePath });
      times.push((performance.now() - started) / 1000);
    }
    medians.push(median(times));
  }
  return medians.sort((a, b) => a - b);
}
