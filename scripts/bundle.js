// Compiles the package's three entry points into a few files, because loading hundreds of modules took a quarter of a
// run from the cache. Dependencies stay outside. It needs no type check, and so no other development dependency.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import process from "node:process";

const [installedIn = "."] = process.argv.slice(2);
const { buildSync } = createRequire(path.resolve(installedIn, "package.json"))("esbuild");

const sourceHash = createHash("sha1");
for (const folder of ["src", "rules"]) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
  for (const name of names.sort()) sourceHash.update(fs.readFileSync(path.join(folder, name)));
}

fs.rmSync("dist/src/chunks", { recursive: true, force: true });
buildSync({
  entryPoints: ["src/index.ts", "src/cli/main.ts", "src/report/sarif/formatter.ts"],
  outdir: "dist/src",
  outbase: "src",
  chunkNames: "chunks/[name]-[hash]",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20.19",
  define: { SOURCE_HASH: JSON.stringify(sourceHash.digest("hex")) },
  logLevel: "warning",
});
