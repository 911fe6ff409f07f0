// Ships the grammar's WebAssembly alone, so users install none of tree-sitter-python's native builds.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const source = path.dirname(createRequire(import.meta.url).resolve("tree-sitter-python/package.json"));
const target = "dist/grammar";
fs.mkdirSync(target, { recursive: true });
for (const name of ["tree-sitter-python.wasm", "LICENSE"]) {
  fs.copyFileSync(path.join(source, name), path.join(target, name));
}
