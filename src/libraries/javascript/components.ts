/** Frameworks whose components are files of another language. */
import type { JavaScriptTool } from "./application.js";

export const svelte: JavaScriptTool = {
  name: "SvelteKit",
  packages: ["svelte"],
  loads: [
    { files: ["**/routes/**"], role: "imported", as: "a route" },
    { files: ["**/hooks.server.*"], role: "imported", as: "the server's hooks" },
  ],
  buildCommand: "vite build",
  hidesImports: true,
};

export const vue: JavaScriptTool = { name: "Vue", packages: ["vue"], hidesImports: true };

export const nuxt: JavaScriptTool = {
  name: "Nuxt",
  packages: ["nuxt"],
  loads: [{ files: ["**/server/{api,routes}/**"], role: "imported", as: "a route" }],
};

export const astro: JavaScriptTool = {
  name: "Astro",
  packages: ["astro"],
  loads: [{ files: ["**/pages/**"], role: "imported", as: "a route" }],
  buildCommand: "astro build",
  hidesImports: true,
};

export const mdx: JavaScriptTool = { name: "MDX", packages: ["@next/mdx"], hidesImports: true };
