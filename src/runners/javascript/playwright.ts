import { posix } from "node:path";
import { absolute } from "../../project/commands/command.js";
import { isInside } from "../../project/paths.js";
import { itemsOf, settingAt } from "./data.js";
import { compileGlob, locate } from "./globs.js";
import { ownerConfig } from "./owner.js";
import { unknownCollector, withExtensions, type Collector, type ScriptRunner } from "./runner.js";

const CONFIGS = withExtensions("playwright.config", "ts js mts mjs cts cjs");

function matches(pattern: unknown, path: string): boolean {
  if (pattern instanceof RegExp) return pattern.test(absolute(path));
  return typeof pattern === "string" && compileGlob(`**/${pattern}`, { dot: true, nocase: true })(path);
}

export const playwright: ScriptRunner = {
  name: "playwright",
  title: "Playwright",
  modules: /^(@playwright\/(test|experimental-ct-\w+)|playwright\/test)$/,
  configNames: /^playwright([.-][\w-]+)*\.config\.[cm]?[jt]s$/,
  starts: (program, args) => program === "playwright" && args[0] === "test",
  collectors(context, invocation) {
    const { file, data } = ownerConfig(context, invocation, ["-c", "--config"], CONFIGS);
    const folder = file === undefined ? invocation.cwd : posix.dirname(file);
    const projects = itemsOf(settingAt(data, "projects")).all;
    return (projects.length > 0 ? projects : [{}]).map((project): Collector => {
      // What a project spreads in is a device's description, which names no files.
      const setting = (name: string) =>
        itemsOf(settingAt(project, name)).all.length > 0 ? settingAt(project, name) : settingAt(data, name);
      const directory = locate(folder, setting("testDir") ?? ".");
      const patterns = itemsOf(setting("testMatch"), ["*.@(spec|test).?(c|m)[jt]s?(x)"]);
      if (directory === undefined || patterns.open) return unknownCollector(directory ?? folder, file);
      const ignored = itemsOf(setting("testIgnore")).all;
      const isOwned = (path: string) =>
        isInside(directory, path) &&
        patterns.all.some((it) => matches(it, path)) &&
        !ignored.some((it) => matches(it, path));
      return {
        configFile: file,
        rootDirectory: folder,
        starts: [directory],
        reach: (path) => (isOwned(path) ? "collected" : { cause: "outside", setting: directory }),
        isFullyKnown: true,
      };
    });
  },
};
