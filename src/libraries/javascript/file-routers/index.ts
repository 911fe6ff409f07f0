import { createReactAppEntry } from "./create-react-app.js";
import { expoRouter } from "./expo.js";
import { nextRouter } from "./next.js";
import { nuxtRouter } from "./nuxt.js";
import { remixRouter } from "./remix.js";
import type { FileRouter } from "./router.js";
import { svelteKitRouter } from "./sveltekit.js";

export const FILE_ROUTERS: readonly FileRouter[] = [
  nextRouter,
  svelteKitRouter,
  nuxtRouter,
  expoRouter,
  remixRouter,
  createReactAppEntry,
];
