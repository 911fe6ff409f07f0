import type { FileRouter } from "./router.js";

/** It takes the first `src/index` among the extensions that it knows. */
export const createReactAppEntry: FileRouter = {
  tool: "Create React App",
  dependency: "react-scripts",
  command: /\breact-scripts (start|build)\b/,
  paths: /(^|\/)src\/index\./,
  placesIn: (folder) => (file) =>
    /^src\/index\.[jt]sx?$/.test(file) && /\b(render|createRoot|hydrate\w*)\(/.test(folder.read(file))
      ? [{ name: "the entry" }]
      : [],
};
