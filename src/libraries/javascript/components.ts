/** Frameworks whose components are in a language that is not read. */
import type { JavaScriptTool } from "./application.js";

export const astro: JavaScriptTool = {
  name: "Astro",
  packages: ["astro"],
  loads: [{ files: ["**/pages/**"], role: "imported", as: "a route" }],
  buildCommand: "astro build",
  hidesImports: true,
};

export const mdx: JavaScriptTool = { name: "MDX", packages: ["@next/mdx"], hidesImports: true };
