/** Compares what a line costs in other projects with what it costs in the first. */
import fs from "node:fs";
import path from "node:path";
import { CHECK, surveyCheckout } from "./checkout.js";
import { NO_CACHE, printRow, timeOnce } from "./timing.js";

const SOURCE = /\.(py|[cm]?[jt]s|[jt]sx|vue|svelte)$/;

/** In a smaller project, the start of Node is most of the cost. */
const FEWEST_LINES = 20_000;

function linesIn(root: string): number {
  return surveyCheckout(root)
    .files.filter((file) => SOURCE.test(file))
    .reduce((lines, file) => lines + fs.readFileSync(path.join(root, file), "latin1").split("\n").length - 1, 0);
}

function measure(root: string, lines: number) {
  return { root, lines, ...timeOnce(root, CHECK, { env: NO_CACHE }) };
}

export function comparePerLine(reference: string, others: string[]): void {
  const base = measure(reference, linesIn(reference));
  printRow("", "lines", "seconds", "MB", "time / line", "MB / line");
  const print = ({ root, lines, seconds, megabytes }: typeof base): void => {
    const ratios = [seconds / base.seconds, megabytes / base.megabytes].map((ratio) => (ratio * base.lines) / lines);
    const cells = [String(lines), seconds.toFixed(2), megabytes.toFixed(0)];
    printRow(path.basename(root), ...cells, ...ratios.map((ratio) => `${ratio.toFixed(2)}×`));
  };
  print(base);
  for (const root of others) {
    const lines = linesIn(root);
    if (lines > FEWEST_LINES) print(measure(root, lines));
  }
}
