// Ships the grammar's WebAssembly alone, so users install none of tree-sitter-python's native builds.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";

const [installedIn = "."] = process.argv.slice(2);
const source = path.join(installedIn, "node_modules/tree-sitter-python");
const target = "dist/grammar";
fs.mkdirSync(target, { recursive: true });
for (const name of ["tree-sitter-python.wasm", "LICENSE"]) {
  fs.copyFileSync(path.join(source, name), path.join(target, name));
}
