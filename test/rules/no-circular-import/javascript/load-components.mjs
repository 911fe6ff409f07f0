// Compiles each project's components with Vue's and Svelte's own compilers, loads its main.js, and prints the error.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import * as svelte from "svelte/compiler";
import * as vue from "vue/compiler-sfc";

function compileVue(text, filename) {
  const { descriptor } = vue.parse(text, { filename });
  if (descriptor.script?.src) return `export { default } from "${descriptor.script.src}";`;
  const { content } = vue.compileScript(descriptor, { id: filename, inlineTemplate: true });
  const lang = (descriptor.scriptSetup ?? descriptor.script).lang;
  return transformSync(content, { loader: lang ?? "js" }).code;
}

const compileSvelte = (text, filename) => svelte.compile(text, { filename, generate: "server" }).js.code;

const verdicts = {};
for (const project of fs.readdirSync(".")) {
  for (const file of fs.readdirSync(project)) {
    const at = path.join(project, file);
    const compile = { ".vue": compileVue, ".svelte": compileSvelte }[path.extname(file)];
    const text = fs.readFileSync(at, "utf8");
    const code = (compile?.(text, file) ?? text)
      .replace(/(\.vue|\.svelte)"/g, '$1.js"')
      .replace(/["']((?:vue|svelte)(?:\/[\w/]+)?)["']/g, (_, name) => `"${import.meta.resolve(name)}"`);
    fs.writeFileSync(compile ? `${at}.js` : at, code);
  }
  verdicts[project] = await import(pathToFileURL(path.resolve(project, "main.js")).href).then(
    () => null,
    (error) => error.message,
  );
}
process.stdout.write(JSON.stringify(verdicts));
