// Plants faults in a copy of a JavaScript or TypeScript project, and counts how many the built command finds.
import console from "node:console";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import picomatch from "picomatch";
import { Checkout } from "./checkout.js";
import { closingPlants, hoistPlants } from "./cycles.js";
import { LoadOrder } from "./load-order.js";
import { shuffler, type Plant, type Shuffle } from "./plant.js";
import { queryPlants } from "./queries.js";
import { mockPlants, renamePlants } from "./test-files.js";
import { Trial, type Verdict } from "./trial.js";

const USAGE = `Usage: tsx scripts/blindness/javascript/main.ts CHECKOUT [options]
  --seed N            Chooses the plants (default: 1)
  --count N           Plants of each kind, and a third as many of each kind of cycle (default: 15)
  --kinds A,B         Some of orm, service, mock, rename, closing and hoist
  --entry GLOB        Each file that matches starts a process of its own. Cycles are planted only where one crashes
  --together GLOB,…   One process loads all the files that match, in this order
  --command FILE      Another build of the command`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "15" },
    kinds: { type: "string", default: "orm,service,mock,rename,closing,hoist" },
    entry: { type: "string", multiple: true, default: [] },
    together: { type: "string", multiple: true, default: [] },
    command: { type: "string", default: path.resolve(import.meta.dirname, "../../../dist/src/cli/main.js") },
  },
});
const [seed, count] = [Number(values.seed), Number(values.count)];
if (positionals.length !== 1 || !Number.isInteger(seed) || !(count > 0)) {
  console.error(USAGE);
  process.exit(2);
}

const checkout = new Checkout(fs.realpathSync(positionals[0] ?? "."));
const matching = (glob: string) => checkout.sources.filter((file) => picomatch.isMatch(checkout.pathOf(file), glob));
const order = new LoadOrder(checkout, [
  ...values.entry.flatMap(matching).map((source) => [source]),
  ...values.together.map((globs) => globs.split(",").flatMap(matching)),
]);

/** A process stops at its first crash, so a cycle is planted alone. */
const KINDS: Record<string, { plants: (shuffle: Shuffle) => Iterable<Plant>; isAlone?: boolean } | undefined> = {
  orm: { plants: (shuffle) => queryPlants(checkout, shuffle, "orm") },
  service: { plants: (shuffle) => queryPlants(checkout, shuffle, "service") },
  mock: { plants: (shuffle) => mockPlants(checkout, shuffle) },
  rename: { plants: (shuffle) => renamePlants(checkout, shuffle) },
  closing: { plants: (shuffle) => closingPlants(checkout, shuffle, order), isAlone: true },
  hoist: { plants: (shuffle) => hoistPlants(checkout, shuffle, order), isAlone: true },
};

const chosen = values.kinds.split(",").map((name) => {
  const kind = KINDS[name];
  if (!kind) throw new Error(`There is no kind of plant called ${name}`);
  const plants: Plant[] = [];
  for (const plant of kind.plants(shuffler(seed))) if (plants.push(plant) >= (kind.isAlone ? count / 3 : count)) break;
  return { name, plants, groups: kind.isAlone ? plants.map((plant) => [plant]) : [plants] };
});

const trial = new Trial(checkout.root, path.resolve(values.command));
try {
  const verdicts = trial.judge(chosen.flatMap(({ groups }) => groups));
  for (const { name, plants } of chosen) {
    const having = (verdict: Verdict) => plants.filter((plant) => verdicts.get(plant) === verdict);
    const [errors, warnings, missed] = [having("error"), having("warning"), having("missed")];
    console.log(`${name}: ${plants.length} planted, ${errors.length} errors, ${warnings.length} only warnings`);
    for (const { description } of warnings) console.log(`  warning ${description}`);
    for (const { description } of missed) console.log(`  missed ${description}`);
  }
} finally {
  trial.close();
}
