import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { attempt } from "../model/attempt.js";
import { folderOf, pathIn } from "../project/paths.js";
import { hashOf, TOOL_FINGERPRINT } from "../project/cache/folder.js";
import { Disk } from "../project/disk.js";
import { stampOf } from "../project/stamps.js";
import { Workspace } from "../project/workspace.js";
import { rootsSurveyed } from "./ignores.js";

/**
 * An edit to any other file may change a finding. A list of those that do would fall behind, since the analysis reads
 * configs, scripts, templates and documents of many kinds.
 */
const NEVER_READ = /\.(log|sarif|db|sqlite3?(-\w+)?|png|jpe?g|gif|webp|ico|woff2?|ttf|mo|pdf)$/;

const LOCAL = /^\.env\b|\.(py|[cm]?[jt]s)$/;

// After a plain `fstat` of a pipe, Node's loader stops resolving links. `bigint` keeps the result out of its buffer.
const REDIRECTIONS = [1, 2]
  .flatMap((descriptor) => attempt(() => fs.fstatSync(descriptor, { bigint: true })) ?? [])
  .filter((stats) => stats.isFile());

/** What ESLint writes changes with each run. */
function outputsOfCommand(): string[] {
  const file = { type: "string", multiple: true } as const;
  const options = { "output-file": { ...file, short: "o" }, "cache-location": file, "cache-file": file };
  const { values } = parseArgs({ options, strict: false });
  const named = Object.keys(options).flatMap((name) => values[name] ?? []);
  return named.map((each) => path.resolve(String(each)));
}

/** The file that standard output or error is sent to. */
function isRedirectedTo(absolute: string): boolean {
  return REDIRECTIONS.some(({ ino, dev }) => {
    const stats = attempt(() => fs.statSync(absolute, { bigint: true }));
    return stats?.ino === ino && stats.dev === dev;
  });
}

function stampsBelow(root: string): string[] {
  const outputs = outputsOfCommand();
  const isOutput = (absolute: string) =>
    path.basename(absolute).startsWith(".eslintcache") ||
    outputs.some((output) => absolute === output || absolute.startsWith(path.join(output, ".cache_"))) ||
    isRedirectedTo(absolute);
  const workspace = new Workspace(new Disk(root), {});
  const own = workspace.files();
  // Git ignores a `.env` or local settings, but they are read all the same.
  const ignored = [...new Set(own.map(folderOf))].flatMap((folder) =>
    [...workspace.entries(folder).keys()].filter((name) => LOCAL.test(name)).map((name) => pathIn(folder, name)),
  );
  return [...new Set([...own, ...ignored])].flatMap((file) => {
    const absolute = path.join(root, file);
    return isOutput(absolute) ? [] : NEVER_READ.test(file) ? file : `${file} ${stampOf(absolute)}`;
  });
}

/**
 * `eslint --cache` keeps a file's results until the file or its serialised config changes, but our findings depend on
 * other files too. In a config's settings, this makes any change to the project a change to the config.
 */
export const projectStamp = {
  toJSON: (): string => hashOf(TOOL_FINGERPRINT, ...rootsSurveyed().flatMap((root) => stampsBelow(root).join("\0"))),
};
