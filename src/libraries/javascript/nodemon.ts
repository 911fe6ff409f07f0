import { posix } from "node:path";
import { readJson, stringsAt } from "../../project/config-files.js";
import type { Tool } from "../tool.js";

const KEYS = new Map([
  ["package.json", ["nodemonConfig", "exec"]],
  ["nodemon.json", ["exec"]],
]);

export const nodemon: Tool = {
  name: "nodemon",
  packages: ["nodemon"],
  commandsIn(workspace, file) {
    const keys = KEYS.get(posix.basename(file));
    return keys ? stringsAt(readJson(workspace, file), ...keys).map((text) => ({ text, role: "program" })) : [];
  },
};
