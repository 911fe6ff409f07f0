import { posix } from "node:path";
import { isComponent } from "../../syntax/javascript/components.js";

/** What is tried after a path, in order. The compiler prefers its own files, and Node and Jest prefer theirs. */
export const TYPESCRIPT_FIRST = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs", ".json"];
export const JAVASCRIPT_FIRST = [".js", ".json", ".jsx", ".mjs", ".cjs", ".ts", ".tsx", ".mts", ".cts"];

/** The extensions of the files that compile to a given one. */
const SOURCES: Partial<Record<string, string[]>> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx", ".ts"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};

export function isDeclaration(file: string): boolean {
  return /\.d\.([cm]?ts|[^./]+\.ts)$/.test(file);
}

export function isJavaScript(file: string): boolean {
  return /\.([jt]sx?|[cm][jt]s)$/.test(file) && !isDeclaration(file);
}

/** JavaScript, TypeScript, or a component with either in it. */
export function isJavaScriptModule(file: string): boolean {
  return isJavaScript(file) || isComponent(file);
}

export function isTypeScript(file: string): boolean {
  return /\.(tsx?|[cm]ts)$/.test(file);
}

/** A path without its JavaScript or declaration extension. */
export function stemOf(path: string): string {
  return path.replace(/\.(d\.[cm]?ts|[jt]sx?|[cm][jt]s)$/, "");
}

/** The files that, compiled in place, would make this one. */
export function sourcesBeside(path: string): string[] {
  return (SOURCES[posix.extname(path)] ?? []).map((extension) => stemOf(path) + extension);
}

export function compiledName(file: string, preservesJsx = false): string {
  return file.replace(/\.([cm]?)[jt]s(x?)$/, (_, format: string, x: string) => `.${format}js${preservesJsx ? x : ""}`);
}
