// Usage: npm run bench -- DIR. Times hermetic beside its peers for the checkout's main language.
import fs from "node:fs";
import path from "node:path";
import { CACHE_FOLDER } from "../../src/project/cache/folder.js";
import { CHECK, surveyCheckout } from "./checkout.js";
import { timeEdits } from "./edits.js";
import { comparePython } from "./python-peers.js";
import { compareSizes } from "./scaling.js";
import { median, NO_CACHE, printRatio, printRow, time } from "./timing.js";
import { compareTypeScript } from "./typescript-peers.js";

async function bench(root: string): Promise<void> {
  const checkout = surveyCheckout(root);
  printRow(`${checkout.sources.length} ${checkout.isPython ? "Python" : "TypeScript"} files`);
  fs.rmSync(path.join(root, CACHE_FOLDER), { recursive: true, force: true });
  const cold = time(root, "hermetic check, no cache", CHECK, { env: NO_CACHE, runs: 3 });
  time(root, "hermetic check, filling the cache", CHECK);
  const warm = time(root, "hermetic check, warm cache", CHECK, { runs: 5 });
  const peer = checkout.isPython ? comparePython(checkout, cold) : compareTypeScript(checkout, cold, warm);
  printRatio("peak memory: hermetic / the peer", cold.megabytes / peer.megabytes);
  compareSizes(checkout.isPython);

  const edits = await timeEdits(checkout);
  printRow(
    "an edit in a live process: median, worst",
    ...[median(edits), Math.max(...edits)].map((it) => `${it.toFixed(2)} s`),
  );
  printRatio("no cache / the median edit", cold.seconds / median(edits));
  printRow("files under 1/40 of no cache", `${edits.filter((it) => it < cold.seconds / 40).length} of ${edits.length}`);
}

const [given] = process.argv.slice(2);
try {
  if (given === undefined) throw new Error("Usage: npm run bench -- DIR");
  // npm runs a script in the package's folder, and tells it where the user was.
  const root = path.resolve(process.env.INIT_CWD ?? ".", given);
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${given} is not a folder.`);
  await bench(fs.realpathSync(root));
} catch (error) {
  process.stderr.write(`${(error as Error).message}\n`);
  process.exitCode = 2;
}
