import fs from "node:fs";
import path from "node:path";
import { repository, run } from "./project.js";

export const hermetic = (cwd: string, args: string) =>
  run(cwd, `node ${path.join(repository, "dist/src/cli/main.js")} ${args}`);

export const read = (root: string, file: string) => fs.readFileSync(path.join(root, file), "utf8");

/** Every file below a folder, with its bytes as text. */
export function snapshot(root: string) {
  const files = fs.readdirSync(root, { recursive: true, encoding: "utf8" });
  const isOwn = (file) => !/^(\.git|node_modules)\//.test(file) && fs.statSync(path.join(root, file)).isFile();
  return Object.fromEntries(
    files.filter(isOwn).map((file) => [file, fs.readFileSync(path.join(root, file), "latin1")]),
  );
}

/** What a message offers. */
export function offered(message): "fix" | "suggestion" | "nothing" {
  return message.fix ? "fix" : message.suggestions?.length ? "suggestion" : "nothing";
}

/** Applies the fix or else the first suggestion of one message, as an editor would. */
export function accept(root: string, message) {
  const { range, text } = message.fix ?? message.suggestions[0].fix;
  const before = read(root, message.file);
  fs.writeFileSync(path.join(root, message.file), before.slice(0, range[0]) + text + before.slice(range[1]));
}
