import { posix } from "node:path";
import { settingAt, textsOf } from "./data.js";
import { ownerConfig, ownerOf } from "./owner.js";
import { withExtensions, type JavaScriptRunner } from "./runner.js";

const FILES = ["{,src/,source/}test.*", "**/{test-*,*.spec,*.test}.*", "**/{test,tests,__tests__}/**"];

export const ava: JavaScriptRunner = {
  name: "ava",
  title: "AVA",
  modules: /^ava$/,
  configNames: /^ava\.config\.[cm]?js$/,
  starts: (program) => program === "ava",
  collectors(context, invocation) {
    const { file, data } = ownerConfig(context, invocation, ["--config"], withExtensions("ava.config", "js cjs mjs"));
    const config = data ?? settingAt(context.readConfig(posix.join(invocation.cwd, "package.json")), "ava");
    return [ownerOf(invocation.cwd, file, textsOf(settingAt(config, "files"), FILES))];
  },
};
