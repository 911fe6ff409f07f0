/**
 * Tests import `src` and `rules` as esbuild compiles them, and Node loads them natively. Vite would take five seconds
 * to transform them for each run, and the result is slower.
 */
import path from "node:path";
import { buildSync } from "esbuild";

const repository = path.resolve(import.meta.dirname, "../..");

// Inside the package, because the source finds its manifest and its grammar through that.
const OUTPUT = "dist/test-modules";

export const COMPILED_FILES = new RegExp(`/${OUTPUT}/`);

export function compileSource() {
  buildSync({
    absWorkingDir: repository,
    entryPoints: ["src/**/*.ts", "rules/**/*.ts"],
    outdir: OUTPUT,
    outbase: ".",
    platform: "node",
    format: "esm",
    target: `node${process.versions.node}`,
    sourcemap: "inline",
    sourcesContent: false,
  });
}

export const redirectToCompiled = {
  name: "compiled-source",
  enforce: "pre",
  resolveId(specifier: string, importer?: string) {
    if (!importer || !specifier.startsWith(".")) return undefined;
    const file = path.relative(repository, path.resolve(path.dirname(importer), specifier));
    return /^(src|rules)\//.test(file) ? path.join(repository, OUTPUT, file) : undefined;
  },
};
