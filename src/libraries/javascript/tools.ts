import type { JavaScriptTool } from "./application.js";
import { astro, mdx, nuxt, svelte, vue } from "./components.js";
import { nestCli } from "./nest/cli.js";
import { next } from "./next.js";
import { nodemon } from "./nodemon.js";
import { pm2 } from "./pm2.js";
import { prismaCli } from "./prisma.js";
import { reactRouter } from "./react-router.js";
import { tsd, tstyche } from "./type-testers.js";
import { vite } from "./vite.js";

/** Frameworks and tools that load a JavaScript project's files. */
export const javascriptTools: readonly JavaScriptTool[] = [
  next,
  reactRouter,
  vite,
  svelte,
  vue,
  nuxt,
  astro,
  mdx,
  nestCli,
  nodemon,
  pm2,
  prismaCli,
  tsd,
  tstyche,
];
