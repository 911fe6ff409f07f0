import { createRequire } from "node:module";

// By the package's own name, because this file's depth differs between the source and the build.
export const manifest = createRequire(import.meta.url)("eslint-plugin-hermetic/package.json") as {
  name: string;
  version: string;
};
