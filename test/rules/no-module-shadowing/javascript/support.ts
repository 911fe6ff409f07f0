import path from "node:path";
import { lint } from "../../../support/lint.js";
import { makeProject, writeFiles } from "../../../support/project.js";

export const rule = "no-module-shadowing";

export function project(files: Record<string, unknown>) {
  const texts = Object.entries(files).map(([name, text]) => [
    name,
    typeof text === "string" ? text : JSON.stringify(text),
  ]);
  return makeProject({ "package.json": "{}", ...Object.fromEntries(texts) });
}

export async function findings(root: string) {
  return (await lint(root, { rule })).map(({ file, messageId, message }) => `${file} ${messageId ?? message}`);
}

export function install(root: string, name: string, entry = "index") {
  writeFiles(path.join(root, "node_modules", name), {
    "package.json": JSON.stringify({ name }),
    [`${entry}.js`]: "exports.real = true;",
    [`${entry}.d.ts`]: "export const real: true;",
  });
}
