import { posix } from "node:path";
import { locate, optionValues } from "../../project/commands/command.js";
import { readToml, stringAt, stringsAt } from "../../project/config-files.js";
import { textsOf } from "./data.js";
import { ownerOf } from "./owner.js";
import type { JavaScriptRunner } from "./runner.js";

export const bun: JavaScriptRunner = {
  name: "bun",
  title: "Bun",
  modules: /^bun:test$/,
  starts: (program, args) => program === "bun" && args[0] === "test",
  collectors({ workspace }, { args, cwd }) {
    const config = readToml(workspace, posix.join(cwd, "bunfig.toml"));
    const root = stringAt(config, "test", "root") ?? ".";
    const preloads = [...stringsAt(config, "test", "preload"), ...optionValues(args, "--preload")];
    const named = args.filter((word) => !preloads.includes(word) && workspace.isFile(locate(cwd, word) ?? "."));
    const globs = [`${root}/**/*{.,_}{test,spec}.?([cm])[jt]s?(x)`, ...named];
    return [{ ...ownerOf(cwd, undefined, textsOf(globs)), setupFiles: preloads }];
  },
};
