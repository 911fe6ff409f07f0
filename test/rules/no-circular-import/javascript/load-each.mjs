// Imports each file that it is given, and prints where each one threw. No two of them share a module.
import fs from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";

const outcomes = [];
for (const { root, start } of JSON.parse(fs.readFileSync(process.argv[2], "utf8"))) {
  try {
    await import(pathToFileURL(`${root}/${start}`).href);
    outcomes.push(null);
  } catch (error) {
    const [, file, line] = error.stack.split(`${root}/`)[1]?.match(/^(.+?):(\d+)/) ?? [];
    outcomes.push({ file, line: Number(line), exception: `${error.name}: ${error.message}` });
  }
}
fs.writeFileSync(process.argv[2], JSON.stringify(outcomes));
