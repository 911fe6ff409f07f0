import { locate } from "../../commands/command.js";
import type { Bundler } from "./bundler.js";

/** It has no config of its own, and is called from a build script. Its `paths` come after `node_modules`. */
export const browserify: Bundler = {
  name: "Browserify",
  configs:
    /^((gulp|grunt)file(\.babel|\.js\/[\w/.-]+)?|gulp\/[\w/.-]+|((scripts|tools|bin)\/)?(build|bundle|browserify))\.c?js$/i,
  lookups(config) {
    if (!config.workspace.read(config.file)?.includes("browserify")) return {};
    const folders = config
      .settings("paths")
      .flatMap((list): unknown[] => (Array.isArray(list) ? list : []))
      .flatMap((written) => locate(config.owner.directory, written) ?? []);
    return { searchPaths: folders.map((folder) => ({ folder, isBeforePackages: false })) };
  },
};
