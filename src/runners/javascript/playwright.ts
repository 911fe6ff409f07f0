import { posix } from "node:path";
import { absolute, locate, ROOT } from "../../project/commands/command.js";
import { isInside } from "../../project/paths.js";
import { itemsOf, settingAt } from "./data.js";
import { compileGlob } from "./globs.js";
import { ownerConfig } from "./owner.js";
import {
  describeSetting,
  unknownCollector,
  withExtensions,
  type Collector,
  type JavaScriptReach,
  type JavaScriptRunner,
} from "./runner.js";

const CONFIGS = withExtensions("playwright.config", "ts js mts mjs cts cjs");
const DEFAULT_MATCH = "*.@(spec|test).?(c|m)[jt]s?(x)";

function matches(pattern: unknown, path: string): boolean {
  if (pattern instanceof RegExp) return pattern.test(absolute(path));
  if (typeof pattern !== "string") return false;
  // Playwright puts `**/` before every glob, and matches the absolute path.
  const glob = pattern.startsWith(ROOT) ? pattern : `**/${pattern.replace(/^\/+/, "")}`;
  return compileGlob(glob, { dot: true, nocase: true })(absolute(path));
}

export const playwright: JavaScriptRunner = {
  name: "playwright",
  title: "Playwright",
  modules: /^(@playwright\/(test|experimental-ct-\w+)|playwright\/test)$/,
  configNames: /^playwright([.-][\w-]+)*\.config\.[cm]?[jt]s$/,
  starts: (program, args) => program === "playwright" && args[0] === "test",
  collectors(context, invocation) {
    const { file, data } = ownerConfig(context, invocation, ["-c", "--config"], CONFIGS);
    const folder = file === undefined ? invocation.cwd : posix.dirname(file);
    const { all: projects, open } = itemsOf(settingAt(data, "projects"));
    const collectors = (projects.length > 0 ? projects : [{}]).map((project): Collector => {
      // What a project spreads in is a device's description, which names no files.
      const setting = (name: string) =>
        itemsOf(settingAt(project, name)).all.length > 0 ? settingAt(project, name) : settingAt(data, name);
      const directory = locate(folder, setting("testDir") ?? ".");
      const patterns = itemsOf(setting("testMatch"), [DEFAULT_MATCH]);
      if (directory === undefined || patterns.open) return unknownCollector(directory ?? folder, file);
      const ignored = itemsOf(setting("testIgnore")).all;
      const origin = setting("testMatch") === undefined ? undefined : file;
      const reach = (path: string): JavaScriptReach => {
        if (!isInside(directory, path)) return { cause: "outside", setting: directory };
        if (ignored.some((it) => matches(it, path))) return "excluded";
        if (patterns.all.some((it) => matches(it, path))) return "collected";
        return { cause: "pattern", setting: describeSetting("`testMatch`", origin, patterns.all.map(String)) };
      };
      return { configFile: file, rootDirectory: folder, starts: [directory], reach, isFullyKnown: true };
    });
    return open ? [...collectors, unknownCollector(folder, file)] : collectors;
  },
};
