// Times hermetic beside its peers for a checkout's main language.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { CHECK, FIRST_RUN, surveyCheckout, type Checkout } from "./checkout.js";
import { replayCommits } from "./commits.js";
import { timeEdits } from "./edits.js";
import { comparePerLine } from "./per-line.js";
import { comparePython } from "./python-peers.js";
import { compareSizes } from "./scaling.js";
import { median, printRow, time } from "./timing.js";
import { compareTypeScript } from "./typescript-peers.js";

function comparePeers(checkout: Checkout): void {
  const cold = time(checkout.root, "hermetic check, a first run", CHECK, { ...FIRST_RUN, runs: 3 });
  const warm = time(checkout.root, "hermetic check, no change", CHECK, { runs: 5 });
  if (checkout.isPython) comparePython(checkout);
  else compareTypeScript(checkout, cold, warm);
}

async function printEdits(checkout: Checkout): Promise<void> {
  const edits = await timeEdits(checkout);
  const cells = [median(edits), Math.max(...edits)].map((it) => `${it.toFixed(2)} s`);
  printRow("an edit in a live process: median, worst", ...cells);
}

const PARTS: Record<string, (checkout: Checkout) => void | Promise<void>> = {
  peers: comparePeers,
  commits: ({ root }) => {
    replayCommits(root);
  },
  sizes: ({ isPython }) => {
    compareSizes(isPython);
  },
  edits: printEdits,
};

const USAGE = `Usage: npm run bench -- DIR [--only ${Object.keys(PARTS).join("|")}]…
       npm run bench -- DIR OTHER…   compares the cost of a line in each other project with that in DIR`;

function folderAt(given: string): string {
  // npm runs a script in the package's folder, and tells it where the user was.
  const root = path.resolve(process.env.INIT_CWD ?? ".", given);
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${given} is not a folder.`);
  return fs.realpathSync(root);
}

async function main(): Promise<void> {
  const options = { only: { type: "string", multiple: true } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [root, ...others] = positionals.map(folderAt);
  const wanted = values.only ?? Object.keys(PARTS);
  if (root === undefined || wanted.some((name) => !Object.hasOwn(PARTS, name))) throw new Error(USAGE);
  if (others.length > 0) {
    if (values.only) throw new Error(USAGE);
    comparePerLine(root, others);
    return;
  }
  const checkout = surveyCheckout(root);
  if (checkout.sources.length === 0) throw new Error(`${root} has no Python or TypeScript files.`);
  printRow(`${checkout.sources.length} ${checkout.isPython ? "Python" : "TypeScript"} files`);
  for (const name of wanted) await PARTS[name]?.(checkout);
}

try {
  await main();
} catch (error) {
  process.stderr.write(`${(error as Error).message}\n`);
  process.exitCode = 2;
}
