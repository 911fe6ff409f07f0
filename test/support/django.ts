import fs from "node:fs";
import path from "node:path";
import { repository, run } from "./project.js";

export const SETTINGS = "site_config/settings.py";

/** The settings of `fixtures/lending`, with more lines at their end. */
export const settingsWith = (more: string) =>
  `${fs.readFileSync(path.join(repository, "fixtures/lending", SETTINGS), "utf8")}${more}\n`;

/** The classes that have a failing test under `manage.py test`. */
export function failingClasses(root: string) {
  const { output } = run(root, "python manage.py test");
  if (!/^Ran [1-9]/m.test(output)) throw new Error(output);
  return [...new Set(output.match(/(?<=^(FAIL|ERROR): \w+ \([\w.]*\.)[A-Z]\w+/gm))].sort();
}

/** The class in which a message starts. */
export function classAt(root: string, { file, line }) {
  const above = fs.readFileSync(path.join(root, file), "utf8").split("\n").slice(0, line);
  return above.flatMap((text) => /^(?:class|def) (\w+)/.exec(text)?.[1] ?? []).at(-1);
}
