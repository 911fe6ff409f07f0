import fs from "node:fs";
import path from "node:path";

/** Applies one of a lint message's suggestions, as an editor would. */
export function applySuggestion(root: string, { file, suggestions }, position = 0) {
  const { range, text } = suggestions[position].fix;
  const before = fs.readFileSync(path.join(root, file), "utf8");
  fs.writeFileSync(path.join(root, file), before.slice(0, range[0]) + text + before.slice(range[1]));
}
