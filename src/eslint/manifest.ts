import { createRequire } from "node:module";
import path from "node:path";

const require = createRequire(import.meta.url);

// By the package's own name, because this file's depth differs between the source and the build.
const manifestFile = require.resolve("eslint-plugin-hermetic/package.json");

export const packageFolder = path.dirname(manifestFile);
export const manifest = require(manifestFile) as { name: string; version: string };
