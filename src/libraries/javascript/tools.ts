import { angular } from "./angular.js";
import type { JavaScriptTool } from "./application.js";
import { astro, mdx } from "./components.js";
import { createReactApp } from "./create-react-app.js";
import { electronVite } from "./electron-vite.js";
import { expo } from "./expo.js";
import { libraryBundlers } from "./library-bundlers.js";
import { nestCli } from "./nest/cli.js";
import { nestContainer } from "./nest/refusals.js";
import { next } from "./next.js";
import { nodemon } from "./nodemon.js";
import { nuxt } from "./nuxt.js";
import { parcel } from "./parcel.js";
import { pm2 } from "./pm2.js";
import { prismaCli } from "./prisma.js";
import { reactNative } from "./react-native.js";
import { reactRouter } from "./react-router.js";
import { rsbuild } from "./rsbuild.js";
import { svelteKit } from "./sveltekit.js";
import { tsd, tstyche } from "./type-testers.js";
import { typeormCli } from "./typeorm-cli.js";
import { vite } from "./vite.js";
import { vueCli } from "./vue-cli.js";
import { webpack } from "./webpack.js";

/** Frameworks and tools that load a JavaScript project's files. */
export const javascriptTools: readonly JavaScriptTool[] = [
  next,
  reactRouter,
  vite,
  webpack,
  rsbuild,
  parcel,
  ...libraryBundlers,
  createReactApp,
  vueCli,
  angular,
  expo,
  reactNative,
  electronVite,
  svelteKit,
  nuxt,
  astro,
  mdx,
  nestCli,
  nestContainer,
  typeormCli,
  nodemon,
  pm2,
  prismaCli,
  tsd,
  tstyche,
];
